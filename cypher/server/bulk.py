"""Neo4j's schema and bulk loading.

A national file does not fit in one transaction. So its batches are first stored in the database, then committed by
one small write, and then applied one by one. After a crash, uncommitted batches are dropped and committed ones
are finished by whoever opens the store next.
"""

import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import msgspec

from ...ontology.errors import StoreBusyError
from ..graph import Row, about, statement
from ..schema import TABLES, Edges, Nodes, Table
from .connection import Connection, Transaction, own, run

if TYPE_CHECKING:
    from ..changes import Changes

Result = TypeVar("Result")
Step = tuple[str, str, list[Any]]  # table, action, rows

_FEW_ROWS = 100
_BATCH_ROWS = 10_000
_BATCH_BYTES = 8 << 20
_TABLES = {table.name: table for table in TABLES}


def create_constraints(connection: Connection) -> None:
    nodes = [table for table in TABLES if isinstance(table, Nodes)]
    labels = (*(table.name for table in nodes), "OnomastLock", "OnomastBatch", "OnomastEntry")
    if {f"onomast_{label}_key" for label in labels} <= {row[0] for row in connection.rows(own("constraints"))}:
        return

    def create(transaction: Transaction) -> None:
        for label in labels:
            run(transaction, statement("server", "create_constraint", table=label))
        for table in nodes:
            for column in table.indexed:
                run(transaction, statement("server", "create_index", table=table.name, column=column))

    connection.write(create)
    connection.execute(own("await_indexes"))


class BatchWriter:
    """Writes only while `token` is the lock's, so a writer that has lost its connection cannot harm the next."""

    def __init__(self, connection: Connection, token: str) -> None:
        self._connection = connection
        self._token = token
        self.read = connection.read
        self.each = connection.each
        self.scan = connection.scan

    def apply(self, changes: "Changes") -> None:
        count = 0
        for count, steps in enumerate(_batches(changes, self._is_empty), 1):
            self._execute("stage_batch", key=count, steps=zlib.compress(msgspec.msgpack.encode(steps), 1))
        if count:
            self._execute("commit_batches")
            self.finish()

    def finish(self) -> None:
        """Apply what is committed, and drop what is not."""
        committed = any(row[0] for row in self._execute("progress"))
        for (key,) in self._execute("batches"):
            self._write(partial(_take, key=key, apply=committed))
        if committed:
            self._execute("batches_done")

    def _is_empty(self, table: Table) -> bool:
        return not self._connection.rows(about(table, "server", "any_edge" if isinstance(table, Edges) else "any_of"))

    def _execute(self, name: str, **parameters: object) -> list[Row]:
        return self._write(lambda transaction: run(transaction, own(name), **parameters))

    def _write(self, work: Callable[[Transaction], Result]) -> Result:
        def fenced(transaction: Transaction) -> Result:
            if run(transaction, own("fence"))[0][0] != self._token:
                raise StoreBusyError(f"{self._connection.uri}: another writer has taken over. Run again when it ends.")
            return work(transaction)

        return self._connection.write(fenced)


def _take(transaction: Transaction, key: int, apply: bool) -> None:
    """A batch goes in the transaction that applies it, so a retry cannot apply it twice."""
    for (packed,) in run(transaction, own("take_batch"), key=key):
        for name, action, rows in msgspec.msgpack.decode(zlib.decompress(packed), type=list[Step]) if apply else ():
            run(transaction, _statement(_TABLES[name], action), rows=rows)


def _batches(changes: "Changes", is_empty: Callable[[Table], bool]) -> Iterator[list[Step]]:
    from ..columns import rows_of

    steps: list[Step] = []
    rows = size = 0
    for table, action, spool in changes.steps():
        if (action != "put" or isinstance(table, Nodes)) and spool.count > _FEW_ROWS and is_empty(table):
            # There is nothing to cut, and no node to look for before it is made.
            if action != "put":
                continue
            action = "create"
        for piece in spool.pieces():
            stride = max(1, min(_BATCH_ROWS, piece.num_rows * _BATCH_BYTES // max(piece.nbytes, 1)))
            for start in range(0, piece.num_rows, stride):
                part = piece.slice(start, stride)
                if steps and (rows + part.num_rows > _BATCH_ROWS or size + part.nbytes > _BATCH_BYTES):
                    yield steps
                    steps, rows, size = [], 0, 0
                steps.append((table.name, action, rows_of(part)))
                rows += part.num_rows
                size += part.nbytes
    if steps:
        yield steps


def _statement(table: Table, action: str) -> str:
    columns = list(enumerate(table.columns))
    if isinstance(table, Edges):
        return about(table, "server", "put_edges" if action == "put" else action, properties=_properties(columns[2:]))
    if action == "create":
        return about(table, "server", "create_nodes", properties=_properties(columns))
    assignments = ", ".join(f"n.{name} = row[{place}]" for place, name in columns[1:])
    return about(table, "server", "put_nodes", assignments=assignments)


def _properties(columns: list[tuple[int, str]]) -> str:
    return ", ".join(f"{name}: row[{place}]" for place, name in columns)
