"""One Ladybug file."""

import os
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

import ladybug

from ...ontology.errors import StoreError
from ..graph import SWEEP, Key, Row, batched, for_many, query_text

_BUFFER_MB = 1024
# Ladybug reserves this much address space for each open file; its default of 8 TB runs out after a few.
_LARGEST_FILE = 1 << 40
# Following edges from one key takes about as long as scanning this much of the file.
_BYTES_PER_LOOKUP = 500_000


class Database:
    def __init__(self, path: Path, *, writable: bool = False) -> None:
        self.path = path
        self._threads = threading.local()
        self._connections: list[ladybug.Connection] = []
        try:
            self._database = ladybug.Database(
                path, read_only=not writable, buffer_pool_size=_buffer_bytes(), max_db_size=_LARGEST_FILE
            )
        except RuntimeError as error:
            raise self._failure(error) from error
        self._few_keys = path.stat().st_size // _BYTES_PER_LOOKUP

    def close(self) -> None:
        while self._connections:
            self._connections.pop().close()
        self._database.close()

    def execute(self, text: str, /, **parameters: object) -> ladybug.QueryResult:
        try:
            if not hasattr(self._threads, "connection"):
                self._threads.connection = ladybug.Connection(self._database)
                self._connections.append(self._threads.connection)
            return cast(ladybug.QueryResult, self._threads.connection.execute(text, parameters))
        except RuntimeError as error:
            raise self._failure(error) from error

    def rows(self, text: str, /, **parameters: object) -> list[Row]:
        result = self.execute(text, **parameters)
        try:
            return cast(list[Any], result.get_all())
        finally:
            result.close()

    def read(self, query: str, /, **parameters: object) -> list[Row]:
        return self.rows(query_text(query), **parameters)

    def each(self, query: str, keys: Sequence[Key], /, **parameters: object) -> list[Row]:
        text = query_text(query)
        rows: list[Row] = []
        # Given a list, Ladybug finds nodes by their key but scans for their edges.
        if len(keys) <= 1 or ("-[" in text and len(keys) <= self._few_keys):
            for key in keys:
                own = {"key": key[0], "other": key[1]} if isinstance(key, tuple) else {"key": key}
                rows += self.rows(text, **own, **parameters)
            return rows
        for sweep in batched(keys, SWEEP):
            text, values = for_many(query, sweep)
            rows += self.rows(text, keys=values, **parameters)
        return rows

    def _failure(self, error: RuntimeError) -> StoreError:
        cause = " ".join(str(error).split())
        if "buffer pool" in cause.lower():
            remedy = f"Set ONOMAST_BUFFER_MB above {_buffer_bytes() >> 20}, and run again."
        else:
            remedy = "Check the free space and permissions, and run again; if the file is damaged, restore a backup."
        return StoreError(f"{self.path}: {cause.rstrip('.')}. {remedy}")


def _buffer_bytes() -> int:
    setting = os.environ.get("ONOMAST_BUFFER_MB") or str(_BUFFER_MB)
    if not setting.isdecimal() or int(setting) < 128:
        raise StoreError(f"ONOMAST_BUFFER_MB is {setting!r}. Give a number of megabytes, 128 or more.")
    return int(setting) << 20
