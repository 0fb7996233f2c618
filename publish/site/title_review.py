"""Reviewing the names in title records, and the drafts of new authority records."""

from flask import Response, request
from werkzeug.exceptions import BadRequest

from ...linker.titles.decisions import TOPIC, decide_title, dismiss_draft
from ...linker.titles.review import draft_queue, title_queue
from ..service import graph, service
from . import sessions
from .addresses import number
from .deciding import grounds, writing
from .languages import gettext
from .notices import notice
from .pages import page
from .portrait import record_portraits
from .review import tabs
from .sessions import Deed


def titles_review_page() -> Response:
    store = service().store
    place = max(number("at", 1), 1)
    total, cases = title_queue(store, graph(), place - 1, 1)
    if total and place > total:
        place, (total, cases) = total, title_queue(store, graph(), total - 1, 1)
    record, link = cases[0] if cases else (None, None)
    keys = [link.former, *(each.authority for each in link.candidates)] if link else []
    return page(
        "review_titles.html",
        tabs=tabs(titles=total),
        kind="titles",
        record=record,
        link=link,
        records=record_portraits(filter(None, keys)),
        place=place,
        total=total,
        can_undo=sessions.can_undo(),
        notice=notice(),
    )


def drafts_review_page() -> Response:
    store = service().store
    place = max(number("at", 1), 1)
    total, drafts = draft_queue(store, graph(), place - 1, 1)
    if total and place > total:
        place, (total, drafts) = total, draft_queue(store, graph(), total - 1, 1)
    return page(
        "review_drafts.html",
        tabs=tabs(),
        kind="drafts",
        draft=drafts[0] if drafts else None,
        place=place,
        total=total,
        can_undo=sessions.can_undo(),
        notice=notice(),
    )


@writing
def decide_title_view() -> Deed:
    ruling, title, name, authority = (request.form.get(each, "") for each in ("ruling", "title", "name", "authority"))
    if ruling not in ("same", "different", "leave"):
        raise BadRequest(gettext("A decision is same, different or unsure."))
    made = decide_title(
        service().store,
        "same" if ruling == "same" else "different",
        title,
        name,
        "" if ruling == "leave" else authority,
        position=number("position"),
        who=sessions.user(),
        why=grounds(),
    )
    return Deed(TOPIC, (made.number,))


@writing
def dismiss_draft_view() -> Deed:
    made = dismiss_draft(service().store, request.form.get("orcid", ""), who=sessions.user(), why=grounds())
    return Deed(TOPIC, (made.number,))
