"""The `Service` that every route uses, the graph of the current request, and the protocol for background tasks."""

from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, cast, runtime_checkable

from flask import current_app, g

from ...cypher.graph import Graph
from ...cypher.store import Store
from .time_limit import check_time
from .uris import Uris


class BackgroundTask(Protocol):
    """Work that the server repeats in the background, such as updating an index or publishing decisions."""

    def catch_up(self) -> None:
        """Called before the port opens, and then about once a second from one thread. Cheap when nothing changed."""
        ...

    def close(self) -> None: ...


@runtime_checkable
class Index(Protocol):
    """A background task whose files can be damaged."""

    rebuilding: bool  # true from when damage is found until the index answers again


@dataclass(frozen=True)
class Service:
    store: Store
    uris: Uris
    workers: int = 1  # processes that build an index
    background_tasks: list[BackgroundTask] = field(default_factory=list[BackgroundTask])

    @property
    def indexes(self) -> Path:
        """The folder for derived indexes, which can be deleted at any time."""
        return self.store.folder / "indexes"


def service() -> Service:
    return cast(Service, current_app.extensions["onomast"])


class _TimedGraph:
    """Checks the request's time limit before each read."""

    def __init__(self, inner: Graph) -> None:
        self._inner = inner

    def __getattr__(self, name: str) -> object:
        check_time()
        return getattr(self._inner, name)


def graph() -> Graph:
    """The graph for this request: on the embedded engine, one generation from first read to last."""
    if "graph" not in g:
        g.reading = ExitStack()
        g.graph = _TimedGraph(g.reading.enter_context(service().store.reading()))
    return cast(Graph, g.graph)


def release_graph(_error: BaseException | None) -> None:
    g.pop("graph", None)
    if reading := g.pop("reading", None):
        reading.close()
