"""The journal beside the embedded graph. SQLite makes it durable, and safe for several processes."""

import os
import sqlite3
import uuid
import zlib
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ...ontology.errors import StoreDamagedError, StoreError
from ..checksums import stamp, verify_size
from ..durable import sync
from ..tables import Row

# SQLite's errors that are the fault of the machine, or of the moment, and not of the file.
_CIRCUMSTANCES = ("BUSY", "LOCKED", "FULL", "IOERR", "READONLY", "CANTOPEN", "PERM", "NOMEM")


class FileJournal:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.place = str(path)
        # The first release made the file with the first entry, so in its stores a missing file may be no loss.
        self.must_exist = False
        self._verified: object = None

    def entries(self, topic: str, after: int = 0) -> list[str]:
        rows = self._rows("SELECT * FROM entries WHERE topic = ? AND number > ? ORDER BY number", topic, after)
        return list(self._checked(rows, {topic: max(after, 0)}))

    def topics(self) -> list[str]:
        return list(self.lengths())

    def lengths(self) -> dict[str, int]:
        return dict(self._rows("SELECT topic, max(number) FROM entries GROUP BY topic ORDER BY topic"))

    def append(self, topic: str, number: int, *entries: str) -> bool:
        self.prepare()
        rows = [(topic, place, entry, _checksum(topic, place, entry)) for place, entry in enumerate(entries, number)]
        with self._connected() as database:
            database.execute("BEGIN IMMEDIATE")
            count = database.executemany("INSERT OR IGNORE INTO entries VALUES (?, ?, ?, ?)", rows).rowcount
            database.execute("COMMIT" if count == len(rows) else "ROLLBACK")
        self._verified = stamp(self.path.stat())
        return count == len(rows)

    def verify(self) -> None:
        """Read all of the file, unless it has not changed since that was done."""
        if not self._is_there() or (found := stamp(self.path.stat())) == self._verified:
            return
        with self._connected() as database:
            if database.execute("PRAGMA integrity_check(1)").fetchall() != [("ok",)]:
                raise StoreDamagedError(self.path, "garbled")
            for _ in self._checked(database.execute("SELECT * FROM entries ORDER BY topic, number"), {}):
                pass
        self._verified = found

    def prepare(self) -> None:
        """Before a write: make the file if there is none yet, and give checksums to the first release's entries."""
        if not self._is_there():
            self._create()
        self.verify()
        with self._connected() as database:
            if not _has_checksums(database):
                database.execute("BEGIN IMMEDIATE")
                if not _has_checksums(database):
                    database.create_function("checksum_of", 3, _checksum)
                    database.execute("ALTER TABLE entries ADD COLUMN checksum")
                    database.execute("UPDATE entries SET checksum = checksum_of(topic, number, entry)")
                database.execute("COMMIT")

    def copy_to(self, path: Path) -> None:
        """Copy a consistent snapshot of the journal, even while others add to it."""
        with self._connected() as database, _aside(path) as partial:
            with closing(sqlite3.connect(partial)) as copy:
                database.backup(copy)
            sync(partial)
            partial.replace(path)

    def _create(self) -> None:
        """Create the file and its table in one step, so that an empty file always means damage."""
        with self._explained(), _aside(self.path) as partial:
            with closing(sqlite3.connect(partial)) as database:
                database.execute("CREATE TABLE entries (topic, number, entry, checksum, PRIMARY KEY (topic, number))")
            try:
                # Unlike a renaming, this cannot replace a journal that someone else has just made.
                os.link(partial, self.path)
            except OSError:
                if not self.path.exists():
                    partial.replace(self.path)

    def _is_there(self) -> bool:
        if not self.must_exist and not self.path.exists():
            return False
        verify_size(self.path, 1)
        self.must_exist = True
        return True

    def _rows(self, query: str, *parameters: object) -> list[Row]:
        if not self._is_there():
            return []
        with self._connected() as database:
            return database.execute(query, parameters).fetchall()

    def _checked(self, rows: Iterable[Row], reached: dict[str, int]) -> Iterator[str]:
        for topic, number, entry, *checksum in rows:
            reached[topic] = expected = reached.get(topic, 0) + 1
            if number != expected:
                raise StoreDamagedError(self.path, f"entry {expected} of {topic!r} is missing")
            if not isinstance(entry, str) or checksum not in ([], [_checksum(topic, number, entry)]):
                raise StoreDamagedError(self.path, f"entry {number} of {topic!r} is garbled")
            yield entry

    @contextmanager
    def _connected(self) -> Generator[sqlite3.Connection]:
        # In this mode SQLite does not make a new file in place of a lost one.
        address = f"{self.path.as_uri()}?mode=rw"
        with self._explained(), closing(sqlite3.connect(address, 30, isolation_level=None, uri=True)) as database:
            database.execute("PRAGMA synchronous = EXTRA")
            yield database

    @contextmanager
    def _explained(self) -> Generator[None]:
        try:
            yield
        except (sqlite3.Error, UnicodeDecodeError) as error:
            if getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_").startswith(_CIRCUMSTANCES):
                remedy = "Check the free space and permissions, and try again."
                raise StoreError(f"{self.path}: {error}. {remedy}") from error
            # SQLite's own words may quote an entry, and entries hold secrets.
            raise StoreDamagedError(self.path, "garbled or cut short") from error


def _checksum(topic: str, number: int, entry: str) -> int:
    return zlib.crc32(f"{topic} {number} {entry}".encode())


def _has_checksums(database: sqlite3.Connection) -> bool:
    return len(database.execute("PRAGMA table_info(entries)").fetchall()) > 3


@contextmanager
def _aside(path: Path) -> Generator[Path]:
    """An empty file that is to become `path`. Only its owner may read it, because it holds password hashes."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.partial")
    partial.touch(mode=0o600)
    try:
        yield partial
    finally:
        partial.unlink(missing_ok=True)
    sync(path.parent)
