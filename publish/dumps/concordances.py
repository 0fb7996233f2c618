"""The BEACON and SSSOM dumps.

Both declare a URI prefix in their header, and give only the rest of each record's URI.
"""

import json
import re
from collections.abc import Mapping
from functools import partial
from urllib.parse import quote

from ...cypher.graph import Graph
from ...cypher.settings import Settings
from ...cypher.state import LogState, read_state
from ...ontology.errors import NotFoundError
from ...ontology.identifiers import NUMBER_FILES, standard_keys
from ...ontology.known_sources import KNOWN_SOURCES
from ...ontology.links import Verdict
from ...ontology.records import source_of
from ...writers.tables import cell
from ..rdf.terms import clean, names
from ..web.uris import Uris
from .entries import DumpEntry, DumpKind

_COLUMNS = (
    *("subject_id", "subject_label", "predicate_id", "object_id", "object_label", "mapping_justification"),
    *("confidence", "mapping_tool", "mapping_date", "comment"),
)
_RESERVED_PREFIXES = ("skos", "semapv", "sssom", "owl", "rdf", "rdfs", "record")
_UNSTATED_LICENCE = "https://w3id.org/sssom/license/unspecified"


def _address(uris: Uris, key: str) -> str:
    return uris.sources.record_uri(key) or uris.record(key)


def _stem(uris: Uris, source: str) -> str:
    if pattern := uris.sources.get(source).record_uri:
        return quote(pattern.partition("{")[0], safe="%/:?#[]@!$&'()*+,;=~")
    return uris.record(f"{source}:")


def source_codes(graph: Graph) -> list[str]:
    return sorted({row[0] for row in graph.read("authority_counts")})


def beacon(graph: Graph, settings: Settings, uris: Uris, source: str) -> DumpKind:
    """The BEACON file from one source's records to their clusters. Without a source it has all, by their full URIs."""
    if source and source not in (codes := sorted({*source_codes(graph), *NUMBER_FILES})):
        raise NotFoundError(f"No authority records are loaded from {source}. The sources are: {', '.join(codes)}.")
    stem = _stem(uris, source) if source else ""
    # The rest of a URI is already percent-encoded, so the prefix ends in `{+ID}` to stop readers from encoding it
    # again.
    # The well-known libraries get a plain prefix: their numbers need no encoding, and readers of their files compare
    # the prefix as text.
    plain = any(known.record_uri and known.record_uri.startswith(f"{stem}{{id}}") for known in KNOWN_SOURCES)
    header = {
        "FORMAT": "BEACON",
        "PREFIX": stem if plain or not stem else f"{stem}{{+ID}}",
        "TARGET": f"{uris.base}/viaf/",
        "NAME": settings.name,
        "CONTACT": settings.contact,
        "HOMEPAGE": f"{uris.dataset}/",
        "TIMESTAMP": read_state(graph, LogState).time,
    }
    head = "".join(f"#{name}: {clean(value)}\n" for name, value in header.items() if value) + "\n"
    row = partial(_beacon_rows, source, stem)
    name = f"beacon-{quote(source, safe='')}.txt".replace("%", "_")
    return DumpKind(name, "text/plain", f"BEACON, from {source}'s records to their clusters", row, head.encode())


def _beacon_rows(source: str, stem: str, entry: DumpEntry) -> bytes:
    keys = [key for key in entry.cluster.keys if source in ("", source_of(key))]
    keys += standard_keys((member.authority for member in entry.cluster.members), source)
    addresses = [_address(entry.uris, key) for key in dict.fromkeys(keys)]
    rests = [address.removeprefix(stem) for address in addresses if address.startswith(stem)]
    return "".join([f"{rest}||{entry.cluster.id}\n" for rest in rests]).encode()


def sssom(graph: Graph, settings: Settings, uris: Uris) -> DumpKind:
    """The SSSOM file of the links that the machine made, each once."""
    time = read_state(graph, LogState).time
    stems = {
        source: _stem(uris, source)
        for source in source_codes(graph)
        if re.fullmatch(r"[A-Za-z][\w.-]*", source) and source not in _RESERVED_PREFIXES
    }
    own = f"{uris.base}/viaf/sourceID/"
    standard = {"skos": names(uris.base).prefixes["skos"], "semapv": "https://w3id.org/semapv/vocab/", "record": own}
    header = [
        "curie_map:",
        *(f"  {json.dumps(prefix)}: {json.dumps(stem)}" for prefix, stem in (stems | standard).items()),
        f"mapping_set_id: {json.dumps(uris.dataset)}",
        f"mapping_set_title: {json.dumps(settings.name)}",
        f"license: {json.dumps(settings.licence if '://' in settings.licence else _UNSTATED_LICENCE)}",
        *([f"mapping_set_version: {json.dumps(time)}"] if time else []),
    ]
    head = "".join(f"#{line}\n" for line in header) + "\t".join(_COLUMNS) + "\n"
    row = partial(_mappings, stems, own)
    return DumpKind("links.sssom.tsv", "text/tab-separated-values", "The machine's links, as SSSOM", row, head.encode())


def _mappings(stems: Mapping[str, str], own: str, entry: DumpEntry) -> bytes:
    uris = entry.uris

    def curie(key: str) -> str:
        address, stem = _address(uris, key), stems.get(source_of(key))
        if stem and address.startswith(stem):
            return f"{source_of(key)}:{address.removeprefix(stem)}"
        return f"record:{uris.record(key).removeprefix(own)}"

    labels = {member.key: member.authority.heading.text for member in entry.cluster.members}
    rows = [
        (
            *(curie(link.left), labels[link.left]),
            "skos:exactMatch" if link.verdict is Verdict.CONFIRMED else "skos:closeMatch",
            *(curie(link.right), labels.get(link.right, ""), "semapv:CompositeMatching"),
            None if link.probability is None else f"{link.probability:.4f}",
            *(f"Onomast ({link.method})", link.date[:10], link.reason),
        )
        for link in entry.cluster.links
        if link.left in labels and link.verdict is not Verdict.REFUSED and link.method != "decision"
    ]
    return "".join(["\t".join(map(cell, values)) + "\n" for values in rows]).encode(errors="replace")
