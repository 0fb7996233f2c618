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
from tempfile import mkdtemp
from typing import TYPE_CHECKING, Self

import msgspec

from ..ontology.errors import StoreBusyError, StoreError
from ..ontology.settings import TEMPLATE, Settings, read_settings
from ..ontology.value import Value, now, to_json
from .durable import replace_text
from .graph import Engine, Graph, Journal, Writer
from .migrations import FORMAT, check_format, migrate
from .schema import STATE
from .state import StoreState, read_state, state_row

if TYPE_CHECKING:
    from .changes import Changes


class _Label(Value, frozen=True):
    """`store.json`. It is read before the graph, whose files a newer release may have made unreadable."""

    format: int
    neo4j: str = ""


class Store:
    """Open the store in `folder`; with `create`, make it if there is none.

    `neo4j` is the URI of a server for the graph, which a new store remembers. The user, password and database come
    from `ONOMAST_NEO4J_USER`, `_PASSWORD` and `_DATABASE`. A store may be shared between threads.

    Work that finds another writer waits up to `wait` seconds for it to end, and calls `on_wait` when it begins to.
    """

    def __init__(
        self,
        folder: Path | str,
        *,
        neo4j: str | None = None,
        create: bool = False,
        wait: float = 0,
        on_wait: Callable[[], None] = lambda: None,
    ) -> None:
        self.folder = Path(folder).absolute()
        self._wait, self._on_wait = wait, on_wait
        label = self._read_label()
        if label is None and not create and not neo4j:
            raise StoreError(f"{folder}: no store is here. Make one with `onomast load`, or name it with --store.")
        self.neo4j = neo4j or (label.neo4j if label else "")
        self.settings: Settings = read_settings(self.settings_path)
        self._scratch: Path | None = None
        self._engine = self._open_engine()
        try:
            self.identity = self._prepare(label, create)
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
        """Be the one writer, or raise StoreBusyError naming the one there is. `wait` overrides the store's own."""
        with self._wait_for_writer(task, self._wait if wait is None else wait) as writer:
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

    def changes(self) -> "Changes":
        """An empty set of changes, for the writer to fill and apply."""
        from .changes import Changes

        if self._scratch is None:
            raise RuntimeError("changes are made inside `writing`")
        return Changes(self._scratch)

    def _read_label(self) -> _Label | None:
        path = self.folder / "store.json"
        try:
            label = msgspec.json.decode(path.read_bytes(), type=_Label)
        except FileNotFoundError:
            return None
        except msgspec.DecodeError as error:
            raise StoreError(f"{path}: not a store's label ({error}). Name another folder, or restore.") from error
        check_format(label.format, str(self.folder))
        return label

    def _open_engine(self) -> Engine:
        if self.neo4j:
            from .server.engine import ServerEngine

            return ServerEngine(self.neo4j)
        from .embedded.engine import EmbeddedEngine

        return EmbeddedEngine(self.folder)

    def _prepare(self, label: _Label | None, create: bool) -> str:
        """Bring a new or older graph to today's format, and return its identity."""
        with self.reading() as graph:
            state = read_state(graph, StoreState)
        check_format(state.format, self.neo4j or str(self.folder))
        if not state.format and not create:
            raise StoreError(f"{self.neo4j or self.folder}: nothing is stored here yet. Run `onomast load` first.")
        if state.format < FORMAT:
            with self.writing("set-up") as writer:
                if not read_state(writer, StoreState).format:
                    with self.changes() as changes:
                        changes.put(STATE, [state_row(StoreState(FORMAT, uuid.uuid4().hex))])
                        writer.apply(changes)
                state = migrate(self, writer)
        if label is None or label.format < FORMAT:
            self.folder.mkdir(parents=True, exist_ok=True)
            if not self.settings_path.exists():
                replace_text(self.settings_path, TEMPLATE)
            replace_text(self.folder / "store.json", to_json(_Label(FORMAT, label.neo4j if label else self.neo4j)))
        return state.identity


def current_user() -> str:
    # A container's user may have no name.
    with suppress(KeyError, OSError):
        return getpass.getuser()
    return "unknown"
