"""The clusters as the writers of dumps and exports get them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import BinaryIO

from msgspec.structs import replace

from ...cypher.clusters import all_clusters, survivor
from ...cypher.graph import PAGE, Graph, batched
from ...linker.identities import Identity
from ...ontology.clusters import Cluster
from ...ontology.errors import UnusableRecordError
from ...ontology.source_record import SourceRecord
from ..api import cluster_marc
from ..api.relations import related_clusters
from ..rdf.identities import stated_identities
from ..rdf.person import describe_cluster
from ..rdf.terms import Resource
from ..uris import Uris

Warn = Callable[[str], None]


class _Page:
    """What is looked up in the graph is looked up for many clusters at once, and only if a writer needs it."""

    def __init__(self, graph: Graph, uris: Uris, clusters: list[Cluster]) -> None:
        self._uris = uris
        self._graph = graph
        self._clusters = clusters

    @cached_property
    def placed(self) -> dict[str, int]:
        return dict(related_clusters(self._graph, self._clusters, self._uris.sources))

    @cached_property
    def identities(self) -> dict[int, list[Identity]]:
        return stated_identities(self._graph, self._uris, self._clusters)


@dataclass
class Entry:
    cluster: Cluster  # a merged one has its final survivor as `successor`
    uris: Uris
    page: _Page

    @cached_property
    def resources(self) -> list[Resource]:
        return describe_cluster(self.cluster, self.uris, self.page.identities.get(self.cluster.id, ()))

    @cached_property
    def marc(self) -> SourceRecord:
        return cluster_marc(self.cluster, self.uris, self.page.placed)


@dataclass(frozen=True)
class Kind:
    name: str  # between the date and `.gz`
    media_type: str
    description: str
    row: Callable[[Entry], bytes]
    head: bytes = b""
    tail: bytes = b""
    merged: bool = False  # of the merged ids, and not of the live clusters

    def rows(self, entry: Entry, warn: Warn) -> bytes:
        if not (entry.cluster.successor if self.merged else entry.cluster.members):
            return b""
        try:
            return self.row(entry)
        except UnusableRecordError as error:
            warn(f"Cluster {entry.cluster.id} is left out of {self.name}: {error}")
            return b""


def entries(graph: Graph, uris: Uris) -> Iterator[Entry]:
    for clusters in batched(all_clusters(graph), PAGE):
        page = _Page(graph, uris, clusters)
        for cluster in clusters:
            final = replace(cluster, successor=survivor(graph, cluster).id) if cluster.successor else cluster
            yield Entry(final, uris, page)


def write_kind(file: BinaryIO, graph: Graph, uris: Uris, kind: Kind, warn: Warn) -> None:
    file.write(kind.head)
    for entry in entries(graph, uris):
        file.write(kind.rows(entry, warn))
    file.write(kind.tail)
