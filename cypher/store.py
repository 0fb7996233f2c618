"""A store: a folder with the settings, the derived indexes and, unless it is on a server, the graph."""

import getpass
import os
import shutil
import socket
import time
import uuid
from collections.abc import Callable, Generator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile, mkdtemp
from typing import TYPE_CHECKING, BinaryIO, Self

from ..ontology.errors import StoreBusyError, StoreDamagedError, StoreError
from ..ontology.value import now
from .bookkeeping import STATE
from .durable import replace_text
from .graph import Engine, Graph, Journal, Writer
from .label import Label, read_label, write_label
from .migrations import FORMAT, check_format, upgrade
from .settings import TEMPLATE, Settings, read_settings
from .state import GraphState, StoreState, applied_entries, read_state, state_row, store_state, verify_lengths

if TYPE_CHECKING:
    from .changes import Changes


class Store:
    """Open the store in `folder`; with `create`, make it if there is none.

    `neo4j` is the URI of a server for the graph. The user, password and database come from `ONOMAST_NEO4J_USER`,
    `_PASSWORD` and `_DATABASE`. A new store remembers the URI and the database. A store may be shared between threads.

    A damaged store raises StoreDamagedError. With `restoring`, a Neo4j database that has lost the graph opens empty.

    Work that finds another writer waits up to `wait` seconds for it to end, and calls `on_wait` when it begins to.
    A store of an older format is upgraded, after a call of `on_upgrade`.
    """

    def __init__(
        self,
        folder: Path | str,
        *,
        neo4j: str | None = None,
        create: bool = False,
        restoring: bool = False,
        wait: float = 0,
        on_wait: Callable[[], None] = lambda: None,
        on_upgrade: Callable[[], None] = lambda: None,
    ) -> None:
        self.folder = Path(folder).absolute()
        self._wait, self._on_wait, self._on_upgrade = wait, on_wait, on_upgrade
        label = read_label(self.folder)
        if label is None and not create and not neo4j:
            raise no_store(folder)
        self.neo4j = neo4j or (label.neo4j if label else "")
        self.settings: Settings = read_settings(self.settings_path)
        self._scratch: Path | None = None
        self._labelled = label is not None and not restoring
        self._engine = open_engine(self.folder, label, self.neo4j)
        try:
            self.identity = self._prepare(label, create, restoring)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._engine.close()

    @property
    def settings_path(self) -> Path:
        return self.folder / "onomast.toml"

    @property
    def journal(self) -> Journal:
        return self._engine.journal

    def reading(self, *, steady: bool = False) -> AbstractContextManager[Graph]:
        """The published graph, which stays readable while a writer works.

        With `steady`, all that is read is one state. Neo4j has no snapshots: there the block ends in
        StoreBusyError if a writer changed the graph meanwhile.
        """
        return self._engine.reading(steady=steady)

    @contextmanager
    def writing(self, task: str, *, wait: float | None = None) -> Generator[Writer]:
        """Take the write lock, or raise StoreBusyError naming who has it. `wait` overrides the store's own."""
        with self._wait_for_writer(task, self._wait if wait is None else wait) as writer:
            self._verify_records(writer)
            self._verify_settings()
            # Only a killed writer leaves anything here.
            shutil.rmtree(self.folder / "scratch", ignore_errors=True)
            (self.folder / "scratch").mkdir(parents=True, exist_ok=True)
            self._scratch = Path(mkdtemp(dir=self.folder / "scratch"))
            try:
                yield writer
            finally:
                self._scratch = None
                shutil.rmtree(self.folder / "scratch", ignore_errors=True)

    @contextmanager
    def _wait_for_writer(self, task: str, seconds: float) -> Generator[Writer]:
        deadline, user = time.monotonic() + seconds, current_user()
        with ExitStack() as held:
            writer: Writer | None = None
            announced = False
            while writer is None:
                holder = f"`{task}` by {user} on {socket.gethostname()} (process {os.getpid()}, since {now()})"
                try:
                    # Each attempt waits a moment for the engine's lock, so this loop does not spin.
                    writer = held.enter_context(self._engine.writing(holder))
                except StoreBusyError:
                    if time.monotonic() >= deadline:
                        raise
                    if not announced:
                        self._on_wait()
                        announced = True
            yield writer

    def is_incomplete(self) -> bool:
        """Whether the graph has been upgraded, and still lacks the edges and counts that the linker derives."""
        with self.reading() as graph:
            return read_state(graph, GraphState).incomplete

    def changes(self) -> "Changes":
        """An empty set of changes, for the writer to fill and apply."""
        from .changes import Changes

        if self._scratch is None:
            raise RuntimeError("changes are made inside `writing`")
        return Changes(self._scratch)

    def scratch_file(self) -> BinaryIO:
        """An unbuffered file for the writer's own use, which goes when it is closed."""
        return TemporaryFile(buffering=0, dir=self._scratch)

    def verify(self, *, quick: bool = False) -> None:
        """Raise StoreDamagedError for what would stop a writer. With `quick` it is cheap enough for a monitor."""
        self._engine.verify(quick=quick)
        with self.reading() as graph:
            self._verify_records(graph)
        if not quick:
            self._verify_settings()

    def _verify_records(self, graph: Graph) -> None:
        if self.identity and not store_state(graph).format:
            raise lost_graph(self.folder, self.neo4j)
        verify_lengths(self.journal, applied_entries(graph))

    def _verify_settings(self) -> None:
        # With the defaults in their place, a load would read the libraries' numbers differently.
        if self._labelled and not self.settings_path.exists():
            raise StoreDamagedError(self.settings_path, "missing")

    def _prepare(self, label: Label | None, create: bool, restoring: bool) -> str:
        """Bring a new or older graph to today's format, and return its identity."""
        with self.reading() as graph:
            state = store_state(graph)
            check_format(state.format, self.neo4j or str(self.folder))
            self.identity = state.identity
            self._verify_records(graph)
        own = names_graph(label, self.neo4j, self._engine)
        # The label is written after the graph, so a label without its graph is never a new store.
        if not state.format and own and not (restoring and self.neo4j):
            raise lost_graph(self.folder, self.neo4j)
        if not state.format and not create:
            raise StoreError(f"{self.neo4j or self.folder}: nothing is stored here yet. Run `onomast load` first.")
        if state.format < FORMAT:
            with self.writing("upgrade" if state.format else "set-up") as writer, self.changes() as changes:
                # Another process may have done it while this one waited.
                state = store_state(writer)
                if not state.format:
                    state = StoreState(FORMAT, uuid.uuid4().hex)
                    changes.put(STATE, [state_row(state)])
                    writer.apply(changes)
                elif state.format < FORMAT:
                    self._on_upgrade()
                    upgrade(writer, changes, state.identity)
        self._write_label(label, own)
        return state.identity

    def _write_label(self, old: Label | None, own: bool) -> None:
        label = Label(FORMAT, self.neo4j, self._engine.database)
        if old is None:
            self.folder.mkdir(parents=True, exist_ok=True)
            if not self.settings_path.exists():
                replace_text(self.settings_path, TEMPLATE)
            write_label(self.folder, label)
            self._labelled = True
        else:
            # A folder that may only be read serves as it is.
            with suppress(OSError):
                write_label(self.folder, label if own else Label(FORMAT, old.neo4j, old.database))


def open_engine(folder: Path, label: Label | None, neo4j: str) -> Engine:
    if neo4j:
        from .server.engine import ServerEngine

        return ServerEngine(neo4j, label.database if label else "")
    from .embedded.engine import EmbeddedEngine

    return EmbeddedEngine(folder)


def names_graph(label: Label | None, neo4j: str, engine: Engine) -> bool:
    """Whether the label names the graph that is open. Options or the environment may have named another."""
    return label is not None and label.neo4j == neo4j and label.database in ("", engine.database)


def no_store(folder: Path | str) -> StoreError:
    return StoreError(f"{folder}: no store is here. Make one with `onomast load`, or name it with --store.")


def lost_graph(folder: Path, neo4j: str) -> StoreDamagedError:
    if neo4j:
        return StoreDamagedError(neo4j, f"the database does not hold the graph that {folder} was made with")
    return StoreDamagedError(folder / "graph", "missing or empty")


def current_user() -> str:
    # A container's user may have no name.
    with suppress(KeyError, OSError):
        return getpass.getuser()
    return "unknown"
