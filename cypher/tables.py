"""The two kinds of table that the graph is made of."""

from dataclasses import dataclass
from typing import Any

Columns = dict[str, type[str] | type[int] | type[float] | type[bool]]
Row = tuple[Any, ...]
Key = str | int


@dataclass(frozen=True, eq=False)
class Nodes:
    """The nodes with one label. A row is the columns in order, and the first, `key`, is unique."""

    name: str
    columns: Columns
    indexed: tuple[str, ...] = ()

    @property
    def id(self) -> str:
        return self.name


@dataclass(frozen=True, eq=False)
class Edges:
    """The relationships of one type between two labels. A row is the keys of both ends, and then the properties."""

    name: str
    start: Nodes
    end: Nodes
    properties: Columns

    @property
    def id(self) -> str:
        """Tells apart the tables of a type that ends at several labels, as `HAS` does."""
        return f"{self.name}.{self.end.name}"

    @property
    def columns(self) -> Columns:
        return {"start_key": self.start.columns["key"], "end_key": self.end.columns["key"], **self.properties}


Table = Nodes | Edges
