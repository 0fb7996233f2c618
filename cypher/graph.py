"""The interfaces that both engines implement, and the loading of `.cypher` files."""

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

# The embedded engine scans a table of nodes to follow edges from many of them, so ask for many keys at once.
LARGE_PAGE = 200_000
# Whole records are fetched by key, a page at a time.
PAGE = 2_000
# The folders of `queries/`, other than the examples for users.
_PURPOSES = "matching", "lookup", "upkeep"


class Graph(Protocol):
    """Read access to the graph. A `query` is the name of a file in one of the folders of `queries/`."""

    def read(self, query: str, /, **parameters: object) -> list[Row]: ...

    def each(self, query: str, keys: Sequence[Key], /, **parameters: object) -> list[Row]:
        """Run a query on one `$key` for each of the keys, and return all rows in no particular order.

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
    """Read and write access to the graph. Reads see the changes that have been applied."""

    def apply(self, changes: "Changes") -> None:
        """Apply the changes atomically: if the process dies, either all of them last or none."""
        ...

    def supersede(self, old: Sequence[Table], changes: "Changes") -> None:
        """Like `apply`, but to an empty graph that replaces these tables of an older format."""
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
        """The database's name on a server; empty for the embedded engine."""
        ...

    def reading(self, *, steady: bool) -> AbstractContextManager[Graph]: ...

    def writing(self, holder: str) -> AbstractContextManager[Writer]: ...

    def verify(self, *, quick: bool = False) -> None:
        """Raise StoreDamagedError for what would stop a writer; with `quick`, only for what shows at a glance."""
        ...

    def close(self) -> None: ...


def on(table: Table, query: str) -> str:
    """Name a query that works on any table, for use on this one: `graph.each(on(ISBN, "nodes"), keys)`."""
    return f"{query} {table.id}"


@cache
def query_text(name: str, folder: str = "queries") -> str:
    """Read a `.cypher` file, without its comments."""
    name, _, table = name.partition(" ")
    if table:
        return about(BY_ID[table], folder, name)
    top = files("onomast.cypher") / folder
    places = [top / purpose for purpose in _PURPOSES] if folder == "queries" else [top]
    (path,) = (each for place in places if (each := place / f"{name}.cypher").is_file())
    text = path.read_text(encoding="utf-8")
    return re.sub(r"(?m)^//.*\n", "", text)


def statement(folder: str, name: str, **names: str) -> str:
    """Read a statement and fill in its `<names>`.

    Labels and columns cannot be parameters, so they are inserted as text, and must come from the schema alone.
    """
    return re.sub(r"<(\w+)>", lambda place: names[place[1]], query_text(name, folder))


def about(table: Table, folder: str, name: str, **names: str) -> str:
    """Like `statement`, filling in `<table>`, `<start>`, `<end>` and `<values>` from this table."""
    if isinstance(table, Edges):
        names |= {"start": table.start.name, "end": table.end.name}
        names["values"] = ", ".join(("a.key", "b.key", *(f"e.{column}" for column in table.properties)))
    else:
        names["values"] = ", ".join(f"n.{column}" for column in table.columns)
    return statement(folder, name, table=table.name, **names)


@cache
def for_many(query: str) -> str:
    """Rewrite a query on one `$key` into one on the list `$keys`."""
    return query_text("each_key") + re.sub(r"\$key\b", "each_key", query_text(query))


def large_batches(keys: Sequence[Item]) -> Iterator[list[Item]]:
    """Split keys into batches small enough for the workers to start soon, and few enough to keep scans rare."""
    return batched(keys, min(max(len(keys) // 8 + 1, 5 * PAGE), LARGE_PAGE // 2))


def batched(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def weighed_batches(items: Iterable[Item], weight: Callable[[Item], int], full: int) -> Iterator[list[Item]]:
    """Split items into batches, ending each as soon as its total weight reaches `full`."""
    batch: list[Item] = []
    held = 0
    for item in items:
        batch.append(item)
        if (held := held + weight(item)) >= full:
            yield batch
            batch, held = [], 0
    if batch:
        yield batch
