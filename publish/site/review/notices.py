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
from ..access.sessions import Submission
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


class DecisionNotice(NamedTuple):
    text: str  # empty if there is only `overruled` to tell of
    state: State
    progress: str
    poll: str  # where the script learns of a new state
    undo: Undoable | None = None
    undone: bool = False
    overruled: Sequence[AnyDecision] = ()  # colleagues' entries that have ended decisions of this session


def acknowledge(submission: Submission) -> None:
    if (current := sessions.session()) and submission.numbers:
        submissions = (*current.deeds, submission)[-_MOST_UNDOS:]
        # A cookie holds 4 kB.
        while len(submissions) > 1 and len(msgspec.json.encode(submissions)) > 1400:
            submissions = submissions[1:]
        sessions.keep(replace(current, deeds=submissions, notice=submission, undone_by=0))


def entries_of(submission: Submission) -> list[AnyDecision]:
    later = _TOPICS[submission.topic].entries(service().store.journal, submission.numbers[0] - 1)
    return [each for each in later if each.number in submission.numbers]


def undoable(queue: str) -> Undoable | None:
    """The visitor's last answer in this queue."""
    submissions = current.deeds if (current := sessions.session()) else ()
    return next((_undoable(each) for each in reversed(submissions) if each.queue == queue and not each.overruled), None)


def notice(keys: Collection[str] = ()) -> DecisionNotice | None:
    """The visitor's own last decision until they have seen it published; else anyone's that waits on these records."""
    overruled = _newly_overruled()
    found = _own_notice() or _waiting_notice(keys) or (DecisionNotice("", "published", "", "") if overruled else None)
    return found and found._replace(overruled=overruled)


@private
def state_view() -> Response:
    state = _state(DECISIONS.name, number("entry"))
    return jsonify(state=state, text=translated(_STATES[state]))


def _own_notice() -> DecisionNotice | None:
    current = sessions.session()
    if not current or not (submission := current.notice):
        return None
    last = current.undone_by or submission.numbers[-1]
    state = _state(submission.topic, last)
    if state == "published":
        sessions.keep(replace(current, notice=None))
    if not (undo := _undoable(submission)):
        return None
    if current.undone_by:
        return _notice(gettext("Undone: “{decision}”.", decision=undo.text), state, last)._replace(undone=True)
    found = _notice(gettext("Recorded: {decision}.", decision=undo.text), state, last)
    return found._replace(undo=undo) if submission in current.deeds else found


def _waiting_notice(keys: Collection[str]) -> DecisionNotice | None:
    waiting = DECISIONS.entries(service().store.journal, link_state().decided) if keys else []
    if last := max((each.number for each in waiting if each.left in keys or each.right in keys), default=0):
        text = gettext("A cataloguer has made a decision that concerns this page.")
        return _notice(text, _state(DECISIONS.name, last), last)
    return None


def _newly_overruled() -> list[AnyDecision]:
    """Each is told once. Undo then passes over the decision that it ended."""
    if not (current := sessions.session()):
        return []
    found: dict[Submission, AnyDecision] = {}
    for name, topic in _TOPICS.items():
        if submissions := [each for each in current.deeds if each.topic == name and not each.overruled]:
            ended = topic.endings(topic.entries(service().store.journal, submissions[0].numbers[0] - 1))
            endings = (
                (submission, ended[entry])
                for submission in submissions
                for entry in submission.numbers
                if entry in ended
            )
            found.update((submission, later) for submission, later in endings if later.who != current.name)
    if found:
        submissions = [replace(each, overruled=True) if each in found else each for each in current.deeds]
        sessions.keep(
            replace(current, deeds=tuple(submissions), notice=None if current.notice in found else current.notice)
        )
    return list(found.values())


def _undoable(submission: Submission) -> Undoable | None:
    entries = entries_of(submission)
    return Undoable(submission.topic, submission.numbers[0], summary(entries)) if entries else None


def _notice(text: str, state: State, entry: int) -> DecisionNotice:
    return DecisionNotice(text, state, translated(_STATES[state]), href("/decisions/state", entry=entry))


def _state(topic: str, entry: int) -> State:
    # Decisions on titles are laid over the stored results when those are read.
    if topic != DECISIONS.name or entry <= link_state().decided:
        return "published"
    applier = next(each for each in service().background_tasks if isinstance(each, DecisionApplier))
    return applier.hindrance or "applying"
