"""Where each kind of run left off. A state is written with the changes that it describes."""

from typing import TypeVar

import msgspec

from ..ontology.value import Value, to_json
from .graph import Graph, Row

State = TypeVar("State", bound=Value)


class StoreState(Value, frozen=True):
    format: int = 0
    identity: str = ""  # tells a derived index whether it was built from this graph


class LoadState(Value, frozen=True):
    serial: int = 0
    time: str = ""


class LogState(Value, frozen=True):
    """How far the published clusters and their log reach."""

    clusters: int = 0  # the last id given out
    events: int = 0
    time: str = ""


def read_state(graph: Graph, kind: type[State]) -> State:
    rows = graph.each("state", [kind.__name__])
    return msgspec.json.decode(rows[0][0], type=kind) if rows else kind()


def state_row(state: Value) -> Row:
    """The class's name is the stored key, so renaming a state is a change of format."""
    return type(state).__name__, to_json(state)
