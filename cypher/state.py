"""Stored states, which say where each kind of run left off. Each is written with the changes that it describes."""

from collections.abc import Mapping
from typing import TypeVar

import msgspec

from ..ontology.errors import StoreDamagedError
from ..ontology.value import Value, to_json
from . import format1
from .bookkeeping import STATE
from .graph import Graph, Journal, on
from .tables import Nodes, Row

State = TypeVar("State", bound=Value)


class StoreState(Value, frozen=True):
    format: int = 0
    identity: str = ""  # tells a derived index whether it was built from this graph


class GraphState(Value, frozen=True):
    incomplete: bool = False  # after an upgrade: the edges and counts that `link` derives have yet to be made


class LoadState(Value, frozen=True):
    serial: int = 0
    time: str = ""


class ReadingState(Value, frozen=True):
    rules: str = ""  # the fingerprint of the dialects that the stored facts were read by


class LogState(Value, frozen=True):
    """How many cluster ids and log events there are."""

    clusters: int = 0  # the last id given out
    events: int = 0
    time: str = ""
    strays: tuple[int, ...] | None = None  # ids that release 0.1 let go astray; None until the log has been searched
    last_move: int = 0  # the last event at which a record joined or left a cluster


def read_state(graph: Graph, kind: type[State]) -> State:
    """Read the stored state of this class, or return its defaults."""
    rows = graph.each("state", [kind.__name__])
    return msgspec.json.decode(rows[0][0], type=kind) if rows else kind()


def store_state(graph: Graph) -> StoreState:
    """Read the StoreState of a graph in any format."""
    rows = graph.each(on(_state_table(graph), "nodes"), [StoreState.__name__])
    return msgspec.json.decode(rows[0][1], type=StoreState) if rows else StoreState()


def _state_table(graph: Graph) -> Nodes:
    return format1.STATE if graph.has(format1.STATE) else STATE


class _Applied(Value, frozen=True):
    decided: int = 0


# The states whose `decided` counts the entries that they have applied, and the journal's topic for each.
_APPLYING = {"LinkState": "decisions", "TitlesState": "title-decisions", "PseudonymsState": "title-decisions"}


def applied_entries(graph: Graph) -> dict[str, int]:
    """How many entries of each topic the journal must have, because the graph rests on them."""
    counts: dict[str, int] = {}
    for state, facts in graph.each(on(_state_table(graph), "nodes"), list(_APPLYING)):
        topic = _APPLYING[state]
        counts[topic] = max(counts.get(topic, 0), msgspec.json.decode(facts, type=_Applied).decided)
    return counts


def verify_lengths(journal: Journal, least: Mapping[str, int]) -> None:
    """Raise StoreDamagedError if a topic of the journal has fewer entries than `least` says."""
    for topic, count in least.items():
        if count and not journal.entries(topic, count - 1):
            held = len(journal.entries(topic))
            raise StoreDamagedError(journal.place, f"the journal has {held:,} of its {count:,} entries of {topic!r}")


def state_row(state: Value) -> Row:
    """Make the row that stores a state. The class's name is the key, so renaming a state changes the format."""
    return type(state).__name__, to_json(state)
