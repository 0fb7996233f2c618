"""Clusters as they are stored, for work on all of them: they go to the worker processes undecoded."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..cypher.graph import Graph, batched

Stored = Any  # what `decode_cluster` takes

# Small enough that the pages on their way to and from many workers take little memory.
_PAGE = 1_000


def stored_pages(graph: Graph, ids: Iterable[int]) -> Iterator[list[tuple[int, Stored]]]:
    """Each page is in the order of the ids."""
    for page in batched(ids, _PAGE):
        yield sorted(graph.each("cluster", page))
