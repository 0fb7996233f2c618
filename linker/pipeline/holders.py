"""Counting how many authorities have each name key, neighbour and term. The graph calls that number `holders`."""

from collections.abc import Iterator
from typing import NamedTuple

from ...cypher.changes import Changes
from ...cypher.columns import Columnar, commonest_labels, rows_of, with_constant
from ...cypher.graph import LARGE_PAGE, Graph, batched, on
from ...cypher.tables import Nodes


class Recount(NamedTuple):
    key: str
    old: int
    new: int


class Holders:
    """Gathers the changes to the counts of one table. With `afresh`, its nodes are all made anew."""

    def __init__(self, graph: Graph, changes: Changes, table: Nodes, *, afresh: bool) -> None:
        self._graph = graph
        self._changes = changes
        self._table = table
        self._afresh = afresh
        self._labelled = "label" in table.columns
        self._spool = changes.spool({})
        if afresh:
            changes.clear(table)

    def add(self, keys: Columnar, amount: int) -> None:
        """Change the count of each `key` by this much."""
        if self._labelled:
            keys = with_constant(with_constant(keys, "label", ""), "uses", 0)
        self._spool.add(with_constant(keys, "holders", amount))

    def add_differences(self, rows: Columnar) -> None:
        """Add rows of a `key` and the change to its `holders`."""
        self._spool.add(rows)

    def add_labels(self, rows: Columnar) -> None:
        """Add rows of a `key`, a `label` and its `uses`. A new node takes the label that is used most."""
        self._spool.add(with_constant(rows, "holders", 0))

    def write(self) -> list[Recount]:
        """Put the new counts. Unless all are new, return every key that was concerned, with its two counts."""
        recounts: list[Recount] = []
        for piece in self._changes.totals(self._spool, ("key", "label") if self._labelled else ("key",)):
            rows = commonest_labels(piece) if self._labelled else piece
            if self._afresh:
                self._changes.put(self._table, rows)
            else:
                recounts += self._recount(rows)
        return recounts

    def _recount(self, differences: Columnar) -> Iterator[Recount]:
        for rows in batched(rows_of(differences), LARGE_PAGE):
            stored = {row[0]: row for row in self._graph.each(on(self._table, "nodes"), [row[0] for row in rows])}
            for *node, difference in rows:
                key = node[0]
                *node, count = stored.get(key) or (*node, 0)
                if difference or key not in stored:
                    self._changes.put(self._table, [(*node, count + difference)])
                yield Recount(key, count, count + difference)
