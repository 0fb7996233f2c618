"""The embedded graph as generations of one file.

Ladybug gives wrong answers from a file that is being written. So a writer works on a private copy and then
switches a pointer, and readers only ever open finished files.
"""

import os
import threading
from collections.abc import Generator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ...ontology.errors import StoreBusyError, StoreError
from ..durable import replace_text, sync
from ..graph import Graph, Writer
from .database import Database
from .draft import Draft, Nothing
from .journal import FileJournal
from .texts import read_extent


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
        """A generation that is being read stays open until its last reader ends."""
        with self._guard:
            self._latest = None
            self._close_unused()

    @contextmanager
    def reading(self, *, steady: bool = True) -> Generator[Graph]:
        with self._guard:
            if database := self._open_current():
                self._readers[database] += 1
        if database is None:
            yield Nothing()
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
        with self._lock(holder), ExitStack() as held:
            published = held.enter_context(self.reading())
            current = self._current()
            path = self._folder / f"{int(Path(current or '0').stem) + 1:06}.lbug"
            self._keep_only(current, self._previous(current))

            def release() -> None:
                held.close()
                self.close()

            draft = Draft(published, path, release)
            try:
                try:
                    if isinstance(published, Database) and published.lacks_tables():
                        draft.open()
                    yield draft
                    written = draft.commit()
                finally:
                    draft.close()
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
            # Every request asks this, so it does without a file object's further system calls.
            descriptor = os.open(self._pointer, os.O_RDONLY)
            try:
                return os.read(descriptor, 256).decode().strip()
            finally:
                os.close(descriptor)
        except FileNotFoundError:
            # The first generation is empty, so a later one without a pointer is data that must not be swept.
            if any(path.name != "000001.lbug" for path in self._folder.glob("*.lbug")):
                raise StoreError(f"{self._pointer} is missing. Write the newest .lbug file's name into it.") from None
            return ""

    @staticmethod
    def _previous(current: str) -> str:
        return f"{int(Path(current).stem) - 1:06}.lbug" if current else ""

    def _keep_only(self, *names: str) -> None:
        kept = [self._folder / name for name in names if name]
        kept += [each for path in kept for each in (path.with_suffix(".json"), self._folder / read_extent(path).file)]
        for path in self._folder.glob("[0-9]*"):
            if path not in kept:
                # Windows refuses while a reader has the file open; a later run gets it.
                with suppress(OSError):
                    path.unlink()

    def _open_current(self) -> Database | None:
        while (name := self._current()) and not (self._latest and self._latest.path.name == name):
            try:
                self._latest = Database(self._folder / name)
            except (StoreError, FileNotFoundError):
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
