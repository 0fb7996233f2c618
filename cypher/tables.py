"""The two kinds of table that the graph model is made of."""

from dataclasses import dataclass

Columns = dict[str, type[str] | type[int] | type[float] | type[bool]]


@dataclass(frozen=True, eq=False)
class Nodes:
    """A row is the columns in order. The first, `key`, is unique. Nodes are replaced, never deleted."""

    name: str
    columns: Columns
    indexed: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Edges:
    """A row is the key of the start, the key of the end, and then the properties."""

    name: str
    start: Nodes
    end: Nodes
    properties: Columns

    @property
    def columns(self) -> Columns:
        return {"start_key": self.start.columns["key"], "end_key": self.end.columns["key"], **self.properties}


Table = Nodes | Edges
