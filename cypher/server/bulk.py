"""Neo4j's schema and bulk loading.

A national file does not fit in one transaction. So its batches are first stored in the database, then committed by
one small write, and then applied one by one. After a crash, uncommitted batches are dropped and committed ones
are finished by whoever opens the store next. A batch that is too much for the server's memory is applied in parts.
"""

import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeVar

import msgspec
from neo4j.exceptions import Neo4jError

from ...ontology.errors import StoreBusyError, StoreError
from .. import format1
from ..graph import about, statement
from ..schema import TABLES
from ..tables import Edges, Nodes, Row, Table
from .connection import Connection, MemoryLimitError, Transaction, memory_setting, own, run

if TYPE_CHECKING:
    from ..changes import Changes

Result = TypeVar("Result")
Step = tuple[str, str, list[Any]]  # table, action, rows

_FEW_ROWS = 100
_BATCH_ROWS = 10_000
_ROWS_TO_REPLAN = 10_000
_BATCH_BYTES = 8 << 20
# The names by which batches know their tables. A killed run of release 0.1 may have left batches of its own.
_NAMES = {table: f"2 {table.id}" for table in TABLES} | {t: t.name for t in format1.TABLES}
_TABLES = {name: table for table, name in _NAMES.items()}


def create_constraints(connection: Connection) -> None:
    nodes = [table for table in TABLES if isinstance(table, Nodes)]
    labels = (*(table.name for table in nodes), "OnomastLock", "OnomastBatch", "OnomastEntry")
    present = {row[0] for row in connection.rows(own("constraints"))}
    if f"onomast_{format1.STATE.name}_key" in present and not connection.has(format1.STATE):
        connection.write(lambda transaction: _drop_format_1(transaction, labels))
    if {f"onomast_{label}_key" for label in labels} <= present:
        return

    def create(transaction: Transaction) -> None:
        for label in labels:
            run(transaction, statement("server", "create_constraint", table=label))
        for table in nodes:
            for column in table.indexed:
                run(transaction, statement("server", "create_index", table=table.name, column=column))

    connection.write(create)
    connection.execute(own("await_indexes"))


def _drop_format_1(transaction: Transaction, kept_labels: Sequence[str]) -> None:
    """Drop the indexes and constraints of converted tables, or Neo4j would go on listing their labels."""
    for table in (each for each in format1.TABLES if isinstance(each, Nodes)):
        for column in table.indexed:
            run(transaction, about(table, "server", "drop_index", column=column))
        if table.name not in kept_labels:
            run(transaction, about(table, "server", "drop_constraint"))


class BatchWriter:
    """Neo4j's `Writer`.

    Each transaction first checks that `token` still holds the write lock, so a writer that has lost its connection
    cannot harm the next.
    """

    def __init__(self, connection: Connection, token: str) -> None:
        self._connection = connection
        self._token = token
        self._rows_at_once = _BATCH_ROWS
        self.read = connection.read
        self.each = connection.each
        self.scan = connection.scan
        self.has = connection.has

    def apply(self, changes: "Changes") -> None:
        self._commit(chain(self._clearing(changes.cleared()), self._steps(changes, changes.cleared())))

    def supersede(self, old: Sequence[Table], changes: "Changes") -> None:
        """Replace the old tables. The last one is removed last, so that until then others see an unfinished upgrade."""
        *tables, last = old
        self._commit(chain(self._clearing(tables[::-1]), self._steps(changes, TABLES), self._clearing([last])))

    def _clearing(self, tables: Iterable[Table]) -> Iterator[tuple[Step, int]]:
        """Yield steps that empty these tables a page of keys at a time, as a whole table would not fit in a
        transaction.
        """
        for table in filter(self._connection.has, tables):
            nodes, action = (table.start, "cut_from") if isinstance(table, Edges) else (table, "remove")
            for keys in self._connection.scan(Nodes(nodes.name, {"key": str})):
                yield (_NAMES[table], action, keys), 0

    def _steps(self, changes: "Changes", cleared: Sequence[Table]) -> Iterator[tuple[Step, int]]:
        """Yield the changes as steps, each with its approximate size in bytes."""
        from ..columns import rows_of

        for table, action, spool in changes.steps():
            if table in cleared or (spool.count > _FEW_ROWS and not self._connection.has(table)):
                # There is nothing to take away, and no node to look for before it is made.
                if action != "put":
                    continue
                action = "create" if isinstance(table, Nodes) else action
            for piece in spool.pieces():
                stride = max(1, min(_BATCH_ROWS, piece.num_rows * _BATCH_BYTES // max(piece.nbytes, 1)))
                for start in range(0, piece.num_rows, stride):
                    part = piece.slice(start, stride)
                    yield (_NAMES[table], action, rows_of(part)), part.nbytes

    def _commit(self, all_steps: Iterable[tuple[Step, int]]) -> None:
        count = rows = 0
        for steps in _batches(all_steps):
            count, rows = self._stage(steps, count), rows + _row_count(steps)
        if count:
            self._execute("commit_batches")
            self.finish()
        if rows > _ROWS_TO_REPLAN:
            self._refresh_statistics()

    def _refresh_statistics(self) -> None:
        """Neo4j samples its indexes some seconds after a write.

        Until then it takes a newly filled index for an empty one, and plans queries that scan all of it for each key.
        """
        # It needs an administrator's rights. Without them, the next queries may only be slow.
        with suppress(StoreError):
            self._connection.execute(own("refresh_statistics"))

    def _stage(self, steps: list[Step], count: int) -> int:
        """Store the steps after `count` other batches, as one batch if they fit. Return the new count."""
        packed, rows = zlib.compress(msgspec.msgpack.encode(steps), 1), _row_count(steps)
        try:
            self._write(lambda each: run(each, own("stage_batch"), key=count + 1, steps=packed), divisible=rows > 1)
        except MemoryLimitError:
            if rows == 1:
                raise
            return self._stage(_part(steps, rows // 2, rows), self._stage(_part(steps, 0, rows // 2), count))
        return count + 1

    def finish(self) -> None:
        """Apply what is committed, and drop what is not."""
        committed = any(row[0] for row in self._execute("progress"))
        for (key,) in self._execute("batches"):
            if committed:
                self._apply_batch(key)
            else:
                self._execute("drop_batch", key=key)
        if committed:
            self._execute("batches_done")

    def _apply_batch(self, key: int) -> None:
        left: int | None = None
        try:
            ((packed,),) = self._execute("batch", key=key)
            steps = msgspec.msgpack.decode(zlib.decompress(packed), type=list[Step])
            while left != 0:
                rows = min(self._rows_at_once, left or _row_count(steps))
                try:
                    left = self._write(partial(_take, key=key, steps=steps, most=rows), divisible=rows > 1)
                except MemoryLimitError:
                    if rows == 1:
                        raise
                    self._rows_at_once = rows // 2
                else:
                    # Raise the number again slowly: the rows that did not fit may have been unusually long.
                    self._rows_at_once += self._rows_at_once // 8 + 1
        except MemoryLimitError as error:
            outcome = (
                "the last load or other write is committed and nothing is lost, but Neo4j has too little memory to "
                "finish it, even a row at a time. The next command finishes it once there is enough"
            )
            raise MemoryLimitError(error.uri, error.setting, outcome) from error

    def _execute(self, name: str, **parameters: object) -> list[Row]:
        return self._write(lambda transaction: run(transaction, own(name), **parameters))

    def _write(self, work: Callable[[Transaction], Result], *, divisible: bool = False) -> Result:
        def fenced(transaction: Transaction) -> Result:
            if run(transaction, own("fence"))[0][0] != self._token:
                raise StoreBusyError(f"{self._connection.uri}: another writer has taken over. Run again when it ends.")
            try:
                return work(transaction)
            except Neo4jError as error:
                # The driver would try the same work again for many seconds, when half of it may do at once.
                if divisible and (setting := memory_setting(error)):
                    raise MemoryLimitError(self._connection.uri, setting) from error
                raise

        return self._connection.write(fenced)


def _take(transaction: Transaction, key: int, steps: list[Step], most: int) -> int:
    """Apply up to `most` of a batch's next rows, and return how many are left.

    The same transaction records the progress or deletes the batch, so a retry cannot apply a row twice.
    """
    for (done,) in run(transaction, own("advance_batch"), key=key, rows=most):
        for name, action, rows in _part(steps, done, done + most):
            run(transaction, _statement(_TABLES[name], action), rows=rows)
        if (left := _row_count(steps) - done - most) > 0:
            return left
        run(transaction, own("drop_batch"), key=key)
    return 0


def _row_count(steps: list[Step]) -> int:
    return sum(len(rows) for _, _, rows in steps)


def _part(steps: list[Step], start: int, stop: int) -> list[Step]:
    """The steps with only these rows, which are counted through all of them."""
    part: list[Step] = []
    for name, action, rows in steps:
        if taken := rows[max(start, 0) : max(stop, 0)]:
            part.append((name, action, taken))
        start, stop = start - len(rows), stop - len(rows)
    return part


def _batches(all_steps: Iterable[tuple[Step, int]]) -> Iterator[list[Step]]:
    steps: list[Step] = []
    rows = size = 0
    for step, bytes_ in all_steps:
        if steps and (rows + len(step[2]) > _BATCH_ROWS or size + bytes_ > _BATCH_BYTES):
            yield steps
            steps, rows, size = [], 0, 0
        steps.append(step)
        rows += len(step[2])
        size += bytes_
    if steps:
        yield steps


def _statement(table: Table, action: str) -> str:
    columns = list(enumerate(table.columns))
    if isinstance(table, Edges):
        return about(table, "server", "put_edges" if action == "put" else action, properties=_properties(columns[2:]))
    if action == "remove":
        return about(table, "server", action)
    if action == "create":
        return about(table, "server", "create_nodes", properties=_properties(columns))
    assignments = ", ".join(f"n.{name} = row[{place}]" for place, name in columns[1:])
    return about(table, "server", "put_nodes", assignments=assignments)


def _properties(columns: list[tuple[int, str]]) -> str:
    return ", ".join(f"{name}: row[{place}]" for place, name in columns)
