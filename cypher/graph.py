"""The one interface that both engines stand behind."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import cache
from importlib.resources import files
from itertools import islice
from typing import TYPE_CHECKING, Protocol, TypeVar

from .schema import BY_ID
from .tables import Edges, Key, Nodes, Row, Table

if TYPE_CHECKING:
    from .changes import Changes

Item = TypeVar("Item")

# The embedded engine scans a table of nodes to follow edges from many of them, so ask in few, large sweeps.
LARGE_PAGE = 200_000
# Whole records are fetched by key, a page at a time.
PAGE = 2_000
# The folders of `queries/`, other than the examples for users.
_PURPOSES = "matching", "lookup", "upkeep"


class Graph(Protocol):
    """A query is the name of a file in one of the folders of `queries/`."""

    def read(self, query: str, /, **parameters: object) -> list[Row]: ...

    def each(self, query: str, keys: Sequence[Key], /, **parameters: object) -> list[Row]:
        """The rows, in no order, of a query about one `$key`, for all the keys.

        The keys are distinct. The query begins with the node that has the key, and returns what tells rows apart.
        """
        ...

    def scan(self, table: Table) -> Iterator[list[Row]]:
        """Every row of a table, a page at a time."""
        ...

    def has(self, table: Nodes) -> bool:
        """Whether there are such nodes. The table may be one of another format."""
        ...


class Writer(Graph, Protocol):
    """Reads see what has been applied."""

    def apply(self, changes: "Changes") -> None:
        """All of the changes or none, whenever the process dies."""
        ...

    def supersede(self, old: Sequence[Table], changes: "Changes") -> None:
        """`apply`, to an empty graph that takes the place of these tables of an older format."""
        ...


class Journal(Protocol):
    """Durable, append-only lists that anyone may add to while a writer is at work."""

    @property
    def place(self) -> str:
        """Where it is kept, for messages."""
        ...

    def entries(self, topic: str, after: int = 0) -> list[str]:
        """The entries numbered above `after`, in order. The first is number 1."""
        ...

    def append(self, topic: str, number: int, *entries: str) -> bool:
        """Add all the entries, numbered from `number`, or none. False when someone else has taken that number."""
        ...

    def topics(self) -> list[str]: ...


class Engine(Protocol):
    @property
    def journal(self) -> Journal: ...

    @property
    def database(self) -> str:
        """Its name on a server."""
        ...

    def reading(self, *, steady: bool) -> AbstractContextManager[Graph]: ...

    def writing(self, holder: str) -> AbstractContextManager[Writer]: ...

    def verify(self, *, quick: bool = False) -> None:
        """Raise StoreDamagedError for what would stop a writer; with `quick`, only for what shows at a glance."""
        ...

    def close(self) -> None: ...


def on(table: Table, query: str) -> str:
    """The name of a query that serves any table, as it is asked of this one."""
    return f"{query} {table.id}"


@cache
def query_text(name: str, folder: str = "queries") -> str:
    name, _, table = name.partition(" ")
    if table:
        return about(BY_ID[table], folder, name)
    top = files("onomast.cypher") / folder
    places = [top / purpose for purpose in _PURPOSES] if folder == "queries" else [top]
    (path,) = (each for place in places if (each := place / f"{name}.cypher").is_file())
    text = path.read_text(encoding="utf-8")
    return re.sub(r"(?m)^//.*\n", "", text)


def statement(folder: str, name: str, **names: str) -> str:
    """A statement about one table. Labels and columns cannot be parameters; they come from the schema alone."""
    return re.sub(r"<(\w+)>", lambda place: names[place[1]], query_text(name, folder))


def about(table: Table, folder: str, name: str, **names: str) -> str:
    """A `statement` that may name the table, its ends, and the properties of its node `n` or edge `e`."""
    if isinstance(table, Edges):
        names |= {"start": table.start.name, "end": table.end.name}
        names["values"] = ", ".join(("a.key", "b.key", *(f"e.{column}" for column in table.properties)))
    else:
        names["values"] = ", ".join(f"n.{column}" for column in table.columns)
    return statement(folder, name, table=table.name, **names)


@cache
def for_many(query: str) -> str:
    """A query about one key as a query about the list `$keys`."""
    return query_text("each_key") + re.sub(r"\$key\b", "each_key", query_text(query))


def sweeps(keys: Sequence[Item]) -> Iterator[list[Item]]:
    """Small enough for the workers to start soon, and few enough that scanning for each does not add up."""
    return batched(keys, min(max(len(keys) // 8 + 1, 5 * PAGE), LARGE_PAGE // 2))


def batched(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def weighed_batches(items: Iterable[Item], weight: Callable[[Item], int], full: int) -> Iterator[list[Item]]:
    """Each batch ends with the item that makes it weigh as much as `full`."""
    batch: list[Item] = []
    held = 0
    for item in items:
        batch.append(item)
        if (held := held + weight(item)) >= full:
            yield batch
            batch, held = [], 0
    if batch:
        yield batch
