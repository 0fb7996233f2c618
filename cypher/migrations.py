"""The store's format, and the steps that bring an older store to it."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ..ontology.errors import StoreError
from .graph import Graph, Writer
from .schema import STATE
from .state import StoreState, read_state, state_row

if TYPE_CHECKING:
    from .changes import Changes
    from .store import Store

FORMAT = 1

# By the format that a step starts from. It reads the graph and says what to change; new tables make themselves.
STEPS: dict[int, Callable[[Graph, "Changes"], None]] = {}


def check_format(found: int, place: str) -> None:
    if found > FORMAT:
        raise StoreError(f"{place}: format {found} is newer than this release reads ({FORMAT}). Upgrade Onomast.")


def migrate(store: "Store", writer: Writer) -> StoreState:
    """Each step is applied together with its new format number, so an interrupted upgrade goes on."""
    state = read_state(writer, StoreState)
    while state.format < FORMAT:
        with store.changes() as changes:
            STEPS[state.format](writer, changes)
            state = StoreState(state.format + 1, state.identity)
            changes.put(STATE, [state_row(state)])
            writer.apply(changes)
    return state
