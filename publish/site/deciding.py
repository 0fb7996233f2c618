"""The routes that write. Each needs a login and the session's token."""

import re
from collections.abc import Callable, Sequence
from functools import wraps

from flask import Response, request
from msgspec.structs import replace
from werkzeug.exceptions import BadRequest, Conflict, Forbidden

from ...linker.decisions import ContradictionError, all_decisions, decide, effective, in_force, withdraw
from ...linker.lookup import cluster_of, current_key
from ...linker.titles.decisions import TOPIC as TITLE_TOPIC
from ...linker.titles.decisions import undo_title_decision
from ...ontology.links import Decision
from ..responses import private
from ..service import graph, service
from . import sessions
from .addresses import local, number, see_other
from .languages import gettext
from .notices import acknowledge, notice
from .pages import link_state, page
from .portrait import record_portraits
from .sessions import Deed

_LONGEST_GROUNDS = 500
_PAGE = 50


def writing(view: Callable[[], Deed | None]) -> Callable[[], Response]:
    @private
    @wraps(view)
    def guarded() -> Response:
        back = local(request.form.get("next"))
        if not sessions.user():
            text = gettext("Nothing was recorded, because you are not logged in or your session has ended.")
            return page("error.html", status=403, code=403, detail=text, action="login", back=back)
        if not sessions.has_token():
            raise Forbidden(gettext("Nothing was recorded, because the form is out of date. Reload the page."))
        try:
            deed = view()
        except ContradictionError as error:
            numbers = ", ".join(re.findall(r"decision ([0-9]+) \(", str(error)))
            text = gettext("Nothing was recorded. First withdraw one of these decisions: {numbers}.", numbers=numbers)
            return page("error.html", status=409, code=409, detail=text, action="decisions", back=back)
        if deed:
            acknowledge(deed)
        return see_other(back)

    return guarded


def grounds() -> str:
    return " ".join(request.form.get("why", "").replace("\0", "").split())[:_LONGEST_GROUNDS]


def _deed(made: Sequence[Decision]) -> Deed:
    return Deed("decisions", tuple(each.number for each in made))


@writing
def decide_view() -> Deed | None:
    ruling, left, right = (request.form.get(name, "") for name in ("ruling", "a", "b"))
    if ruling not in ("same", "different", "unsure"):
        raise BadRequest(gettext("A decision is same, different or unsure."))
    store, who = service().store, sessions.user()
    # A button pressed twice is one decision, and one step to undo.
    for last in all_decisions(store)[-1:]:
        if ({last.left, last.right}, last.ruling, last.who, last.why) == ({left, right}, ruling, who, grounds()):
            return None
    return _deed([decide(store, ruling, left, right, who=who, why=grounds())])


@writing
def detach_view() -> Deed:
    """The record is ruled different from every other member, or a link to one of them would hold it."""
    store, who = service().store, sessions.user()
    key = current_key(graph(), store.settings.sources, request.form.get("record", ""))
    found = cluster_of(graph(), [key])
    others = {other for other in (found.keys if found else ()) if other != key}
    if not others:
        raise Conflict(gettext("{record} is not joined to any other record.", record=key))
    holding = [
        each
        for each in effective(graph(), all_decisions(store))
        if each.ruling == "same" and key in (each.left, each.right)
    ]
    made = [withdraw(store, each.number, who=who, why=grounds()) for each in holding]
    made += [decide(store, "different", key, other, who=who, why=grounds(), detached=key) for other in sorted(others)]
    return _deed(made)


@writing
def withdraw_view() -> Deed:
    return _deed([withdraw(service().store, number("number"), who=sessions.user(), why=grounds())])


@writing
def undo_view() -> None:
    current = sessions.session()
    if not current or not current.deeds:
        return
    *earlier, deed = current.deeds
    sessions.keep(replace(current, deeds=tuple(earlier), notice=None))
    if deed.topic == TITLE_TOPIC:
        restored = Deed(deed.topic, (undo_title_decision(service().store, deed.numbers[0], who=current.name).number,))
    else:
        restored = _restore(deed.numbers, current.name)
    sessions.keep(replace(current, deeds=tuple(earlier), notice=restored, undone=True))


def _restore(numbers: Sequence[int], who: str) -> Deed:
    """Put back what was in force on these entries' records before them, unless it has been decided again since."""
    store = service().store
    journal = all_decisions(store)
    made = {(each.left, each.right): each for each in journal if each.number in numbers}
    latest = {(each.left, each.right): each for each in journal}
    if any((latest[pair].who, latest[pair].ruling) != (who, each.ruling) for pair, each in made.items()):
        raise Conflict(gettext("That decision has been replaced by a later one, so it cannot be undone."))
    before = {(each.left, each.right): each for each in in_force(journal[: numbers[0] - 1])}
    # All are withdrawn first, so that none contradicts what is put back.
    entries = [withdraw(store, latest[pair].number, who=who) for pair in made if latest[pair].ruling != "withdrawn"]
    for pair in made:
        if (old := before.get(pair)) and old.ruling != "withdrawn":
            entries.append(decide(store, old.ruling, *pair, who=old.who, why=old.why, detached=old.detached))
    return _deed(entries)


def decisions_page() -> Response:
    standing = in_force(all_decisions(service().store))[::-1]
    place = max(number("page", 1), 1)
    shown = standing[(place - 1) * _PAGE : place * _PAGE]
    return page(
        "decisions.html",
        decisions=shown,
        records=record_portraits(key for each in shown for key in (each.left, each.right)),
        applied=link_state().decided,
        total=len(standing),
        place=place,
        size=_PAGE,
        notice=notice(),
    )
