"""A cluster as RDF: VIAF's shape, with the grounds of every link.

Every subject is the person, the document or a part of it, or a member's concept. So each triple belongs to one
cluster, and a copy is kept up by replacing clusters whole.
"""

from collections.abc import Iterator, Mapping, Sequence

from ...linker.identities import RelatedIdentity
from ...ontology.clusters import Cluster
from ...ontology.dates import iso_date
from ...ontology.links import Link, Verdict
from ...ontology.records import Authority
from ...ontology.sources import identifier_uri
from ..api.persons import life_dates
from ..web.uris import Uris
from .identities import describe_identities
from .provenance import describe_link, link_uri, published_links, sure_groups
from .terms import BOOLEAN, IRI, PLAIN, TIME, Resource, Statement, clean, is_a

_GENDERS = {"female": "http://www.wikidata.org/entity/Q6581072", "male": "http://www.wikidata.org/entity/Q6581097"}
_PERSONAL_NUMBERS = frozenset({"isni", "orcid", "wikidata", "viaf"})


def describe_cluster(cluster: Cluster, uris: Uris, identities: Sequence[RelatedIdentity]) -> list[Resource]:
    person, document = uris.person(cluster.id), uris.document(cluster.id)
    about = [
        is_a("foaf:Document"),
        is_a("genont:InformationResource"),
        ("void:inDataset", uris.dataset, IRI),
        ("foaf:primaryTopic", person, IRI),
        ("dcterms:created", cluster.created, TIME),
        ("dcterms:modified", cluster.changed, TIME),
    ]
    if not cluster.members:
        return [(document, about), *_tombstone(cluster, uris)]
    authorities = [member.authority for member in cluster.members]
    links = {link_uri(document, link): link for link in published_links(cluster)}
    groups = sure_groups(cluster)
    keys = {key for link in links.values() for key in (link.left, link.right)}.union(groups)
    concepts = {key: uris.concept(key) for key in keys}
    relations, unplaced = describe_identities(document, identities, uris)
    statements = [
        is_a("schema:Person"),
        ("dcterms:identifier", str(cluster.id), PLAIN),
        *_names(authorities, uris),
        *_life(cluster, authorities),
        *_same_as(authorities, uris),
        *relations,
        *[("ono:link", uri, IRI) for uri in links],
    ]
    if len(set(groups.values())) > 1:
        statements.append(("ono:restsOnProbableLink", "true", BOOLEAN))
    resources = [(document, about), (person, list(dict.fromkeys(statements))), *unplaced]
    for authority in authorities:
        matches = _matches(authority.key, groups, cluster.links, concepts)
        statements = [*_concept(authority, uris), ("foaf:focus", person, IRI), *matches]
        resources.append((concepts[authority.key], list(dict.fromkeys(statements))))
    for uri, link in links.items():
        resources += describe_link(uri, link, concepts[link.left], concepts[link.right])
    return resources


def _names(authorities: Sequence[Authority], uris: Uris) -> list[Statement]:
    headings = [(clean(one.heading.direct), uris.sources.get(one.source).language) for one in authorities]
    # SKOS allows one preferred label for each language.
    preferred = {language.lower(): (name, language) for name, language in reversed(headings)}
    own = {name for name, _ in headings}
    variants = [clean(name.direct) for one in authorities for name in one.variants]
    inverted = [one.heading for one in authorities if one.heading.forenames]
    return [
        *[("schema:name", name, language and f"@{language}") for name, language in headings],
        *[("skos:prefLabel", name, language and f"@{language}") for name, language in preferred.values()],
        *[("schema:alternateName", name, PLAIN) for name in variants if name not in own],
        *[("schema:givenName", clean(name.forenames), PLAIN) for name in inverted],
        *[("schema:familyName", clean(name.surname), PLAIN) for name in inverted],
    ]


def _life(cluster: Cluster, authorities: Sequence[Authority]) -> Iterator[Statement]:
    dates = life_dates(cluster)
    if born := iso_date(dates.born):
        yield "schema:birthDate", born, PLAIN
    if died := iso_date(dates.died):
        yield "schema:deathDate", died, PLAIN
    if len(genders := {one.gender for one in authorities if one.gender}) == 1:
        yield "schema:gender", _GENDERS[genders.pop()], IRI
    yield from [("schema:jobTitle", clean(text), PLAIN) for one in authorities for text in one.occupations]
    yield from [("schema:description", clean(text), PLAIN) for one in authorities for text in one.notes]


def _same_as(authorities: Sequence[Authority], uris: Uris) -> list[Statement]:
    numbers = [number for one in authorities for number in one.identifiers if number.scheme in _PERSONAL_NUMBERS]
    targets = [
        *[("schema:sameAs", uris.sources.same_as_uri(one.key)) for one in authorities],
        *[("schema:sameAs", identifier_uri(number)) for number in numbers if not number.machine_made],
        *[("owl:sameAs", uris.sources.person_uri(one.key)) for one in authorities],
        *[("ono:machineMadeIdentifier", identifier_uri(number)) for number in numbers if number.machine_made],
    ]
    return [(predicate, target, IRI) for predicate, target in targets if target]


def _concept(authority: Authority, uris: Uris) -> Iterator[Statement]:
    heading = clean(authority.heading.text)
    yield is_a("skos:Concept")
    yield "skos:inScheme", uris.scheme(authority.source), IRI
    yield "skos:notation", clean(authority.id), PLAIN
    yield "skos:prefLabel", heading, PLAIN
    for variant in authority.variants:
        if (label := clean(variant.text)) != heading:
            yield "skos:altLabel", label, PLAIN
    if address := uris.sources.record_uri(authority.key):
        yield "schema:url", address, IRI
    # What a record says of another file's record is only evidence: the linker may have refused it.
    for number in authority.identifiers:
        if number.scheme not in _PERSONAL_NUMBERS and (cited := identifier_uri(number)):
            yield "rdfs:seeAlso", cited, IRI
    if authority.undifferentiated:
        yield "ono:undifferentiated", "true", BOOLEAN


def _matches(
    key: str, groups: Mapping[str, str], links: Sequence[Link], concepts: Mapping[str, str]
) -> list[Statement]:
    exact = [other for other, label in groups.items() if label == groups[key] and other != key]
    close = [other for other, label in groups.items() if label != groups[key]]
    for link in links:
        if link.verdict is Verdict.PROBABLE and not link.joined and key in (link.left, link.right):
            close.append(link.right if key == link.left else link.left)
    return [
        *[("skos:exactMatch", concepts[other], IRI) for other in exact],
        *[("skos:closeMatch", concepts[other], IRI) for other in close],
    ]


def _tombstone(cluster: Cluster, uris: Uris) -> list[Resource]:
    statements = [is_a("ono:RetiredId"), ("dcterms:identifier", str(cluster.id), PLAIN)]
    statements.append(("owl:deprecated", "true", BOOLEAN))
    if cluster.successor:
        statements += [(name, uris.person(cluster.successor), IRI) for name in ("owl:sameAs", "dcterms:isReplacedBy")]
    moves: list[Resource] = []
    for place, move in enumerate(cluster.history, 1):
        said = [
            is_a("ono:Move"),
            ("prov:atTime", move.time, TIME),
            (f"ono:record{move.action.title()}", uris.concept(move.record), IRI),
            ("ono:reason", clean(move.reason), PLAIN),
        ]
        if move.other:
            said.append(("ono:otherCluster", uris.person(move.other), IRI))
        moves.append((f"{uris.document(cluster.id)}#move-{place}", said))
    return [(uris.person(cluster.id), statements + [("ono:history", uri, IRI) for uri, _ in moves]), *moves]
