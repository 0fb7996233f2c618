"""The search index of a store."""

import logging
import shutil
import threading
from collections.abc import Sequence

import tantivy
from filelock import FileLock, Timeout

from ...cypher.state import LogState, read_state
from ...cypher.store import Store
from ...ontology.errors import StoreDamagedError, StoreError
from ..indexes.checksums import CHECKSUMS, IndexFiles
from ..web.service import Service
from .conditions import Closeness, Condition, Holds, Joined, Period, Words
from .numbers import cluster_id, numbers_in
from .update import open_index, update_index
from .view import Results, View

LONGEST_QUERY = 1_000
_log = logging.getLogger("onomast")


class SearchIndex:
    """A store's search index, which threads and processes may share.

    `base` lets it recognise the service's own URIs.
    """

    def __init__(self, store: Store, base: str = "", workers: int = 1) -> None:
        self._workers = workers
        self._store = store
        self._base = base
        self._folder = store.folder / "indexes" / "search"
        self._guard = threading.Lock()
        self._view: View | None = None
        self._reached: LogState | None = None
        self._in_memory: tantivy.Index | None = None
        self._files = IndexFiles()
        self.rebuilding = False

    def catch_up(self) -> None:
        self.caught_up(-1)

    def caught_up(self, seconds: float) -> bool:
        """Update the index. False if another thread or process is still writing it after this many seconds."""
        if not self._guard.acquire(timeout=seconds):
            return False
        try:
            with self._store.reading() as graph:
                log = read_state(graph, LogState)
            if log != self._reached or not (self._in_memory or self._is_unchanged()):
                self._view, self._reached = self._update(seconds), log
                self.rebuilding = False
        except Timeout:
            return False
        finally:
            self._guard.release()
        return True

    def _is_unchanged(self) -> bool:
        """Whether the files are as last seen. A mismatch need not be damage: another process may be writing them."""
        try:
            return self._files.verify(self._folder)
        except StoreDamagedError:
            return False

    def close(self) -> None:
        self._view = self._reached = self._in_memory = None

    @property
    def view(self) -> View:
        """The latest snapshot of the index. It stays valid while the next is written, and if the files are deleted."""
        while (view := self._view) is None:
            if self.rebuilding:
                raise StoreError(f"{self._folder}: the search index was damaged, and is being built again.")
            self.catch_up()
        return view

    def search(
        self,
        text: str,
        *,
        sources: Sequence[str] = (),
        period: tuple[int | None, int | None] | None = None,
        headings_only: bool = False,
        offset: int = 0,
        limit: int = 10,
    ) -> Results:
        """Clusters by name or number, with a record in each of the sources. No text means everybody."""
        filters: list[Condition] = [Holds("source", [source]) for source in sources]
        if period and period != (None, None):
            filters.append(Period(*period))
        if text.strip():
            filters.append(self.name_or_number(text, headings_only=headings_only))
        ranks = (Closeness.HEADING, Closeness.NAME, Closeness.WORDS, Closeness.STARTS)
        return self.view.find(Joined("and", filters), ranks, offset, limit)

    def suggest(self, text: str, limit: int = 10, *, sources: Sequence[str] = (), offset: int = 0) -> list[int]:
        """The ids for a name that is still being typed: a prefix counts as much as a whole word."""
        condition = Joined("and", [self.name_or_number(text), *(Holds("source", [source]) for source in sources)])
        return self.view.find(condition, (Closeness.HEADING, Closeness.NAME, Closeness.STARTS), offset, limit).ids

    def name_or_number(self, text: str, *, headings_only: bool = False) -> Condition:
        text = text[:LONGEST_QUERY]
        return Joined("or", [Words(text, ("heading",) if headings_only else ("name",)), *self.numbered(text).parts])

    def numbered(self, text: str) -> Joined:
        """The clusters that have this id, record number, URI or standard number."""
        parts: list[Condition] = []
        if numbers := self.numbers_in(text):
            parts.append(Holds("number", numbers))
        if number := cluster_id(text, self._base):
            parts.append(Holds("id", [self.view.survivor(number)]))
        return Joined("or", parts)

    def numbers_in(self, text: str) -> list[str]:
        return numbers_in(text, self._store.settings.sources, self._base)

    def _update(self, seconds: float) -> View:
        if not self._in_memory:
            try:
                self._folder.mkdir(parents=True, exist_ok=True)
                lock = FileLock(self._folder.with_suffix(".lock"))
                lock.acquire(timeout=seconds)
            except Timeout:
                raise
            except OSError:
                # A store that can only be read can still be searched.
                self._in_memory = open_index(None)
            else:
                try:
                    return self._update_on_disk()
                finally:
                    lock.release()
        with self._store.reading() as graph:
            return update_index(self._in_memory, graph, self._store.identity, self._workers)

    def _update_on_disk(self) -> View:
        # Without checksums, the last writer was interrupted. Tantivy recovers from that by itself.
        if (self._folder / CHECKSUMS).exists():
            try:
                self._files.verify(self._folder)
            except StoreDamagedError as damage:
                _log.warning("%s: %s. The search index is built again.", damage.place, damage.cause)
                # The files are mapped into memory, so the view is as damaged as they are.
                self.rebuilding, self._view, self._reached = True, None, None
                shutil.rmtree(self._folder, ignore_errors=True)
        (self._folder / CHECKSUMS).unlink(missing_ok=True)
        view = self._write()
        self._files.seal(self._folder)
        return view

    def _write(self) -> View:
        with self._store.reading() as graph:
            try:
                return update_index(open_index(self._folder), graph, self._store.identity, self._workers)
            except BaseException as error:
                # Tantivy raises these two for files that are damaged, half deleted or of another schema.
                if not isinstance(error, ValueError) and type(error).__name__ != "PanicException":
                    raise
                shutil.rmtree(self._folder, ignore_errors=True)
            try:
                return update_index(open_index(self._folder), graph, self._store.identity, self._workers)
            except ValueError as error:
                raise StoreError(
                    f"{self._folder}: the search index cannot be written ({error}). Check the disk's free space."
                ) from error


def search_index(service: Service) -> SearchIndex:
    """The service's search index. The first call creates it, and adds it to the background tasks."""
    for task in service.background_tasks:
        if isinstance(task, SearchIndex):
            return task
    service.background_tasks.append(index := SearchIndex(service.store, service.uris.base, service.workers))
    return index
