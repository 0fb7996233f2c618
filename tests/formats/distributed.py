"""One invented person in each format in which authority files are distributed, for the tests and for the fuzzer."""

import json

GND = "https://d-nb.info/standards/elementset/gnd#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"


def _turtle(n):
    return f"""<https://d-nb.info/gnd/{n}> a gnd:DifferentiatedPerson ; gnd:gndIdentifier "{n}" ; # a comment.
  gnd:preferredNameEntityForThePerson [ gnd:surname "Müller" ; gnd:forename "Ida" ] ;
  gnd:biographicalOrHistoricalInformation \"\"\"Poet.\nBorn at sea.\"\"\" ;
  gnd:dateOfBirth "1901-02-03" ; owl:sameAs <http://viaf.org/viaf/7{n}> .
"""


def _triples(n):
    said = {
        f"{RDF}type": "<https://schema.org/Person>",
        "https://schema.org/name": '"Müller, Ida"',
        "https://schema.org/birthDate": '"1901-02-03"',
        "https://schema.org/sameAs": f"<http://viaf.org/viaf/7{n}>",
    }
    return "".join(f"<https://example.org/people/{n}#me> <{name}> {value} .\n" for name, value in said.items())


def _rdf_xml(n):
    return f"""<f:Person rdf:about="http://www.idref.fr/{n}/id"><f:name>Ida Müller</f:name>
  <f:familyName>Müller</f:familyName><f:givenName>Ida</f:givenName><f:mbox rdf:resource="mailto:ida@example.org"/>
  <b:event><b:Birth><b:date>1901-02-03</b:date></b:Birth></b:event>
  <o:sameAs rdf:resource="http://viaf.org/viaf/7{n}"/></f:Person>"""


def _json_ld(n):
    agent = f"http://id.loc.gov/rwo/agents/n{n}"
    graph = [
        {"@id": agent, "@type": "foaf:Person", "madsrdf:birthDate": "1901-02-03", "madsrdf:email": "ida@example.org"},
        {"@id": "_:b0", "madsrdf:variantLabel": f"Miller{'abcdefghij'[n % 10]}, Ida"},
        {
            "@id": f"http://id.loc.gov/authorities/names/n{n}",
            "@type": ["madsrdf:Authority", "madsrdf:PersonalName"],
            "madsrdf:authoritativeLabel": "Müller, Ida",
            "madsrdf:hasVariant": {"@id": "_:b0"},
            "madsrdf:isMemberOfMADSScheme": {"@id": "http://id.loc.gov/authorities/names"},
            "madsrdf:identifiesRWO": [{"@id": agent}, {"@id": f"http://viaf.org/viaf/7{n}"}],
        },
    ]
    return json.dumps({"@context": "http://v3/authorities/names/context.json", "@graph": graph, "@id": f"/n{n}"})


def _node(n):
    same = f"http://viaf.org/viaf/7{n}"
    node = {"id": f"https://example.org/{n}", "type": "Person", "name": "Müller, Ida", "birthDate": "1901-02-03"}
    return json.dumps(node | {"sameAs": same}, indent=1)


def claim(value, rank="normal", **qualifiers):
    snaks = {name: [{"datavalue": {"value": each}}] for name, each in qualifiers.items()}
    return {"mainsnak": {"datavalue": {"value": value}}, "rank": rank, "qualifiers": snaks}


def entity(n, **claims):
    born = claim({"time": "+1901-02-03T00:00:00Z", "precision": 11})
    said = {"P31": [claim({"id": "Q5"})], "P569": [born], "P214": [claim(f"7{n}")]} | claims
    return json.dumps({"id": f"Q{n}", "labels": {"sv": {"value": "Müller, Ida"}}, "aliases": [], "claims": said})


def cluster(n, kind="Personal", members=("LC|n  99000001",)):
    sources = "".join(f"<v:source>{sid}</v:source>" for sid in members)
    return (
        f'<v:VIAFCluster xmlns:v="http://viaf.org/viaf/terms#"><v:viafID>7{n}</v:viafID><v:nameType>{kind}</v:nameType>'
        f'<v:sources>{sources}</v:sources><v:mainHeadings><v:mainHeadingEl><v:datafield dtype="UNIMARC" tag="200">'
        '<v:subfield code="a">Müller</v:subfield><v:subfield code="b">Ida</v:subfield></v:datafield></v:mainHeadingEl>'
        "</v:mainHeadings><v:birthDate>1901-02-03</v:birthDate><v:deathDate>0</v:deathDate></v:VIAFCluster>"
    )


def _eac(n):
    return f"""<eac><control><recordId>{n}</recordId></control><cpfDescription><identity><entityType value="person"/>
  <nameEntry status="alternative"><part>Miller, Ida</part></nameEntry>
  <nameEntry><part localType="firstname">Ida</part><part localType="surname">Müller</part></nameEntry>
  <identityId localType="VIAF">7{n}</identityId></identity>
  <description><existDates><dateRange><fromDate standardDate="1901-02-03"/></dateRange></existDates></description>
  </cpfDescription></eac>"""


def _tei(n):
    return f"""<person xml:id="p{n}"><persName>Ida <surname>Müller</surname></persName><!-- <person> -->
  <persName type="reg"><surname>Müller</surname>, <forename>Ida</forename></persName><email>ida@example.org</email>
  <birth when="1901-02-03"/><idno type="VIAF">7{n}</idno><note>Write to ida@example.org</note></person>"""


def _mads(n):
    return f"""<mads><authority><name type="personal"><namePart type="given">Ida</namePart>
  <namePart type="family">Müller</namePart></name></authority><personInfo><birthDate>19010203</birthDate></personInfo>
  <identifier type="local">{n}</identifier><identifier type="viaf">7{n}</identifier>
  <extension><identifier type="viaf">1</identifier></extension></mads>"""


_XMLNS = (
    f'xmlns:rdf="{RDF}" xmlns:f="http://xmlns.com/foaf/0.1/" xmlns:b="http://purl.org/vocab/bio/0.1/" '
    'xmlns:o="http://www.w3.org/2002/07/owl#"'
)
# How each format writes one record, and what stands before, between and after the records.
FORMATS = {
    "Turtle": (_turtle, f"@prefix gnd: <{GND}> .\nPREFIX owl: <http://www.w3.org/2002/07/owl#>\n", "\n", ""),
    "N-Triples": (_triples, "# people\n", "", ""),
    "RDF/XML": (_rdf_xml, f'<?xml version="1.0"?>\n<rdf:RDF {_XMLNS}>\n', "\n", "</rdf:RDF>"),
    "RDF/XML in OAI-PMH": (
        lambda n: f"<record><metadata><rdf:RDF>{_rdf_xml(n)}</rdf:RDF></metadata></record>",
        f"<OAI-PMH {_XMLNS}>",
        "",
        "</OAI-PMH>",
    ),
    "JSON-LD lines": (_json_ld, "", "\n", "\n"),
    "JSON-LD": (_node, '{"@context": "https://schema.org",\n"@graph": [\n', ",\n", "\n]}"),
    "Wikidata dump": (entity, "[\n", ",\n", "\n]\n"),
    "Wikidata API": (lambda n: f'"Q{n}":{entity(n)}', '{"entities":{', ",", '},"success":1}'),
    "VIAF lines": (lambda n: f"7{n}\t{cluster(n)}", "", "\n", "\n"),
    "VIAF in SRU": (
        lambda n: f"<record>{cluster(n)}</record>",
        "<searchRetrieveResponse>",
        "",
        "</searchRetrieveResponse>",
    ),
    "EAC-CPF": (_eac, "", "\n", ""),
    "TEI": (_tei, "<TEI><listPerson>", "\n", "</listPerson></TEI>"),
    "MADS": (_mads, "<madsCollection>", "\n", "</madsCollection>"),
}
NUMBERS = (100000001, 100000002, 100000003)


def written(name, numbers=NUMBERS, change=lambda number, text: text):
    write, before, between, after = FORMATS[name]
    return (before + between.join(change(number, write(number)) for number in numbers) + after).encode()


LINKS = "".join(
    f"http://viaf.org/viaf/{number}\t{link}\n"
    for number, links in {
        71: ("LC|n  99000001", "LC@n99000001", "DNB|11", "WKP|Q1", "ISNI|0000000122828149", "Wikipedia@https://x/a|b"),
        72: ("LC|n  99000002", "ISNI|0000000121251077"),
        73: ("DNB|12", "DNB@http://d-nb.info/gnd/12", "ISNI|0000000121324854"),
        74: ("LC|n  99000003", "DNB|13"),
        75: ("XR|VIAFEXP1",),
    }.items()
    for link in links
)
