"""The embedded engine. Each write makes a new version of the database file, called a generation.

Ladybug gives wrong answers from a file that is being written. So a writer works on a private copy and then switches a
pointer, and readers only ever open finished files.
"""

import threading
from collections.abc import Generator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from msgspec.structs import replace

from ...ontology.errors import StoreBusyError, StoreDamagedError, StoreError
from ..bookkeeping import STATE
from ..checksums import Checksums, stamp
from ..durable import sync
from ..graph import Graph, Writer
from ..state import verify_lengths
from .database import Database
from .draft import DraftGeneration, EmptyGraph
from .format1_check import read_through
from .generations import Extent, GraphGenerations, name_of, number_of, write_extent
from .journal import FileJournal


class EmbeddedEngine:
    database = ""

    def __init__(self, store: Path) -> None:
        self._store = store
        self._generations = GraphGenerations(store)
        self._folder = self._generations.folder
        self._guard = threading.Lock()
        self._readers: dict[Database, int] = {}
        self._latest: Database | None = None
        self._probed: object = None
        self._read_through = ""
        self.journal = FileJournal(store / "journal.sqlite")

    def close(self) -> None:
        """Close the graph. A generation that is being read stays open until its last reader ends."""
        with self._guard:
            self._latest = None
            self._close_unused()

    @contextmanager
    def reading(self, *, steady: bool = True) -> Generator[Graph]:
        with self._guard:
            if database := self._open_current():
                self._readers[database] += 1
        if database is None:
            yield EmptyGraph()
            return
        try:
            yield database
        finally:
            if database.blobs.damage:
                self._generations.suspect(database.extent)
            with self._guard:
                self._readers[database] -= 1
                self._close_unused()

    @contextmanager
    def writing(self, holder: str) -> Generator[Writer]:
        self._folder.mkdir(parents=True, exist_ok=True)
        with self.lock(holder), ExitStack() as held:
            self.verify()
            self._generations.trust()
            published = held.enter_context(self.reading())
            path = self._folder / name_of(number_of(self._generations.current()) + 1)
            self._generations.remove_old()

            def release() -> None:
                held.close()
                self.close()

            draft = DraftGeneration(published, path, release)
            try:
                try:
                    if isinstance(published, Database) and published.has(STATE) and published.lacks_tables():
                        draft.open()
                    yield draft
                    written = draft.commit()
                finally:
                    draft.close()
                if written:
                    self._publish(path, replace(written, writer=holder))
            except StoreDamagedError:
                if isinstance(published, Database):
                    self._generations.suspect(published.extent)
                raise
            finally:
                self._generations.remove_old()

    def verify(self, *, quick: bool = False) -> None:
        with self.reading() as graph:
            if not isinstance(graph, Database):
                return
            path, extent = graph.path, graph.extent
            self.journal.verify()
            verify_lengths(self.journal, extent.journal)
            try:
                if quick:
                    self._probe(graph)
                else:
                    self._generations.verify(path, "writing")
            except (StoreDamagedError, FileNotFoundError):
                # If writers have published since and deleted this generation, that is no damage.
                if self._generations.current() == path.name:
                    raise

    def _probe(self, graph: Database) -> None:
        """Verify the files quickly, and only if one of them has changed since the last time."""
        if graph.blobs.damage:
            raise StoreDamagedError(graph.blobs.damage.place, graph.blobs.damage.cause)
        paths = graph.path, graph.path.with_suffix(".json"), self._folder / graph.extent.file
        if (stamps := [stamp(path.stat()) if path.exists() else None for path in paths]) != self._probed:
            self._generations.verify(graph.path, "opening")
            self._probed = stamps

    def _publish(self, path: Path, extent: Extent) -> None:
        sync(path)
        write_extent(path, replace(extent, graph=Checksums.of(path), journal=self._copy_journal()))
        check = Database(path)
        try:
            if not check.each("state", ["StoreState"]):
                raise StoreError(f"{path}: the new generation does not read back. Check the disk, and run again.")
            self._generations.publish(path.name)
        except BaseException:
            check.close()
            raise
        with self._guard:
            self._latest, self._readers[check] = check, 0
            self._close_unused()

    def _copy_journal(self) -> dict[str, int]:
        """Keep a second copy of every entry that a generation can have applied, and say how many there are."""
        self.journal.prepare()
        lengths = self.journal.lengths()
        with suppress(StoreError):
            if self.journal_copy().lengths() == lengths:
                return lengths
        self.journal.copy_to(self._generations.journal_copy)
        return lengths

    def journal_copy(self) -> FileJournal:
        copy = FileJournal(self._generations.journal_copy)
        copy.must_exist = True
        return copy

    @contextmanager
    def lock(self, holder: str) -> Generator[None]:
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

    def _open_current(self) -> Database | None:
        while (name := self._generations.current()) and not (self._latest and self._latest.path.name == name):
            path = self._folder / name
            try:
                # Ladybug may crash on a garbled file, so this comes first.
                extent = self._generations.verify(path, "opening")
                if not extent.graph and name != self._read_through:
                    # Files without checksums must be checked now: the next write would checksum damaged data too.
                    read_through(path)
                    self._read_through = name
                self._latest = Database(path)
            except (StoreError, FileNotFoundError):
                if self._generations.current() == name:
                    raise
            else:
                self._readers[self._latest] = 0
                self.journal.must_exist |= extent.graph is not None
        if self._latest and not name:
            raise StoreDamagedError(self._generations.pointer, "missing")
        return self._latest

    def _close_unused(self) -> None:
        for database, readers in list(self._readers.items()):
            if not readers and database is not self._latest:
                del self._readers[database]
                database.close()
