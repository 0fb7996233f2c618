"""Checking that every row of a graph can be read, and that its clusters, ids and log are consistent."""

from collections.abc import Iterator

import msgspec

from ...ontology.clusters import Cluster
from ...ontology.errors import StoreDamagedError
from ..graph import PAGE, Graph, batched
from ..model import CLUSTER, MEMBER_OF
from ..schema import TABLES
from ..state import LogState, read_state
from ..stored.clusters import all_clusters, events, placements
from ..stored.records import authorities
from ..tables import Table
from .problems import Progress

_parse = msgspec.json.Decoder(msgspec.Raw).decode


def read_contents(graph: Graph, place: str, progress: Progress) -> dict[str, int]:
    """Read every table, and return the number of rows in each. Raises StoreDamagedError for the first fault."""
    try:
        counts = {table.id: _read_table(graph, table, place, progress) for table in TABLES}
        progress("the ids and their log")
        if cause := next(_inconsistencies(graph, counts), None):
            raise StoreDamagedError(place, cause)
    except (msgspec.DecodeError, TypeError) as error:
        raise StoreDamagedError(place, f"a stored value cannot be read ({error})") from error
    return counts


def _read_table(graph: Graph, table: Table, place: str, progress: Progress) -> int:
    progress(table.name)
    columns, count = list(table.columns), 0
    facts = columns.index("facts") if "facts" in columns else None
    for rows in graph.scan(table):
        count += len(rows)
        for row in rows:
            if row[0] is None:
                raise StoreDamagedError(place, f"a row of {table.name} has no key")
            try:
                if facts is not None and row[facts]:
                    _parse(row[facts])
            except (msgspec.DecodeError, TypeError):
                raise StoreDamagedError(place, f"the facts of {table.name} {row[0]!r} are garbled") from None
    return count


def _inconsistencies(graph: Graph, counts: dict[str, int]) -> Iterator[str]:
    log = read_state(graph, LogState)
    if missing := log.events - sum(1 for _ in events(graph)):
        yield f"the log lacks {missing:,} of its {log.events:,} entries"
    count = members = 0
    for page in batched(all_clusters(graph), PAGE):
        count += len(page)
        members += sum(len(cluster.members) for cluster in page)
        yield from _misplaced(graph, page)
    if missing := log.clusters - count:
        yield f"{missing:,} of the {log.clusters:,} ids that were given out are missing"
    # Users may change the public nodes with Neo4j's own tools, so compare them with the stored clusters.
    if counts[CLUSTER.id] != count:
        yield f"there are {counts[CLUSTER.id]:,} {CLUSTER.name} nodes for {count:,} ids"
    if counts[MEMBER_OF.id] != members:
        yield f"there are {counts[MEMBER_OF.id]:,} {MEMBER_OF.name} relationships for {members:,} published records"


def _misplaced(graph: Graph, page: list[Cluster]) -> Iterator[str]:
    keys = [key for cluster in page for key in cluster.keys]
    placed, stored = placements(graph, keys), authorities(graph, keys)
    for cluster in page:
        for key in cluster.keys:
            if key not in stored:
                yield f"{key}, which is published at id {cluster.id}, is missing"
            elif placed.get(key) != cluster.id:
                yield f"{key} is published at id {cluster.id}, but does not lead there"
