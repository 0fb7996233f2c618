"""The kinds of dump that VIAF offers, and JSON Lines."""

from xml.sax.saxutils import quoteattr

import msgspec

from ...ontology.dates import dates_text
from ...ontology.records import source_of
from ...ontology.sources import identifier_uri
from ...writers import MARCXML_NAMESPACE, iso2709, marcxml
from ..api import cluster_xml
from ..api.persons import life_dates, main_heading, standard_numbers
from ..api.viaf.cluster_document import SCHEME_NAMES
from ..rdf.provenance import published_links
from ..rdf.serialisations import XML_DECLARATION, n_triples, rdf_xml_line
from ..rdf.terms import clean, names
from .entries import DumpEntry, DumpKind


def _links(entry: DumpEntry) -> bytes:
    sources, links = entry.uris.sources, list[str]()
    for key in entry.cluster.keys:
        sid, nsid = sources.sid(key), sources.nsid(key)
        links.append(sid)
        if nsid != sid.partition("|")[2]:
            links.append(f"{source_of(key)}@{nsid}")
    links += [f"{SCHEME_NAMES[one.scheme]}@{identifier_uri(one)}" for one in standard_numbers(entry.cluster)]
    person = entry.uris.person(entry.cluster.id)
    return "".join([f"{person}\t{clean(link)}\n" for link in dict.fromkeys(links)]).encode()


def _xml(entry: DumpEntry) -> bytes:
    return b"%d\t%b\n" % (entry.cluster.id, cluster_xml(entry.cluster, entry.uris, entry.page.placed, dump=True))


def _rdf_xml(entry: DumpEntry) -> bytes:
    return b"%d\t%b" % (entry.cluster.id, rdf_xml_line(entry.resources, entry.uris.base))


def _n_triples(entry: DumpEntry) -> bytes:
    return n_triples(entry.resources, entry.uris.base)


def _marcxml(entry: DumpEntry) -> bytes:
    return marcxml(entry.marc) + b"\n"


def _iso_2709(entry: DumpEntry) -> bytes:
    return iso2709(entry.marc)


def _redirect(entry: DumpEntry) -> bytes:
    prefixes = names(entry.uris.base).prefixes
    old, new = (quoteattr(entry.uris.person(number or 0)) for number in (entry.cluster.id, entry.cluster.successor))
    return (
        f'<rdf:RDF xmlns:rdf="{prefixes["rdf"]}" xmlns:owl="{prefixes["owl"]}">'
        f"<rdf:Description rdf:about={old}><owl:sameAs rdf:resource={new}/></rdf:Description></rdf:RDF>\n"
    ).encode()


def _json(entry: DumpEntry) -> bytes:
    cluster, sources = entry.cluster, entry.uris.sources
    members = [
        {
            "source": authority.source,
            "record": authority.id,
            "uri": sources.record_uri(authority.key) or entry.uris.record(authority.key),
            "heading": authority.heading.text,
            "variants": list(dict.fromkeys(name.text for name in authority.variants)),
            "related": [{"heading": name.text, "relation": name.relation} for name in authority.related],
            "dates": dates_text(authority.dates),
            "identifiers": [msgspec.structs.asdict(number) for number in authority.identifiers],
        }
        for authority in (member.authority for member in cluster.members)
    ]
    links = [
        msgspec.structs.asdict(link) | {"evidence": [msgspec.structs.asdict(piece) for piece in link.evidence]}
        for link in published_links(cluster)
    ]
    line = msgspec.json.encode(
        {
            "id": str(cluster.id),
            "uri": entry.uris.person(cluster.id),
            "heading": main_heading(cluster).text,
            "dates": dates_text(life_dates(cluster)),
            "created": cluster.created,
            "changed": cluster.changed,
            "members": members,
            "links": links,
        }
    )
    # JSON allows these in a string, but many readers would end the line there.
    for character in "\x85\u2028\u2029":
        line = line.replace(character.encode(), b"\\u%04x" % ord(character))
    return line + b"\n"


LINKS = DumpKind("links.txt", "text/tab-separated-values", "A cluster's URI, a tab, and one of its records", _links)
CLUSTERS = DumpKind(
    "clusters.xml", "text/plain", "On each line a cluster's id, a tab, and its XML", _xml, needs="placed"
)
N_TRIPLES = DumpKind(
    "clusters-rdf.nt", "application/n-triples", "The clusters, as N-Triples", _n_triples, needs="identities"
)
RDF_XML = DumpKind(
    "clusters-rdf.xml",
    "text/plain",
    "On each line a cluster's id, a tab, and its RDF/XML",
    _rdf_xml,
    needs="identities",
)
MARCXML = DumpKind(
    "clusters-marc21.xml",
    "application/marcxml+xml",
    "A MARCXML collection, with a record on each line",
    _marcxml,
    head=f'{XML_DECLARATION}<collection xmlns="{MARCXML_NAMESPACE}">\n'.encode(),
    tail=b"</collection>\n",
    needs="placed",
)
ISO_2709 = DumpKind("clusters-marc21.iso", "application/marc", "MARC 21 in ISO 2709", _iso_2709, needs="placed")
REDIRECTS = DumpKind(
    "persist-rdf.xml", "text/plain", "On each line a merged id and its survivor", _redirect, needs="survivors"
)
JSON_LINES = DumpKind("clusters.jsonl", "application/jsonl", "On each line a cluster with its links, as JSON", _json)
