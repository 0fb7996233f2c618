"""The home page, search, and the choice of two records to compare."""

from flask import Response, jsonify, request

from ...cypher.stored.clusters import clusters
from ...linker.core.decisions import all_decisions, effective
from ...linker.core.lookup import cluster_of, current_key
from ...ontology.errors import NotFoundError
from ..search import search_index
from ..web.service import graph, service
from .addresses import href, number
from .languages import gettext
from .pages import link_state, page, source_codes
from .person_summary import person_summaries, person_summary, record_summaries
from .relations import identities
from .review.notices import notice
from .review.pair_review import onward, pair_values

_PAGE = 20


def home_page() -> Response:
    return page("home.html", state=link_state(), examples=person_summaries(search_index(service()).view.fullest))


def search_page() -> Response:
    text = request.args.get("q", "").strip()
    chosen = [code for code in source_codes() if code in request.args.getlist("source")]
    first, last = number("from") or None, number("to") or None
    if first and last and first > last:
        first, last = last, first
    place = max(number("page", 1), 1)
    index = search_index(service())
    results = index.search(text, sources=chosen, period=(first, last), offset=(place - 1) * _PAGE, limit=_PAGE)
    stored = clusters(graph(), results.ids)
    found = [stored[each] for each in results.ids if each in stored and stored[each].members]
    filtered = bool(chosen or first or last)
    return page(
        "search.html",
        query=text,
        chosen=chosen,
        first=first,
        last=last,
        results=results,
        persons=[person_summary(each) for each in found],
        identities=identities(found),
        unfiltered=index.search(text, limit=1).total if filtered and not results.total else 0,
        filtered=filtered,
        place=place,
        size=_PAGE,
    )


def suggestions_view() -> Response:
    text = request.args.get("q", "").strip()
    persons = person_summaries(search_index(service()).suggest(text, 8)) if text else []
    response = jsonify(
        [
            {
                "name": person.name,
                "years": person.years,
                "detail": " · ".join(filter(None, (*person.occupations[:1], person.best_known))),
                "href": href(f"/viaf/{person.id}/"),
            }
            for person in persons
        ]
    )
    response.headers["Vary"] = "Accept-Language, Cookie"
    return response


def compare_page() -> Response:
    """Compare two records. Where a box has a name in place of a record's number, offer the records that it may mean."""
    asked = {side: request.args.get(side, "").strip() for side in "ab"}
    keys = {side: _record(text) for side, text in asked.items()}
    left, right = keys.values()
    if left and right and left != right:
        left, right = sorted((left, right))
        journal = all_decisions(service().store)
        decided = (each for each in effective(graph(), journal) if each.subject == (left, right))
        return page(
            "compare.html",
            decision=next(decided, None),
            why=request.args.get("why", ""),
            back=onward(),
            notice=notice((left, right)),
            **pair_values(left, right, journal),
        )
    side = next((side for side in "ab" if asked[side] and not keys[side]), "")
    ids = search_index(service()).search(asked[side], limit=_PAGE).ids if side else []
    known = record_summaries(filter(None, keys.values()))
    if not side and bool(left) != bool(right) and (person := known.get(left or right)):
        side = "b" if left else "a"
        own = cluster_of(graph(), [left or right])
        namesakes = search_index(service()).search(person.members[0].authority.heading.surname, limit=_PAGE).ids
        ids = [each for each in namesakes if not own or each != own.id]
    return page(
        "choose.html",
        asked=asked,
        keys=keys,
        known=known,
        side=side,
        persons=person_summaries(ids),
        problem=gettext("Both boxes name the same record.") if left and left == right else "",
    )


def _record(text: str) -> str:
    try:
        return current_key(graph(), service().uris.sources, text) if text else ""
    except NotFoundError:
        return ""
