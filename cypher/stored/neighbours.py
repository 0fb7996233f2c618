"""Reading the neighbours that are evidence for a link. The linker spells each as `kind:key`: `isbn:9783827422743`."""

from collections.abc import Iterable, Iterator, Sequence

from ..graph import Graph, on
from ..model import AFFILIATION, ISBN, PUBLISHER, SHORT_NAME, TITLE_KEY
from ..tables import Nodes

EVIDENCE = {
    "title": TITLE_KEY,
    "isbn": ISBN,
    "coauthor": SHORT_NAME,
    "publisher": PUBLISHER,
    "affiliation": AFFILIATION,
}


def holder_counts(graph: Graph, neighbours: Iterable[str]) -> dict[str, int]:
    """Count the authorities that have each of these neighbours. Those not in the graph are left out."""
    return {
        f"{kind}:{key}": count
        for kind, table, keys in _by_kind(neighbours)
        for key, _, count in graph.each(on(table, "nodes"), keys)
    }


def holders_of(graph: Graph, neighbours: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs of a neighbour and an authority that has it."""
    return [
        (f"{kind}:{key}", authority)
        for kind, table, keys in _by_kind(neighbours)
        for key, authority in graph.each(on(table, "neighbour_holders"), keys)
    ]


def shared_by_candidates(graph: Graph, keys: Sequence[str], max_holders: int) -> dict[tuple[str, str], dict[str, int]]:
    """For each candidate pair whose left record is in `keys`, return its shared neighbours and their counts.

    Neighbours that more than `max_holders` authorities have are left out.
    """
    shared: dict[tuple[str, str], dict[str, int]] = {}
    for kind, table in EVIDENCE.items():
        for left, right, key, count in graph.each(on(table, "shared_neighbours"), keys, max_holders=max_holders):
            shared.setdefault((left, right), {})[f"{kind}:{key}"] = count
    return shared


def _by_kind(neighbours: Iterable[str]) -> Iterator[tuple[str, Nodes, list[str]]]:
    parts = [each.partition(":") for each in set(neighbours)]
    for kind, table in EVIDENCE.items():
        if keys := [key for own, _, key in parts if own == kind]:
            yield kind, table, keys
