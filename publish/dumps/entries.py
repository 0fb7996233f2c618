"""Render clusters for dumps and exports, page by page in worker processes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import BinaryIO, Literal, NamedTuple

from msgspec.structs import replace

from ...cypher.graph import Graph
from ...cypher.state import LogState, read_state
from ...cypher.stored.clusters import decode_cluster, survivor
from ...linker.identities import RelatedIdentity
from ...ontology.clusters import Cluster
from ...ontology.errors import UnusableRecordError
from ...ontology.source_record import SourceRecord
from ...workers.pool import Workers
from ..api import cluster_marc
from ..api.relations import RelatedClusters, related_clusters
from ..cluster_pages import Stored, stored_pages
from ..rdf.identities import stated_identities
from ..rdf.person import describe_cluster
from ..rdf.terms import Resource
from ..web.uris import Uris

Warn = Callable[[str], None]
Need = Literal["", "placed", "identities", "survivors"]


@dataclass
class _Page:
    """Some clusters, with what their writers need from the graph, which a worker process cannot read."""

    uris: Uris
    kinds: Sequence["DumpKind"]
    clusters: list[tuple[int, Stored]]
    placed: RelatedClusters = field(default_factory=dict[str, int])
    identities: dict[int, list[RelatedIdentity]] = field(default_factory=dict[int, list[RelatedIdentity]])
    survivors: dict[int, int] = field(default_factory=dict[int, int])


@dataclass
class DumpEntry:
    """One cluster to write, with the renderings that several kinds of dump share."""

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
class DumpKind:
    """One kind of dump file: its name, and how a cluster is written in it."""

    name: str  # between the date and `.gz`
    media_type: str
    description: str
    row: Callable[[DumpEntry], bytes]  # it is pickled for the workers, so it must not be a closure
    head: bytes = b""
    tail: bytes = b""
    # What `row` needs from the graph. A kind that needs "survivors" lists the merged ids instead of the live clusters.
    needs: Need = ""

    def rows(self, entry: DumpEntry, warn: Warn) -> bytes:
        """The cluster in this format. Empty if it does not belong in this kind, or cannot be written."""
        if not (entry.cluster.successor if self.needs == "survivors" else entry.cluster.members):
            return b""
        try:
            return self.row(entry)
        except UnusableRecordError as error:
            warn(f"Cluster {entry.cluster.id} is left out of {self.name}: {error}")
            return b""


class WrittenPage(NamedTuple):
    """One page of clusters, rendered. `last` is its highest id, and `live` the number of its live clusters."""

    rows: list[bytes]  # for each kind
    last: int
    live: int
    identities: dict[int, list[RelatedIdentity]]
    warnings: list[str]


def written_pages(
    graph: Graph, uris: Uris, kinds: Sequence[DumpKind], workers: Workers, ids: Iterable[int] | None = None
) -> Iterator[WrittenPage]:
    """Render the clusters with these ids, or else all, in each kind. The pages come in order."""
    ids = range(1, read_state(graph, LogState).clusters + 1) if ids is None else ids
    return workers.map(
        _write, (_looked_up(graph, _Page(uris, kinds, page)) for page in stored_pages(graph, ids) if page)
    )


def _looked_up(graph: Graph, page: _Page) -> _Page:
    needs = {kind.needs for kind in page.kinds} - {""}
    clusters = [decode_cluster(stored) for _, stored in page.clusters] if needs else []
    if "placed" in needs:
        page.placed = related_clusters(graph, clusters, page.uris.sources)
    if "identities" in needs:
        page.identities = stated_identities(graph, page.uris, clusters)
    if "survivors" in needs:
        page.survivors = {each.id: survivor(graph, each).id for each in clusters if each.successor}
    return page


def _write(page: _Page) -> WrittenPage:
    rows: list[list[bytes]] = [[] for _ in page.kinds]
    warnings: list[str] = []
    live = 0
    for number, stored in page.clusters:
        cluster = decode_cluster(stored)
        live += bool(cluster.members)
        final = replace(cluster, successor=page.survivors[number]) if number in page.survivors else cluster
        entry = DumpEntry(final, page.uris, page)
        for kind, own in zip(page.kinds, rows, strict=True):
            own.append(kind.rows(entry, warnings.append))
    return WrittenPage([b"".join(own) for own in rows], page.clusters[-1][0], live, page.identities, warnings)


def write_kind(file: BinaryIO, graph: Graph, uris: Uris, kind: DumpKind, warn: Warn, workers: int = 1) -> None:
    """Write all clusters in one kind to an open file."""
    file.write(kind.head)
    with Workers(workers) as pool:
        for page in written_pages(graph, uris, [kind], pool):
            file.write(page.rows[0])
            for warning in page.warnings:
                warn(warning)
    file.write(kind.tail)
