"""One Ladybug file."""

import os
import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import ladybug

from ...ontology.errors import StoreError
from ..graph import PAGE, SWEEP, Key, Row, about, batched, for_many, query_text, statement
from ..schema import TABLES, Edges, Table
from .texts import Extent, Texts, read_extent

_BUFFER_MB = 1024
# Ladybug reserves address space for the largest size that a file may reach. Its default of 8 TB is slow to open, and
# runs out after a few files.
_ROOM_TO_READ = 1 << 32
_ROOM_TO_WRITE = 1 << 38
# Following edges from one key takes about as long as scanning this much of the file.
_BYTES_PER_LOOKUP = 200_000
_FEW_KEYS = 8


class Database:
    def __init__(self, path: Path, extending: Extent | None = None) -> None:
        """A finished generation to read; or one to write, which goes on from that extent of text."""
        writable = extending is not None
        self.path = path
        self._threads = threading.local()
        self._connections: list[ladybug.Connection] = []
        size = path.stat().st_size if path.exists() else 0
        room = max(
            _ROOM_TO_WRITE if writable else _ROOM_TO_READ, 4 << size.bit_length(), 2 << _buffer_bytes().bit_length()
        )
        try:
            self._database = ladybug.Database(
                path, read_only=not writable, buffer_pool_size=_buffer_bytes(), max_db_size=room
            )
        except RuntimeError as error:
            raise self._failure(error) from error
        self.texts = Texts(path.parent, extending or read_extent(path), writable=writable)
        self._few_keys = size // _BYTES_PER_LOOKUP

    def close(self) -> None:
        while self._connections:
            self._connections.pop().close()
        self._database.close()
        self.texts.close()

    @contextmanager
    def result(self, text: str, /, **parameters: object) -> Generator[ladybug.QueryResult]:
        """On a connection of its own: a connection keeps each statement's plan, and the memory that it last used."""
        try:
            with ladybug.Connection(self._database) as connection, _executed(connection, text, parameters) as result:
                yield result
        except RuntimeError as error:
            raise self._failure(error) from error

    def rows(self, text: str, /, **parameters: object) -> list[Row]:
        with self.result(text, **parameters) as result:
            return self._all(result)

    def quick(self, text: str, /, **parameters: object) -> list[Row]:
        """For a small statement that comes often: on this thread's lasting connection, it is planned only once."""
        try:
            if not hasattr(self._threads, "connection"):
                self._threads.connection = ladybug.Connection(self._database, num_threads=1)
                self._connections.append(self._threads.connection)
            with _executed(self._threads.connection, text, parameters) as result:
                return self._all(result)
        except RuntimeError as error:
            raise self._failure(error) from error

    def _all(self, result: ladybug.QueryResult) -> list[Row]:
        rows = cast(list[list[Any]], result.get_all())
        self.texts.fill(result.get_column_names(), rows)
        return list(map(tuple, rows))

    def read(self, query: str, /, **parameters: object) -> list[Row]:
        return self.rows(query_text(query), **parameters)

    def each(self, query: str, keys: Sequence[Key], /, **parameters: object) -> list[Row]:
        text = query_text(query)
        rows: list[Row] = []
        # Given a list, Ladybug finds nodes by their key but scans for their edges. For a second hop it always scans.
        if len(keys) <= {0: _FEW_KEYS, 1: max(self._few_keys, _FEW_KEYS)}.get(text.count("-["), 1):
            for key in keys:
                own = {"key": key[0], "other": key[1]} if isinstance(key, tuple) else {"key": key}
                rows += self.quick(text, **own, **parameters)
            return rows
        for sweep in batched(keys, SWEEP):
            text, values = for_many(query, sweep)
            rows += self.rows(text, keys=values, **parameters)
        return rows

    def scan(self, table: Table) -> Iterator[list[Row]]:
        """Ladybug holds a whole result in memory, so this goes by the places of the nodes in their table."""
        nodes = table.start if isinstance(table, Edges) else table
        ((count,),) = self.rows(about(nodes, "embedded", "count_nodes"))
        stride = SWEEP // 10 if isinstance(table, Edges) else SWEEP
        for first in range(0, count, stride):
            if isinstance(table, Edges):
                yield self.rows(about(table, "embedded", "edges_between"), first=first, last=first + stride - 1)
                continue
            keys = self.rows(about(table, "embedded", "keys_between"), first=first, last=first + stride - 1)
            for page in batched(keys, PAGE):
                yield self.rows(about(table, "embedded", "nodes"), keys=[row[0] for row in page])

    def lacks_tables(self) -> bool:
        """Whether the file is from before a table was added to the schema."""
        found = {row[0] for row in self.rows(statement("embedded", "tables"))}
        return any(table.name not in found for table in TABLES)

    def _failure(self, error: RuntimeError) -> StoreError:
        cause = " ".join(str(error).split())
        if "buffer manager" in cause.lower():
            remedy = f"Set ONOMAST_BUFFER_MB above {_buffer_bytes() >> 20}, and run again."
        else:
            remedy = "Check the free space and permissions, and run again; if the file is damaged, restore a backup."
        return StoreError(f"{self.path}: {cause.rstrip('.')}. {remedy}")


def _executed(connection: ladybug.Connection, text: str, parameters: dict[str, object]) -> ladybug.QueryResult:
    return cast(ladybug.QueryResult, connection.execute(text, parameters))


def _buffer_bytes() -> int:
    setting = os.environ.get("ONOMAST_BUFFER_MB") or str(_BUFFER_MB)
    if not setting.isdecimal() or int(setting) < 128:
        raise StoreError(f"ONOMAST_BUFFER_MB is {setting!r}. Give a number of megabytes, 128 or more.")
    return int(setting) << 20
