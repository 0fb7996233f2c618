"""The journal beside the embedded graph. SQLite makes it durable, and safe for several processes."""

import sqlite3
from collections.abc import Generator
from contextlib import closing, contextmanager
from pathlib import Path

from ...ontology.errors import StoreError


class FileJournal:
    def __init__(self, path: Path) -> None:
        self._path = path

    def entries(self, topic: str, after: int = 0) -> list[str]:
        return self._column("SELECT entry FROM entries WHERE topic = ? AND number > ? ORDER BY number", topic, after)

    def topics(self) -> list[str]:
        return self._column("SELECT DISTINCT topic FROM entries ORDER BY topic")

    def append(self, topic: str, number: int, *entries: str) -> bool:
        # It holds password hashes.
        self._path.touch(mode=0o600)
        with self._connected() as database:
            rows = [(topic, place, entry) for place, entry in enumerate(entries, number)]
            database.execute("BEGIN IMMEDIATE")
            added = database.executemany("INSERT OR IGNORE INTO entries VALUES (?, ?, ?)", rows).rowcount == len(rows)
            database.execute("COMMIT" if added else "ROLLBACK")
            return added

    def _column(self, query: str, *parameters: object) -> list[str]:
        if not self._path.exists():
            return []
        with self._connected() as database:
            return [row[0] for row in database.execute(query, parameters)]

    @contextmanager
    def _connected(self) -> Generator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self._path, timeout=30, isolation_level=None)) as database:
                database.execute("PRAGMA synchronous = EXTRA")
                database.execute(
                    "CREATE TABLE IF NOT EXISTS entries (topic, number, entry, PRIMARY KEY (topic, number))"
                )
                yield database
        except sqlite3.Error as error:
            raise StoreError(f"{self._path}: {error}. Check the free space and permissions, and try again.") from error
