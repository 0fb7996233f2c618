"""Read many clusters in pages without decoding them, so that worker processes can do that."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..cypher.graph import Graph, batched

Stored = Any  # what `decode_cluster` takes

# Small enough that the pages on their way to and from many workers take little memory.
_PAGE = 1_000


def stored_pages(graph: Graph, ids: Iterable[int]) -> Iterator[list[tuple[int, Stored]]]:
    """The stored clusters with these ids, in pages that are each sorted by id."""
    for page in batched(ids, _PAGE):
        yield sorted(graph.each("cluster", page))
