"""What a page says about decisions: the one just made, those not yet published, and those overruled."""

from collections.abc import Collection, Sequence
from typing import Any, Literal, NamedTuple

import msgspec
from flask import Response, jsonify
from msgspec.structs import replace

from ....linker.core.decisions import DECISIONS
from ....linker.core.proposals import AnyDecision, DecisionTopic
from ....linker.titles.decisions import TITLE_DECISIONS
from ...web.responses import private
from ...web.service import service
from ..access import sessions
from ..access.sessions import Deed
from ..addresses import href, number
from ..languages import N_, gettext, translated
from ..pages import link_state
from .decision_applier import DecisionApplier
from .statements import summary

State = Literal["published", "applying", "waiting", "unlinked", "failed"]
_STATES: dict[State, str] = {
    "published": N_("It is published."),
    "applying": N_("It will show in a moment."),
    "waiting": N_("It is saved, and is waiting for a longer run on the store to end."),
    "unlinked": N_("It is saved, and will be published when the records that have just been loaded are linked."),
    "failed": N_("It is saved, but could not be published yet. The service’s log says why."),
}
_MOST_UNDOS = 30
_TOPICS: dict[str, DecisionTopic[Any]] = {topic.name: topic for topic in (DECISIONS, TITLE_DECISIONS)}


class Undoable(NamedTuple):
    """What an Undo button names, so that it undoes nothing else."""

    topic: str
    entry: int
    text: str


class Notice(NamedTuple):
    text: str  # empty if there is only `overruled` to tell of
    state: State
    progress: str
    poll: str  # where the script learns of a new state
    undo: Undoable | None = None
    undone: bool = False
    overruled: Sequence[AnyDecision] = ()  # colleagues' entries that have ended decisions of this session


def acknowledge(deed: Deed) -> None:
    if (current := sessions.session()) and deed.numbers:
        deeds = (*current.deeds, deed)[-_MOST_UNDOS:]
        # A cookie holds 4 kB.
        while len(deeds) > 1 and len(msgspec.json.encode(deeds)) > 1400:
            deeds = deeds[1:]
        sessions.keep(replace(current, deeds=deeds, notice=deed, undone_by=0))


def entries_of(deed: Deed) -> list[AnyDecision]:
    later = _TOPICS[deed.topic].entries(service().store.journal, deed.numbers[0] - 1)
    return [each for each in later if each.number in deed.numbers]


def undoable(queue: str) -> Undoable | None:
    """The visitor's last answer in this queue."""
    deeds = current.deeds if (current := sessions.session()) else ()
    return next((_undoable(each) for each in reversed(deeds) if each.queue == queue and not each.overruled), None)


def notice(keys: Collection[str] = ()) -> Notice | None:
    """The visitor's own last decision until they have seen it published; else anyone's that waits on these records."""
    overruled = _newly_overruled()
    found = _own_notice() or _waiting_notice(keys) or (Notice("", "published", "", "") if overruled else None)
    return found and found._replace(overruled=overruled)


@private
def state_view() -> Response:
    state = _state(DECISIONS.name, number("entry"))
    return jsonify(state=state, text=translated(_STATES[state]))


def _own_notice() -> Notice | None:
    current = sessions.session()
    if not current or not (deed := current.notice):
        return None
    last = current.undone_by or deed.numbers[-1]
    state = _state(deed.topic, last)
    if state == "published":
        sessions.keep(replace(current, notice=None))
    if not (undo := _undoable(deed)):
        return None
    if current.undone_by:
        return _notice(gettext("Undone: “{decision}”.", decision=undo.text), state, last)._replace(undone=True)
    found = _notice(gettext("Recorded: {decision}.", decision=undo.text), state, last)
    return found._replace(undo=undo) if deed in current.deeds else found


def _waiting_notice(keys: Collection[str]) -> Notice | None:
    waiting = DECISIONS.entries(service().store.journal, link_state().decided) if keys else []
    if last := max((each.number for each in waiting if each.left in keys or each.right in keys), default=0):
        text = gettext("A cataloguer has made a decision that concerns this page.")
        return _notice(text, _state(DECISIONS.name, last), last)
    return None


def _newly_overruled() -> list[AnyDecision]:
    """Each is told once. Undo then passes over the decision that it ended."""
    if not (current := sessions.session()):
        return []
    found: dict[Deed, AnyDecision] = {}
    for name, topic in _TOPICS.items():
        if deeds := [each for each in current.deeds if each.topic == name and not each.overruled]:
            ended = topic.endings(topic.entries(service().store.journal, deeds[0].numbers[0] - 1))
            endings = ((deed, ended[entry]) for deed in deeds for entry in deed.numbers if entry in ended)
            found.update((deed, later) for deed, later in endings if later.who != current.name)
    if found:
        deeds = [replace(each, overruled=True) if each in found else each for each in current.deeds]
        sessions.keep(replace(current, deeds=tuple(deeds), notice=None if current.notice in found else current.notice))
    return list(found.values())


def _undoable(deed: Deed) -> Undoable | None:
    entries = entries_of(deed)
    return Undoable(deed.topic, deed.numbers[0], summary(entries)) if entries else None


def _notice(text: str, state: State, entry: int) -> Notice:
    return Notice(text, state, translated(_STATES[state]), href("/decisions/state", entry=entry))


def _state(topic: str, entry: int) -> State:
    # Decisions on titles are laid over the stored results when those are read.
    if topic != DECISIONS.name or entry <= link_state().decided:
        return "published"
    applier = next(each for each in service().followers if isinstance(each, DecisionApplier))
    return applier.hindrance or "applying"
