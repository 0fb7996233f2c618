"""Replacing the edges of nodes, writing only what differs from the graph."""

from collections.abc import Callable, Sequence

from .changes import Changes
from .columns import Columnar, columnar, rows_of
from .graph import LARGE_PAGE, Graph, on
from .tables import Edges, Row

# Is called with the end keys of changed edges, and 1 if they are added or -1 if they are removed.
Listener = Callable[[Columnar, int], None]


class EdgeUpdate:
    """Replaces the edges of one table that start at given nodes. With `afresh`, all other edges of the table go too."""

    def __init__(
        self, graph: Graph, changes: Changes, table: Edges, *, afresh: bool, listener: Listener | None = None
    ) -> None:
        self._graph = graph
        self._changes = changes
        self._table = table
        self._afresh = afresh
        self._listener = listener
        self._starts: list[str] = []
        self._rows: list[Row] = []
        if afresh:
            changes.clear(table)

    def replace(self, starts: Sequence[str], rows: Columnar) -> None:
        """Make `rows` the only edges of the nodes `starts`. All rows of one node must come in one call."""
        if self._afresh:
            self._changes.put(self._table, rows)
            self._tell(rows, 1)
            return
        self._starts += starts
        self._rows += rows_of(rows)
        # Reading edges costs the embedded engine a scan of their table, so it waits until there are many to read.
        if len(self._starts) + len(self._rows) >= LARGE_PAGE:
            self.finish()

    def finish(self) -> None:
        """Compare the waiting rows with the graph, and add the differences to the changes."""
        table = self._table
        old, new = set(self._graph.each(on(table, "edges_from"), self._starts)), set(self._rows)
        lost, gained = old - new, new - old
        # Edges can only be cut by their start, so a node that loses one gets all of its edges again.
        cut = {row[0] for row in lost}
        self._changes.cut_from(table, cut)
        self._changes.put(table, (row for row in self._rows if row[0] in cut or row in gained))
        self._tell(columnar(table.columns, list(lost)), -1)
        self._tell(columnar(table.columns, list(gained)), 1)
        self._starts, self._rows = [], []

    def _tell(self, rows: Columnar, sign: int) -> None:
        if self._listener and rows.num_rows:
            self._listener(rows.select(["end_key"]).rename_columns(["key"]), sign)
