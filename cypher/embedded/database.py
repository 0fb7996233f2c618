"""One open Ladybug database file, which implements the `Graph` interface."""

import os
import re
import threading
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import ladybug

from ...ontology.errors import StoreError
from ..address_limit import address_limit
from ..graph import LARGE_PAGE, PAGE, about, batched, for_many, query_text, statement
from ..schema import TABLES
from ..tables import Edges, Key, Nodes, Row, Table
from .blob_file import BlobFile, is_long
from .generations import Extent, read_extent
from .node_bitmap import bitmap, bitmap_query

if TYPE_CHECKING:
    from ..columns import Columnar

_BUFFER_MB = 1024
# Ladybug reserves address space for the largest size that a file may reach. Its default of 8 TB is slow to open, and
# runs out after a few files.
_ROOM_TO_READ = 1 << 32
_ROOM_TO_WRITE = 1 << 38
# Under `ulimit -v`, a file's room and its buffer each get this share. Two files are open at times, and Arrow and the
# threads reserve addresses too.
_SHARES_OF_LIMIT = 8
_FULL_DISK = re.compile("No space left|File too large|quota exceeded|Cannot write to file", re.IGNORECASE)
# Following edges from one key takes about as long as scanning this much of the file.
_BYTES_PER_LOOKUP = 500_000
_FEW_KEYS = 8
# From here on, a result is quicker to take as columns, though Arrow has to be imported for it.
_MANY_ROWS = 1000


class Database:
    def __init__(self, path: Path, extending: Extent | None = None) -> None:
        """Open a finished generation to read, or with `extending` a draft that appends to that blob file."""
        self.path = path
        self._writable = extending is not None
        self._connections: list[ladybug.Connection] = []
        self._last_bitmap: tuple[str, list[Key], list[int]] | None = None
        self._tables: set[str] = set()
        self.extent = extending or read_extent(path)
        self.blobs = BlobFile(path.parent, self.extent, writable=self._writable)
        try:
            self._open()
        except BaseException:
            self.blobs.close()
            raise

    def _open(self) -> None:
        self._threads = threading.local()
        size = self._size = self.path.stat().st_size if self.path.exists() else 0
        self._buffer = _buffer_bytes(size)
        least = _ROOM_TO_WRITE if self._writable else _ROOM_TO_READ
        room = max(least, 4 << size.bit_length(), 2 << self._buffer.bit_length())
        if limit := address_limit():
            # It must be a power of two, and hold the file.
            share = 1 << (limit // _SHARES_OF_LIMIT).bit_length() - 1
            room = min(room, max(share, 1 << (size + size // 4 * self._writable).bit_length()))
        try:
            self._database = ladybug.Database(
                self.path, read_only=not self._writable, buffer_pool_size=self._buffer, max_db_size=room
            )
        except RuntimeError as error:
            raise self._failure(error) from error

    def close(self) -> None:
        self._shut()
        self.blobs.close()

    def _shut(self) -> None:
        while self._connections:
            self._connections.pop().close()
        self._database.close()

    def empty_buffer(self) -> None:
        """Close and reopen the file, as Ladybug frees memory only on closing. No other thread may be reading."""
        self._shut()
        self._open()

    @contextmanager
    def result(self, text: str, /, **parameters: object) -> Generator[ladybug.QueryResult]:
        """Run a statement on a new connection.

        A connection that stayed open would keep the statement's plan and the memory that it used.
        """
        try:
            with ladybug.Connection(self._database) as connection, _executed(connection, text, parameters) as result:
                yield result
        except RuntimeError as error:
            raise self._failure(error) from error

    def connect(self) -> ladybug.Connection:
        """A connection that the caller closes."""
        return ladybug.Connection(self._database)

    def rows(self, text: str, /, **parameters: object) -> list[Row]:
        with self.result(text, **parameters) as result:
            return self._all(result)

    def quick(self, text: str, /, **parameters: object) -> list[Row]:
        """Run a small, frequent statement on this thread's open connection, where it is planned only once."""
        try:
            if not hasattr(self._threads, "connection"):
                self._threads.connection = ladybug.Connection(self._database, num_threads=1)
                self._connections.append(self._threads.connection)
            with _executed(self._threads.connection, text, parameters) as result:
                return self._all(result)
        except RuntimeError as error:
            raise self._failure(error) from error

    def _all(self, result: ladybug.QueryResult) -> list[Row]:
        if result.get_num_tuples() >= _MANY_ROWS:
            return self._rows_of(result.get_as_arrow(LARGE_PAGE))
        rows = cast(list[list[Any]], result.get_all())
        return self._filled(result.get_column_names(), list(zip(*rows, strict=True))) if rows else []

    def _rows_of(self, table: "Columnar") -> list[Row]:
        return self._filled(table.column_names, [column.to_pylist() for column in table.columns])

    def _filled(self, names: Sequence[str], columns: Sequence[Sequence[Any]]) -> list[Row]:
        named = zip(names, columns, strict=True)
        return list(zip(*(self.blobs.fetch(each) if is_long(name) else each for name, each in named), strict=True))

    def read(self, query: str, /, **parameters: object) -> list[Row]:
        return self.rows(query_text(query), **parameters)

    def each(self, query: str, keys: Sequence[Key], /, **parameters: object) -> list[Row]:
        text = query_text(query)
        hops = text.count("-[")
        # For a second hop Ladybug always scans, so then one query for all keys is quicker however few they are.
        if hops < 2 and (len(keys) <= _FEW_KEYS or (hops and len(keys) * _BYTES_PER_LOOKUP < self._file_size())):
            return [row for key in keys for row in self.quick(text, key=key, **parameters)]
        rows: list[Row] = []
        for batch in batched(keys, LARGE_PAGE):
            if hops:
                text, table = bitmap_query(query)
                if any(marked := self._cached_bitmap(table, batch)):
                    rows += self.rows(text, bitmap=marked, **parameters)
            else:
                rows += self._for_keys(for_many(query), batch, **parameters)
        return rows

    def _file_size(self) -> int:
        # A published file is still read after a later writer has deleted it.
        return self.path.stat().st_size if self._writable else self._size

    def _for_keys(self, text: str, keys: Sequence[Key], /, **parameters: object) -> list[Row]:
        """Run a query on `$keys`. They are passed as one string if possible, which is far quicker than a list."""
        if isinstance(keys[0], str) and (joined := "\n".join(map(str, keys))).count("\n") == len(keys) - 1:
            return self.rows(text.replace("$keys", query_text("split_keys", "embedded")), keys=joined, **parameters)
        return self.rows(text, keys=keys, **parameters)

    def bitmap(self, table: str, keys: Iterable[Key]) -> list[int]:
        """Make the bitmap of the nodes with these keys; see node_bitmap.py."""
        places = statement("embedded", "places", table=table)
        found = (row[0] for batch in batched(keys, LARGE_PAGE) for row in self._for_keys(places, batch))
        return bitmap(found, self.count(table))

    def _cached_bitmap(self, table: str, keys: list[Key]) -> list[int]:
        """Like `bitmap`, but reuse the last one, since several queries in a row often have the same keys."""
        last = self._last_bitmap
        if last is None or last[:2] != (table, keys):
            last = self._last_bitmap = table, keys, self.bitmap(table, keys)
        return last[2]

    def forget_bitmap(self) -> None:
        """Drop the cached bitmap. A write must call this, since it may add nodes."""
        self._last_bitmap = None

    def count(self, table: str) -> int:
        """Return the number of offsets in a table of nodes, including those of removed nodes."""
        ((last,),) = self.rows(statement("embedded", "last_place", table=table))
        return 0 if last is None else last + 1

    def has(self, table: Nodes) -> bool:
        return table.name in self._table_names() and bool(self.quick(about(table, "embedded", "any_node")))

    def _table_names(self) -> set[str]:
        if self._writable or not self._tables:
            self._tables = {row[0] for row in self.rows(statement("embedded", "tables"))}
        return self._tables

    def scan(self, table: Table) -> Iterator[list[Row]]:
        for piece in self.pieces(table, "edges_between" if isinstance(table, Edges) else "nodes_between"):
            for first in range(0, piece.num_rows, PAGE):
                yield self._rows_of(piece.slice(first, PAGE))

    def pieces(self, table: Table, name: str, marked: str = "", **parameters: object) -> Iterator["Columnar"]:
        """Run a statement on one range of node offsets at a time, since Ladybug holds a whole result in memory."""
        text = about(table, "embedded", name, marked=marked)
        stride = LARGE_PAGE // 4 if isinstance(table, Edges) else LARGE_PAGE
        for first in range(0, self.count((table.start if isinstance(table, Edges) else table).name), stride):
            with self.result(text, first=first, last=first + stride - 1, **parameters) as result:
                piece: Columnar = result.get_as_arrow(LARGE_PAGE)
            yield piece

    def lacks_tables(self) -> bool:
        """Whether the file is from before a table was added to the schema."""
        found = self._table_names()
        return any(table.name not in found for table in TABLES)

    def _failure(self, error: RuntimeError) -> StoreError:
        cause = " ".join(str(error).split())
        limit = address_limit()
        if self._writable and _FULL_DISK.search(cause):
            # Ladybug says that its transaction was committed, but that was into a draft, which is dropped.
            cause = "the new generation cannot be written, because the disk is full or a limit is reached"
            remedy = "The store is as it was. Check the free space, and run again."
        elif limit and re.search("buffer manager|bad_alloc|temporarily unavailable", cause, re.IGNORECASE):
            remedy = f"This process may use only {limit >> 20:,} MB of addresses. Raise `ulimit -v`, and run again."
        elif "buffer manager" in cause.lower():
            remedy = f"Set ONOMAST_BUFFER_MB above {self._buffer >> 20}, and run again."
        else:
            remedy = "Check the free space and permissions, and run again; if it fails again, run `onomast check`."
        return StoreError(f"{self.path}: {cause.rstrip('.')}. {remedy}")


def _executed(connection: ladybug.Connection, text: str, parameters: dict[str, object]) -> ladybug.QueryResult:
    return cast(ladybug.QueryResult, connection.execute(text, parameters))


def _buffer_bytes(file_size: int) -> int:
    """Joins and copies need room for a whole column, so a large file needs a larger buffer."""
    usual = max(_BUFFER_MB, file_size // 3 >> 20)
    if limit := address_limit():
        usual = max(min(usual, limit // _SHARES_OF_LIMIT >> 20), 128)
    setting = os.environ.get("ONOMAST_BUFFER_MB") or str(usual)
    if not setting.isdecimal() or int(setting) < 128:
        raise StoreError(f"ONOMAST_BUFFER_MB is {setting!r}. Give a number of megabytes, 128 or more.")
    return int(setting) << 20
