"""The title records of one identity or of all, with those that the machine linked or moved marked."""

from functools import partial

from flask import Response, request

from ...linker.core.proposals import state_of
from ...linker.identities import titles_of
from ...linker.titles.decisions import all_title_decisions
from ..web.service import graph, service
from .addresses import href, number, see_other
from .pages import page
from .person import current_cluster
from .person_summary import person_summary
from .relations import identities
from .review.notices import notice

_PAGE = 100


def titles_page(id: int) -> Response:
    found = current_cluster(id)
    if not found.members:
        return see_other(href(f"/viaf/{found.id}/"))
    person = person_summary(found)
    others = [each.person for each in identities([found]).get(found.id, ()) if each.person and not each.writer]
    everyone = bool(others) and request.args.get("identities") == "all"
    state = partial(state_of, len(all_title_decisions(service().store)))
    entries = titles_of(service().store, graph(), found, all_identities=everyone)
    place = max(min(number("page", 1), (len(entries) - 1) // _PAGE + 1), 1)
    return page(
        "titles.html",
        person=person,
        owners={each.id: each for each in (person, *others)},
        everyone=everyone,
        entries=entries[(place - 1) * _PAGE : place * _PAGE],
        total=len(entries),
        place=place,
        size=_PAGE,
        state=state,
        notice=notice(),
    )
