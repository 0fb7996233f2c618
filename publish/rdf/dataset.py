"""The dataset in VoID and DCAT, and each library's file as a concept scheme."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING
from urllib.parse import quote

from ...cypher.settings import Settings
from ..web.uris import Uris
from .terms import INTEGER, IRI, PLAIN, TERM, TIME, Resource, Statement, clean, is_a, names

if TYPE_CHECKING:
    from ..dumps.folder import DumpManifest

_ADDRESS = re.compile(r'https?://[^\s<>"{}|\\^`]+')
_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"
_VOCABULARIES = ("schema", "skos", "foaf", "dcterms", "owl", "prov", "ono")

# The path, title and standard of each endpoint.
ENDPOINTS = (
    ("/sparql", "SPARQL", "https://www.w3.org/TR/sparql11-protocol/"),
    ("/oai", "OAI-PMH", "http://www.openarchives.org/OAI/2.0/"),
    (
        "/reconcile",
        "Reconciliation",
        "https://www.w3.org/community/reports/reconciliation/CG-FINAL-specs-0.2-20230410/",
    ),
    ("/changes", "Changes, as Activity Streams", "https://www.w3.org/TR/activitystreams-core/"),
    ("/viaf/search", "Search by SRU", "http://www.loc.gov/zing/srw/"),
)


@dataclass(frozen=True)
class Figures:
    persons: int
    records: Mapping[str, int]  # live ones, by source
    changed: str
    triples: int | None
    example: int | None
    sparql: bool = True
    titles: int = 0

    @property
    def endpoints(self) -> list[tuple[str, str, str]]:
        return [each for each in ENDPOINTS if self.sparql or each[0] != "/sparql"]


def describe_dataset(settings: Settings, uris: Uris, figures: Figures, dump: "DumpManifest | None") -> list[Resource]:
    dataset, part = uris.dataset, f"{uris.dataset}/#"
    summary = "Libraries' authority records for persons, linked into clusters. The ids are this service's own."
    statements = [
        is_a("void:Dataset"),
        is_a("dcat:Dataset"),
        ("dcterms:title", clean(settings.name), PLAIN),
        ("dcterms:description", summary, "@en"),
        *_terms(settings.licence),
        ("dcat:landingPage", f"{dataset}/", IRI),
        ("void:uriSpace", f"{uris.base}/viaf/", PLAIN),
        ("void:uriSpace", uris.title(""), PLAIN),
        ("void:entities", str(figures.persons), INTEGER),
        *[("void:vocabulary", names(uris.base).prefixes[name].rstrip("#"), IRI) for name in _VOCABULARIES],
    ]
    optional = (
        ("void:sparqlEndpoint", uris.sparql if figures.sparql else "", IRI),
        ("dcterms:modified", figures.changed, TIME),
        ("void:triples", "" if figures.triples is None else str(figures.triples), INTEGER),
        ("void:exampleResource", uris.person(figures.example) if figures.example else "", IRI),
        ("ono:contact", clean(settings.contact), PLAIN),
    )
    statements += [statement for statement in optional if statement[1]]
    resources: list[Resource] = [
        (f"{dataset}/", [is_a("void:DatasetDescription"), ("foaf:primaryTopic", dataset, IRI)]),
        (dataset, statements),
    ]
    records = sum(figures.records.values())
    classes = {"schema:Person": figures.persons, "skos:Concept": records, "schema:CreativeWork": figures.titles}
    for name, count in classes.items():
        uri = f"{part}{name.partition(':')[2].lower()}s"
        statements.append(("void:classPartition", uri, IRI))
        resources.append((uri, [("void:class", name, TERM), ("void:entities", str(count), INTEGER)]))
    for source, count in figures.records.items():
        statements += [("dcterms:source", uris.scheme(source), IRI), ("void:subset", uris.scheme(source), IRI)]
        resources.append(describe_scheme(uris, source, count))
    for path, title, standard in figures.endpoints:
        said = [is_a("dcat:DataService"), ("dcterms:title", title, "@en"), ("dcat:servesDataset", dataset, IRI)]
        said += [("dcat:endpointURL", uris.base + path, IRI), ("dcterms:conformsTo", standard, IRI)]
        said.append(("dcat:endpointDescription", f"{uris.base}/openapi.json", IRI))
        resources.append((part + path.rpartition("/")[2], said))
    if dump:
        for file in dump.files:
            uri, address = part + file.name, f"{dataset}/{file.name}"
            statements.append(("dcat:distribution", uri, IRI))
            if file.media_type == "application/n-triples":
                statements.append(("void:dataDump", address, IRI))
            said = [
                is_a("dcat:Distribution"),
                ("dcterms:title", file.name, PLAIN),
                ("dcterms:description", clean(file.description), "@en"),
                ("dcterms:issued", dump.made, TIME),
                *_terms(settings.licence),
                ("dcat:downloadURL", address, IRI),
                ("dcat:accessURL", address, IRI),
                ("dcat:mediaType", _MEDIA_TYPES + file.media_type, IRI),
                ("dcat:compressFormat", f"{_MEDIA_TYPES}application/gzip", IRI),
                ("dcat:byteSize", str(file.bytes), "xsd:nonNegativeInteger"),
                ("ono:sequence", str(dump.sequence), INTEGER),
                ("spdx:checksum", f"{uri}-checksum", IRI),
            ]
            checksum = [is_a("spdx:Checksum"), ("spdx:algorithm", "spdx:checksumAlgorithm_sha256", TERM)]
            checksum.append(("spdx:checksumValue", file.sha256, "xsd:hexBinary"))
            resources += [(uri, said), (f"{uri}-checksum", checksum)]
    return resources


def describe_scheme(uris: Uris, code: str, records: int) -> Resource:
    source = uris.sources.get(code)
    statements = [
        is_a("skos:ConceptScheme"),
        is_a("void:Dataset"),
        ("dcterms:title", clean(source.name), PLAIN),
        ("skos:prefLabel", clean(source.name), PLAIN),
        ("dcterms:identifier", code, PLAIN),
        ("dcterms:isPartOf", uris.dataset, IRI),
        ("void:entities", str(records), INTEGER),
        *(_terms(source.licence) or [("dcterms:rights", "Not recorded here: the library's own terms apply.", "@en")]),
    ]
    return uris.scheme(code), statements


def is_address(licence: str) -> bool:
    return bool(_ADDRESS.fullmatch(licence))


def _terms(licence: str) -> list[Statement]:
    """A licence is set as an address or in words."""
    if is_address(licence):
        return [("dcterms:license", quote(licence, safe="%/:?#@!$&'()*+,;=~"), IRI)]
    return [("dcterms:rights", clean(licence), PLAIN)] if licence else []
