"""The embedded graph as generations of one file.

Ladybug gives wrong answers from a file that is being written. So a writer works on a private copy and then
switches a pointer, and readers only ever open finished files.
"""

import shutil
import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout

from ...ontology.errors import StoreBusyError, StoreError
from ..durable import replace_text, sync
from ..graph import Graph, Key, Row, Writer
from ..schema import Table
from .database import Database
from .journal import FileJournal

if TYPE_CHECKING:
    from ..changes import Changes


class _Nothing:
    """The graph before its first generation."""

    def read(self, query: str, /, **parameters: object) -> list[Row]:
        return []

    def each(self, query: str, keys: Sequence[Key], /, **parameters: object) -> list[Row]:
        return []

    def scan(self, table: Table) -> Iterator[list[Row]]:
        return iter(())


class _Draft:
    """The next generation. It is copied only when there is something to write."""

    def __init__(self, published: Graph, path: Path) -> None:
        self._graph = published
        self._path = path
        self._copy: Database | None = None

    def read(self, query: str, /, **parameters: object) -> list[Row]:
        return self._graph.read(query, **parameters)

    def each(self, query: str, keys: Sequence[Key], /, **parameters: object) -> list[Row]:
        return self._graph.each(query, keys, **parameters)

    def scan(self, table: Table) -> Iterator[list[Row]]:
        return self._graph.scan(table)

    def apply(self, changes: "Changes") -> None:
        from . import bulk

        bulk.apply(self.open(), changes)

    def open(self) -> Database:
        from . import bulk

        if self._copy is None:
            if isinstance(self._graph, Database):
                shutil.copyfile(self._graph.path, self._path)
            self._graph = self._copy = Database(self._path, writable=True)
            bulk.create_tables(self._copy)
        return self._copy

    def close(self) -> bool:
        """Whether anything was written."""
        if self._copy:
            self._copy.close()
        return self._copy is not None


class EmbeddedEngine:
    def __init__(self, store: Path) -> None:
        self._store = store
        self._folder = store / "graph"
        self._pointer = self._folder / "current"
        self._guard = threading.Lock()
        self._readers: dict[Database, int] = {}
        self._latest: Database | None = None
        self.journal = FileJournal(store / "journal.sqlite")

    def close(self) -> None:
        with self._guard:
            self._latest = None
            self._close_unused()

    @contextmanager
    def reading(self, *, steady: bool = True) -> Generator[Graph]:
        with self._guard:
            if database := self._open_current():
                self._readers[database] += 1
        if database is None:
            yield _Nothing()
            return
        try:
            yield database
        finally:
            with self._guard:
                self._readers[database] -= 1
                self._close_unused()

    @contextmanager
    def writing(self, holder: str) -> Generator[Writer]:
        self._folder.mkdir(parents=True, exist_ok=True)
        with self._lock(holder), self.reading() as published:
            current = self._current()
            path = self._folder / f"{int(Path(current or '0').stem) + 1:06}.lbug"
            self._keep_only(current, self._previous(current))
            draft = _Draft(published, path)
            try:
                try:
                    if isinstance(published, Database) and published.lacks_tables():
                        draft.open()
                    yield draft
                finally:
                    written = draft.close()
                if written:
                    self._publish(path)
            finally:
                current = self._current()
                self._keep_only(current, self._previous(current))

    def _publish(self, path: Path) -> None:
        sync(path)
        check = Database(path)
        try:
            if not check.each("state", ["StoreState"]):
                raise StoreError(f"{path}: the new generation does not read back. Check the disk, and run again.")
            replace_text(self._pointer, path.name)
        except BaseException:
            check.close()
            raise
        with self._guard:
            self._latest, self._readers[check] = check, 0
            self._close_unused()

    @contextmanager
    def _lock(self, holder: str) -> Generator[None]:
        lock = FileLock(self._folder / "writer.lock")
        note = self._folder / "writer.txt"
        try:
            lock.acquire(timeout=0.5)
        except Timeout:
            who = "another writer"
            with suppress(OSError):
                who = note.read_text(encoding="utf-8") or who
            raise StoreBusyError(f"{self._store}: the store is held by {who}. Run again when that ends.") from None
        try:
            note.write_text(holder, encoding="utf-8")
            yield
        finally:
            note.unlink(missing_ok=True)
            lock.release()

    def _current(self) -> str:
        try:
            return self._pointer.read_text(encoding="utf-8").strip()
        except FileNotFoundError:
            # The first generation is empty, so a later one without a pointer is data that must not be swept.
            if any(path.name != "000001.lbug" for path in self._folder.glob("*.lbug")):
                raise StoreError(f"{self._pointer} is missing. Write the newest .lbug file's name into it.") from None
            return ""

    @staticmethod
    def _previous(current: str) -> str:
        return f"{int(Path(current).stem) - 1:06}.lbug" if current else ""

    def _keep_only(self, *names: str) -> None:
        for path in self._folder.glob("*.lbug*"):
            if path.name not in names:
                # Windows refuses while a reader has the file open; a later run gets it.
                with suppress(OSError):
                    path.unlink()

    def _open_current(self) -> Database | None:
        while (name := self._current()) and not (self._latest and self._latest.path.name == name):
            try:
                self._latest = Database(self._folder / name)
            except StoreError:
                if self._current() == name:
                    raise
            else:
                self._readers[self._latest] = 0
        return self._latest

    def _close_unused(self) -> None:
        for database, readers in list(self._readers.items()):
            if not readers and database is not self._latest:
                del self._readers[database]
                database.close()
