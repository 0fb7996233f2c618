"""A set of changes to the graph. Its rows wait in Arrow files, so that a large run needs little memory."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, Self

import pyarrow as pa

from .columns import columnar, partitioned, totals
from .schema import TABLES
from .tables import Columns, Edges, Key, Nodes, Row, Table

Action = Literal["cut_from", "cut_to", "remove", "put"]
_BUFFERED_ROWS = 5_000
_PIECE_BYTES = 64 << 20


class Spool:
    """A file of rows that is written once and then read, any number of times."""

    def __init__(self, path: Path, columns: Columns) -> None:
        self.path = path
        self._columns = columns
        self._buffer: list[Row] = []
        self._writer: pa.ipc.RecordBatchStreamWriter | None = None
        self.count = 0

    def add(self, rows: Iterable[Row] | pa.Table) -> None:
        if isinstance(rows, pa.Table):
            self._flush()
            self._write(rows)
            return
        rest = iter(rows)
        self._buffer += islice(rest, _BUFFERED_ROWS)
        while len(self._buffer) >= _BUFFERED_ROWS:
            self._flush()
            self._buffer += islice(rest, _BUFFERED_ROWS)

    def _flush(self) -> None:
        if self._buffer:
            self._write(columnar(self._columns, self._buffer))
            self._buffer = []

    def _write(self, table: pa.Table) -> None:
        if table.num_rows:
            self._writer = self._writer or pa.ipc.new_stream(str(self.path), table.schema)
            self._writer.write_table(table)
            self.count += table.num_rows

    def finish(self) -> None:
        self._flush()
        self.close()

    def close(self) -> None:
        writer, self._writer = self._writer, None
        if writer:
            writer.close()

    def pieces(self, size: int = _PIECE_BYTES) -> Iterator[pa.Table]:
        """The rows in order, in pieces of about this many bytes."""
        self.finish()
        if not self.count:
            return
        batches: list[pa.RecordBatch] = []
        held = 0
        with pa.OSFile(str(self.path), "r") as file:
            for batch in pa.ipc.open_stream(file):
                batches.append(batch)
                held += batch.nbytes
                if held >= size:
                    yield pa.Table.from_batches(batches)
                    batches, held = [], 0
        if batches:
            yield pa.Table.from_batches(batches)


class Changes:
    """Changes that a writer applies all at once. Removals come before additions, whatever the order of the calls."""

    def __init__(self, scratch: Path) -> None:
        self._folder = TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True)
        self._steps: dict[tuple[Table, Action], Spool] = {}
        self._spools: list[Spool] = []
        self._cleared: set[Table] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            for spool in self._spools:
                spool.close()
        finally:
            self._folder.cleanup()

    def __bool__(self) -> bool:
        return bool(self._cleared) or any(self.steps())

    def put(self, table: Table, rows: Iterable[Row] | pa.Table) -> None:
        """Add or replace nodes, each key once; or add edges between nodes that will then exist."""
        self._step(table, "put", table.columns).add(rows)

    def cut_from(self, edges: Edges, keys: Iterable[Key]) -> None:
        """Remove the edges that start at these nodes."""
        self._step(edges, "cut_from", {"key": edges.columns["start_key"]}).add((key,) for key in keys)

    def cut_to(self, edges: Edges, keys: Iterable[str]) -> None:
        """Remove the edges that end at these nodes."""
        self._step(edges, "cut_to", {"key": str}).add((key,) for key in keys)

    def remove(self, nodes: Nodes, keys: Iterable[str]) -> None:
        """Remove these nodes, where they exist, with their edges."""
        self._step(nodes, "remove", {"key": str}).add((key,) for key in keys)

    def clear(self, table: Table) -> None:
        """Remove all rows of a table. With a table of nodes, the tables of its edges must be cleared too."""
        self._cleared.add(table)

    def spool(self, columns: Columns) -> Spool:
        """Make a scratch file for rows that need further processing. It is deleted with these changes."""
        self._spools.append(Spool(Path(self._folder.name) / f"{len(self._spools)}.arrows", columns))
        return self._spools[-1]

    def totals(self, spool: Spool, by: Sequence[str] = ("key",)) -> Iterator[pa.Table]:
        """Group a spool of any size by the columns `by` and sum the others, yielding the result in pieces."""
        spool.finish()
        parts = [spool]
        if spool.count and (count := spool.path.stat().st_size // _PIECE_BYTES + 1) > 1:
            parts = [self.spool({}) for _ in range(count)]
            for piece in spool.pieces():
                for part, rows in zip(parts, partitioned(totals([piece], by), count), strict=True):
                    part.add(rows)
        for part in parts:
            if pieces := list(part.pieces()):
                yield totals(pieces, by)

    def _step(self, table: Table, action: Action, columns: Columns) -> Spool:
        if (table, action) not in self._steps:
            self._steps[table, action] = self.spool(columns)
        return self._steps[table, action]

    def cleared(self) -> list[Table]:
        """The tables to empty before any step, edges before their nodes."""
        return [table for table in reversed(TABLES) if table in self._cleared]

    def steps(self) -> Iterator[tuple[Table, Action, Spool]]:
        """Yield what to write, in order: edges to remove, nodes to remove, then rows to put."""
        order: tuple[tuple[Action, ...], ...] = (("cut_from", "cut_to"), ("remove",), ("put",))
        for actions in order:
            for table, action in product(TABLES, actions):
                if spool := self._steps.get((table, action)):
                    spool.finish()
                    if spool.count:
                        yield table, action, spool
