"""VIAF's representations of one cluster."""

import msgspec
from flask import Flask

from ....ontology.clusters import Cluster
from ....ontology.records import source_of
from ....ontology.sources import identifier_uri
from ....writers import marcxml
from ...web.representations import Representation, add_representation
from ...web.service import graph, service
from ..persons import standard_numbers
from ..relations import related_clusters
from .cluster_document import NAMESPACE, SCHEME_NAMES, cluster_node, tombstone_node
from .marc import cluster_marc
from .tree import DECLARATION, XmlNode, as_classic, as_current, as_xml


def register(app: Flask) -> None:
    for form in (
        Representation("viaf.xml", ("application/xml", "text/xml"), _xml, _xml, direct=True),
        Representation("", ("application/json",), _current, _current, direct=True),
        Representation("viaf.json", ("application/json",), _classic, _classic, direct=True, by_accept=False),
        Representation("justlinks.json", ("application/json+links",), _links, _classic, direct=True),
        Representation("marc21.xml", ("application/marc21+xml", "application/marcxml+xml"), _marc, _marc, direct=True),
    ):
        add_representation(app, form)


def prefixed(node: XmlNode, prefix: str) -> dict[str, object]:
    """A whole cluster or tombstone in the JSON of 2025."""
    declaration = {f"xmlns:{prefix}": node.attributes.get("xmlns", NAMESPACE)}
    return {f"{prefix}:{node.name}": declaration | as_current(node, f"{prefix}:")}


def _node(cluster: Cluster) -> XmlNode:
    if not cluster.members:
        return tombstone_node(cluster, service().uris)
    return cluster_node(cluster, service().uris, related_clusters(graph(), [cluster], service().uris.sources))


def _xml(cluster: Cluster) -> bytes:
    return as_xml(_node(cluster))


def _current(cluster: Cluster) -> bytes:
    return msgspec.json.encode(prefixed(_node(cluster), "ns1" if cluster.members else "ns0"))


def _classic(cluster: Cluster) -> bytes:
    node = _node(cluster)
    return msgspec.json.encode(as_classic(node) if cluster.members else {node.name: as_classic(node)})


def _links(cluster: Cluster) -> bytes:
    links: dict[str, list[str]] = {}
    for key in cluster.keys:
        links.setdefault(source_of(key), []).append(service().uris.sources.nsid(key))
    files = set(links)
    for number in standard_numbers(cluster):
        if (name := SCHEME_NAMES[number.scheme]) not in files:
            links.setdefault(name, []).append(number.value if name == "ISNI" else identifier_uri(number))
    return msgspec.json.encode({"viafID": str(cluster.id)} | {k: v for k, v in links.items() if k != "viafID"})


def _marc(cluster: Cluster) -> bytes:
    uris = service().uris
    record = cluster_marc(cluster, uris, related_clusters(graph(), [cluster], uris.sources))
    return DECLARATION.encode() + marcxml(record)
