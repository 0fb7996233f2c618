"""What the classes and properties of each RDF vocabulary mean to Onomast. Files mix them, so all apply at once.

`properties` gives for each role the paths that lead to its values: `a/b` is the `b` of the `a`, and `^a` follows `a`
backwards. The properties of a `part` count as the record's own. Whatever is not named here is not stored.
"""

import re
from functools import lru_cache
from typing import NamedTuple

NAMESPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "skosxl": "http://www.w3.org/2008/05/skos-xl#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "schema": "http://schema.org/",
    "bio": "http://purl.org/vocab/bio/0.1/",
    "madsrdf": "http://www.loc.gov/mads/rdf/v1#",
    "bflc": "http://id.loc.gov/ontologies/bflc/",
    "ri": "http://id.loc.gov/ontologies/RecordInfo#",
    "cs": "http://purl.org/vocab/changeset/schema#",
    "relators": "http://id.loc.gov/vocabulary/relators/",
    "gnd": "https://d-nb.info/standards/elementset/gnd#",
    "dnb": "https://d-nb.info/standards/elementset/dnb#",
    "wdrs": "http://www.w3.org/2007/05/powder-s#",
    "bnf": "http://data.bnf.fr/ontology/bnf-onto/",
    "rda": "http://rdvocab.info/ElementsGr2/",
    "rdaa": "http://rdaregistry.info/Elements/a/",
    "isni": "http://isni.org/ontology#",
    "gvp": "http://vocab.getty.edu/ontology#",
}
# The BnF spells these two namespaces in its own way.
_OTHER_SPELLINGS = {"bio": "http://vocab.org/bio/0.1/", "rdaa": "http://rdaregistry.info/Elements/a/#"}
_PREFIXES = {uri.partition(":")[2]: prefix for prefix, uri in (*NAMESPACES.items(), *_OTHER_SPELLINGS.items())}


class Vocabulary(NamedTuple):
    """A file also describes things that its records only mention. A record is at one of the `uris`, with a `mark`."""

    name: str
    classes: dict[str, str]  # by kind of entity
    properties: dict[str, str]
    uris: str = ""
    marks: str = ""  # properties or classes


VOCABULARIES = (
    Vocabulary(
        "MADS/RDF",
        uris=r"id\.loc\.gov/authorities/\w+/[a-z]+[0-9]+",
        marks="madsrdf:isMemberOfMADSScheme madsrdf:adminMetadata madsrdf:DeprecatedAuthority skos:inScheme "
        "skos:changeNote",
        classes={
            "work": "madsrdf:NameTitle madsrdf:Title",
            "subject": "madsrdf:Topic madsrdf:ComplexSubject madsrdf:GenreForm madsrdf:Temporal",
            "family": "madsrdf:FamilyName",
            "person": "madsrdf:PersonalName",
            "corporate body": "madsrdf:CorporateName",
            "meeting": "madsrdf:ConferenceName",
            "place": "madsrdf:Geographic madsrdf:HierarchicalGeographic",
            "concept": "madsrdf:Authority madsrdf:DeprecatedAuthority skos:AuthoritativeConcept",
        },
        properties={
            "part": "madsrdf:identifiesRWO",
            "MARC field": "bflc:marcKey",
            "heading": "madsrdf:authoritativeLabel",
            "variant": "madsrdf:hasVariant madsrdf:hasEarlierEstablishedForm",
            "fuller name": "madsrdf:fullerName",
            "related": "madsrdf:hasRelatedAuthority madsrdf:see",
            "born": "madsrdf:birthDate",
            "died": "madsrdf:deathDate",
            "active": "madsrdf:activityStartDate madsrdf:activityEndDate",
            "same": "madsrdf:identifiesRWO madsrdf:hasExactExternalAuthority",
            "close": "madsrdf:hasCloseExternalAuthority",
            "citation": "madsrdf:hasSource",
            "occupation": "madsrdf:occupation madsrdf:occupation/madsrdf:occupation",
            "subject": "madsrdf:fieldOfActivity madsrdf:fieldOfActivity/madsrdf:fieldOfActivity",
            "affiliation": "madsrdf:hasAffiliation/madsrdf:organization",
            "place": "madsrdf:birthPlace madsrdf:deathPlace madsrdf:associatedLocale",
            "language": "madsrdf:associatedLanguage",
            "gender": "madsrdf:gender",
            "collection": "madsrdf:isMemberOfMADSCollection",
            "changed": "madsrdf:adminMetadata/ri:recordChangeDate skos:changeNote/cs:createdDate",
            "status": "madsrdf:adminMetadata/ri:recordStatus skos:changeNote/cs:changeReason",
            "successor": "madsrdf:useInstead madsrdf:hasLaterEstablishedForm",
        },
    ),
    Vocabulary(
        "GND ontology",  # with the terms of lobid and Entity Facts
        uris=r"d-nb\.info/gnd/[0-9X-]+",
        marks="gnd:gndIdentifier gnd:describedBy gnd:preferredNameForThePerson gnd:preferredNameEntityForThePerson",
        classes={
            "family": "gnd:Family gnd:family",
            "person": "gnd:DifferentiatedPerson gnd:UndifferentiatedPerson gnd:Person gnd:person gnd:Pseudonym "
            "gnd:CollectivePseudonym gnd:RoyalOrMemberOfARoyalHouse gnd:LiteraryOrLegendaryCharacter gnd:Gods "
            "gnd:Spirits",
            "meeting": "gnd:ConferenceOrEvent gnd:SeriesOfConferenceOrEvent gnd:event",
            "corporate body": "gnd:CorporateBody gnd:Company gnd:OrganOfCorporateBody gnd:MusicalCorporateBody "
            "gnd:ProjectOrProgram gnd:ReligiousCorporateBody gnd:ReligiousAdministrativeUnit gnd:organisation",
            "place": "gnd:PlaceOrGeographicName gnd:TerritorialCorporateBodyOrAdministrativeUnit gnd:Country "
            "gnd:MemberState gnd:AdministrativeUnit gnd:NaturalGeographicUnit gnd:BuildingOrMemorial "
            "gnd:WayBorderOrLine gnd:NameOfSmallGeographicUnitLyingWithinAnotherGeographicUnit gnd:place",
            "work": "gnd:Work gnd:MusicalWork gnd:VersionOfAMusicalWork gnd:Manuscript gnd:Collection gnd:Expression",
            "subject": "gnd:SubjectHeading gnd:SubjectHeadingSensoStricto",
        },
        properties={
            "heading in parts": "gnd:preferredNameEntityForThePerson",
            "heading": "gnd:preferredNameForThePerson gnd:preferredName",
            "surname": "gnd:surname",
            "forenames": "gnd:forename",
            "prefix": "gnd:prefix",
            "direct name": "gnd:personalName",
            "numeration": "gnd:counting",
            "epithet": "gnd:nameAddition gnd:epithetGenericNameTitleOrTerritory",
            "variant in parts": "gnd:variantNameEntityForThePerson",
            "variant": "gnd:variantNameForThePerson gnd:variantName",
            "pseudonym": "gnd:pseudonym",
            "real name": "gnd:realIdentity",
            "relative": "gnd:familialRelationship",
            "born": "gnd:dateOfBirth",
            "died": "gnd:dateOfDeath",
            "lived": "gnd:dateOfBirthAndDeath",
            "active": "gnd:periodOfActivity",
            "same": "gnd:sameAs",
            "former number": "gnd:oldAuthorityNumber dnb:deprecatedUri gnd:deprecatedUri",
            "title": "gnd:publication",
            "occupation": "gnd:professionOrOccupation gnd:professionOrOccupationAsLiteral",
            "subject": "gnd:fieldOfActivity gnd:fieldOfStudy gnd:playedInstrument",
            "affiliation": "gnd:affiliation gnd:affiliationAsLiteral",
            "place": "gnd:placeOfBirth gnd:placeOfDeath gnd:placeOfActivity gnd:placeOfExile "
            "gnd:placeOfBirthAsLiteral gnd:placeOfDeathAsLiteral",
            "country": "gnd:geographicAreaCode gnd:associatedCountry",
            "language": "gnd:languageCode",
            "note": "gnd:biographicalOrHistoricalInformation",
            "gender": "gnd:gender",
            "changed": "wdrs:describedby/dcterms:modified gnd:describedBy/gnd:dateModified",
        },
    ),
    Vocabulary(
        "BnF",
        uris=r"data\.bnf\.fr/ark:/12148/cb[0-9]{8}\w(?:#about|#foaf:Person)?",
        marks="bnf:FRBNF skos:prefLabel foaf:familyName",
        classes={},
        properties={
            "born": "bio:birth bnf:firstYear",
            "died": "bio:death bnf:lastYear",
            "ISNI": "isni:identifierValid",
            "place": "rda:placeOfBirth rda:placeOfDeath rdaa:P50119 rdaa:P50118",
            "subject": "rda:fieldOfActivityOfThePerson rdaa:P50100",
            "note": "rda:biographicalInformation rdaa:P50113",
            "language": "rda:languageOfThePerson rdaa:P50102",
            "country": "rda:countryAssociatedWithThePerson rdaa:P50097",
        },
    ),
    Vocabulary(
        "IdRef",
        uris=r"idref\.fr/[0-9]{8}[0-9X]/id",
        marks="skos:prefLabel",
        classes={},
        properties={
            "event": "bio:event",
            "former number": "^foaf:primaryTopic/dcterms:replaces",
            "source": "^foaf:primaryTopic/skos:editorialNote",
            "changed": "^foaf:primaryTopic/dcterms:modified",
            "title": "^relators:aut/dcterms:bibliographicCitation",
            "language": "dcterms:language",
        },
    ),
    Vocabulary(
        "ULAN",
        uris=r"vocab\.getty\.edu/ulan/[0-9]+",
        marks="gvp:PersonConcept gvp:GroupConcept gvp:UnknownPersonConcept gvp:ObsoleteSubject",
        classes={
            "person": "gvp:PersonConcept",
            "corporate body": "gvp:GroupConcept",
            "subject": "gvp:UnknownPersonConcept",
            "concept": "gvp:ObsoleteSubject",
        },
        properties={
            "heading": "gvp:prefLabelGVP",
            "biography": "gvp:biographyPreferred",
            "note": "gvp:biographyPreferred/schema:description",
            "gender": "gvp:biographyPreferred/schema:gender",
            "occupation": "gvp:agentType",
        },
    ),
    Vocabulary(
        "VIAF's RDF",  # and Onomast's, which has the same shape
        uris=r"viaf\.org/viaf/[0-9]+",
        marks="dcterms:identifier",
        classes={},
        properties={
            "member": "^foaf:focus",
            "variant": "^foaf:focus/skos:altLabel",
        },
    ),
    Vocabulary(
        "SKOS",
        classes={"concept": "skos:Concept"},
        properties={
            "part": "foaf:focus",
            "heading": "skos:prefLabel skosxl:prefLabel",
            "variant": "skos:altLabel skosxl:altLabel skos:hiddenLabel",
            "same": "skos:exactMatch owl:sameAs foaf:focus",
            "close": "skos:closeMatch",
            "note": "skos:note skos:scopeNote",
            "source": "skos:editorialNote",
            "number": "dcterms:identifier",
            "changed": "dcterms:modified",
            "deprecated": "owl:deprecated",
            "successor": "dcterms:isReplacedBy",
        },
    ),
    Vocabulary(
        "schema.org",
        classes={
            "person": "schema:Person",
            "corporate body": "schema:Organization schema:Corporation",
            "meeting": "schema:Event",
            "place": "schema:Place schema:City schema:Country",
            "work": "schema:CreativeWork",
        },
        properties={
            "name": "schema:name",
            "surname": "schema:familyName",
            "forenames": "schema:givenName",
            "variant": "schema:alternateName",
            "born": "schema:birthDate",
            "died": "schema:deathDate",
            "same": "schema:sameAs",
            "number": "schema:identifier",
            "title": "^schema:author/schema:name ^schema:creator/schema:name",
            "occupation": "schema:jobTitle schema:hasOccupation",
            "affiliation": "schema:affiliation schema:worksFor schema:memberOf schema:alumniOf",
            "place": "schema:birthPlace schema:deathPlace",
            "note": "schema:description",
            "gender": "schema:gender",
        },
    ),
    Vocabulary(
        "FOAF",
        classes={"person": "foaf:Person", "corporate body": "foaf:Organization foaf:Group"},
        properties={
            "name": "foaf:name rdfs:label",
            "surname": "foaf:familyName foaf:lastName foaf:surname foaf:family_name",
            "forenames": "foaf:givenName foaf:firstName foaf:givenname",
            "title": "foaf:made/dcterms:title foaf:made/dc:title",
            "gender": "foaf:gender",
        },
    ),
)

# A value may be a resource. These properties then give its text, the best first.
LABELS = (
    *("madsrdf:authoritativeLabel", "madsrdf:variantLabel", "skosxl:literalForm", "skos:prefLabel"),
    *("gnd:preferredNameForThePerson", "gnd:preferredNameForTheSubjectHeading", "gnd:preferredNameForTheFamily"),
    *("gnd:preferredNameForThePlaceOrGeographicName", "gnd:preferredNameForTheCorporateBody", "gnd:preferredName"),
    *("gnd:label", "schema:name", "foaf:name", "rdfs:label", "rdf:value", "schema:value"),
)
_NAME_PARTS = (
    *("gnd:surname", "gnd:forename", "gnd:prefix", "gnd:personalName", "gnd:counting", "gnd:nameAddition"),
    "gnd:epithetGenericNameTitleOrTerritory",
)
# What is kept of the resources in each role.
DETAILS = {
    **dict.fromkeys(("heading", "fuller name", "born", "died", "active", "number", "note"), LABELS),
    **dict.fromkeys(("occupation", "subject", "affiliation", "place", "gender"), LABELS),
    **dict.fromkeys(("pseudonym", "real name", "relative"), LABELS),
    **dict.fromkeys(("heading in parts", "variant in parts"), _NAME_PARTS),
    **dict.fromkeys(("variant", "related"), (*LABELS, "rdf:type", "bflc:marcKey")),
    "member": ("skos:prefLabel",),
    "citation": ("madsrdf:citationSource", "madsrdf:citationNote", "madsrdf:citationStatus"),
    "event": ("rdf:type", "bio:date"),
    "biography": ("gvp:estStart", "gvp:estEnd", "schema:description"),
}
KINDS = {name: kind for each in VOCABULARIES for kind, names in each.classes.items() for name in names.split()}
PATHS = {
    role: [path for each in VOCABULARIES for path in each.properties.get(role, "").split()]
    for vocabulary in VOCABULARIES
    for role in vocabulary.properties
}
_RECORD_URIS = [(re.compile(rf"https?://(?:www\.)?{each.uris}"), each) for each in VOCABULARIES if each.uris]
_PERSON_MARK = re.compile(r"(?:#(?:me|i|id|it|this|about|person|agent)?|/id|/)$", re.IGNORECASE)


@lru_cache(maxsize=4096)
def short_name(uri: str) -> str:
    """`skos:prefLabel` for a term of a known namespace, by http or https; otherwise nothing."""
    cut = max(uri.rfind("#"), uri.rfind("/")) + 1
    prefix = _PREFIXES.get(uri[:cut].partition(":")[2])
    return f"{prefix}:{uri[cut:]}" if prefix else ""


def vocabulary_at(uri: str) -> Vocabulary | None:
    """That of the authority file whose records have such URIs."""
    return next((vocabulary for pattern, vocabulary in _RECORD_URIS if pattern.fullmatch(uri)), None)


def local_name(uri: str) -> str:
    """The last part of a URI that tells its bearer from others: `17` of `https://example.org/people/17#me`."""
    return re.split("[/#]", _PERSON_MARK.sub("", uri))[-1] or uri
