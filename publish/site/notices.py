"""What a page says about decisions: the one just made, and those not yet published."""

from collections.abc import Collection
from typing import Literal, NamedTuple

import msgspec
from flask import Response, jsonify
from msgspec.structs import replace

from ...linker.titles.decisions import all_title_decisions
from ...ontology.links import Decision
from ..responses import private
from ..service import service
from . import sessions
from .addresses import href, number
from .applying import DecisionApplier
from .languages import N_, gettext, translated
from .pages import link_state
from .sessions import Deed

State = Literal["published", "applying", "waiting", "unlinked", "failed"]
_STATES: dict[State, str] = {
    "published": N_("It is published."),
    "applying": N_("It will show in a moment."),
    "waiting": N_("It is saved, and is waiting for a longer run on the store to end."),
    "unlinked": N_("It is saved, and will be published when the records that have just been loaded are linked."),
    "failed": N_("It is saved, but could not be published yet. The service’s log says why."),
}
_MOST_UNDOS = 30


class Notice(NamedTuple):
    text: str
    state: State
    progress: str
    poll: str  # where the script learns of a new state
    undo: bool
    undone: bool = False


def acknowledge(deed: Deed) -> None:
    if (current := sessions.session()) and deed.numbers:
        deeds = (*current.deeds, deed)[-_MOST_UNDOS:]
        # A cookie holds 4 kB.
        while len(deeds) > 1 and len(msgspec.json.encode(deeds)) > 1200:
            deeds = deeds[1:]
        sessions.keep(replace(current, deeds=deeds, notice=deed, undone=False))


def decisions_after(count: int) -> list[Decision]:
    return [msgspec.json.decode(entry, type=Decision) for entry in service().store.journal.entries("decisions", count)]


def notice(keys: Collection[str] = ()) -> Notice | None:
    """The visitor's own last decision until they have seen it published; else anyone's that waits on these records."""
    current = sessions.session()
    if current and (deed := current.notice):
        state = _state(deed.topic, deed.numbers[-1])
        if state == "published":
            sessions.keep(replace(current, notice=None))
        text = gettext("Undone.") if current.undone else _account_of(deed)
        found = _notice(text, state, deed.numbers[-1], bool(current.deeds) and not current.undone)
        return found._replace(undone=current.undone)
    waiting = decisions_after(link_state().decided) if keys else []
    if last := max((each.number for each in waiting if each.left in keys or each.right in keys), default=0):
        text = gettext("A cataloguer has made a decision that concerns this page.")
        return _notice(text, _state("decisions", last), last, False)
    return None


@private
def state_view() -> Response:
    state = _state("decisions", number("entry"))
    return jsonify(state=state, text=translated(_STATES[state]))


def _notice(text: str, state: State, entry: int, undo: bool) -> Notice:
    return Notice(text, state, translated(_STATES[state]), href("/decisions/state", entry=entry), undo)


def _state(topic: str, entry: int) -> State:
    # Decisions on titles are laid over the stored results when those are read.
    if topic != "decisions" or entry <= link_state().decided:
        return "published"
    applier = next(each for each in service().followers if isinstance(each, DecisionApplier))
    return applier.hindrance or "applying"


def _account_of_title(entry: int) -> str:
    made = all_title_decisions(service().store)[entry - 1 : entry]
    if not made or made[0].title.startswith("orcid:"):
        return gettext("Recorded: the draft is dismissed.")
    if made[0].ruling == "same":
        text = N_("Recorded: {name} in {title} is {record}.") if made[0].authority else N_("Recorded.")
    elif made[0].authority:
        text = N_("Recorded: {name} in {title} is not {record}.")
    else:
        text = N_("Recorded: {name} in {title} stays as it is.")
    return translated(text).format(
        name=f"\u2068{made[0].name.plain}\u2069", title=made[0].title, record=made[0].authority
    )


def _account_of(deed: Deed) -> str:
    if deed.topic != "decisions":
        return _account_of_title(deed.numbers[0])
    made = [each for each in decisions_after(deed.numbers[0] - 1) if each.number in deed.numbers]
    if not made:
        return gettext("Recorded.")
    last = made[-1]
    if len(common := {last.left, last.right}.intersection(*((each.left, each.right) for each in made))) == 1:
        return gettext("Recorded: {record} is detached.", record=min(common))
    texts = {
        "same": N_("Recorded: {left} and {right} are one person."),
        "different": N_("Recorded: {left} and {right} are different persons."),
        "unsure": N_("Recorded: {left} and {right} are set aside as unsure."),
        "withdrawn": N_("Withdrawn: {left} and {right} are left to the machine again."),
    }
    return translated(texts[last.ruling]).format(left=last.left, right=last.right)
