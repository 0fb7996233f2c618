"""The result of a user's query, in values that are the same on both engines."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, cast

import msgspec

from ...ontology.value import Value, to_json
from ..tables import Row

# Stored documents, which only Onomast reads. They would bury a node's own properties.
_DOCUMENTS = frozenset({"facts", "record"})


class GraphNode(Value, frozen=True):
    label: str
    properties: dict[str, Any]


class Relationship(Value, frozen=True):
    type: str
    properties: dict[str, Any]


class Path(Value, frozen=True):
    nodes: list[GraphNode]
    relationships: list[Relationship]
    forward: list[bool]  # for each relationship, whether it points along the path


class Result(NamedTuple):
    columns: list[str]
    rows: list[Row]


class ResultStream(NamedTuple):
    """A result whose rows can be read once, while its query is open."""

    columns: list[str]
    rows: Iterator[Row]


def shown_properties(stored: Mapping[str, Any]) -> dict[str, Any]:
    """Order properties for display, the key first. Nulls are left out, since Neo4j stores none."""
    names = sorted(stored.keys() - _DOCUMENTS, key=lambda name: (name != "key", name))
    return {name: stored[name] for name in names if stored[name] is not None}


def plan_stream(drawing: str) -> ResultStream:
    """What EXPLAIN and PROFILE give: the engine's drawing of its plan, with a row for each line."""
    return ResultStream(["plan"], ((line,) for line in drawing.strip().splitlines()))


def literal(value: object) -> str:
    """A value as Cypher would write it."""
    if isinstance(value, GraphNode):
        return f"(:{value.label}{_braces(value.properties)})"
    if isinstance(value, Relationship):
        return f"[:{value.type}{_braces(value.properties)}]"
    if isinstance(value, Path):
        steps = zip(value.relationships, value.forward, value.nodes[1:], strict=True)
        return literal(value.nodes[0]) + "".join(
            f"-{literal(step)}->{literal(node)}" if forward else f"<-{literal(step)}-{literal(node)}"
            for step, forward, node in steps
        )
    if isinstance(value, list):
        return f"[{', '.join(map(literal, cast(list[object], value)))}]"
    if isinstance(value, dict):
        entries = cast(dict[str, object], value).items()
        pairs = (f"{name if name.isidentifier() else f'`{name}`'}: {literal(item)}" for name, item in entries)
        return f"{{{', '.join(pairs)}}}"
    return str(value) if isinstance(value, float) else to_json(value)


def _braces(properties: dict[str, Any]) -> str:
    return f" {literal(properties)}" if properties else ""


def as_text(value: object) -> str:
    """Write a value that only a query can make, such as a date, as text: in ISO 8601 where that applies."""
    return str(msgspec.to_builtins(value, enc_hook=str))
