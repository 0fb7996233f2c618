"""The review of pairs of records: one question at a time."""

from collections import Counter
from typing import NamedTuple, cast

from flask import Response, current_app, request

from ...linker.decisions import all_decisions, in_force
from ...linker.explaining import explain
from ...linker.titles.review import draft_numbers, title_queue
from ...ontology.errors import NotFoundError
from ..service import graph, service
from . import sessions
from .addresses import href, number
from .comparison import Pair, side_by_side
from .languages import N_
from .notices import notice
from .pages import page
from .portrait import record_portraits
from .queue import Item, Queue

_KINDS = {
    "probable": N_("Probable"),
    "ambiguous": N_("Ambiguous"),
    "duplicate": N_("Duplicates"),
    "conflict": N_("Conflicts"),
    "unsure": N_("Set aside"),
}
_COMING = 5


class Tab(NamedTuple):
    kind: str
    label: str
    total: int
    href: str


def _items() -> list[Item]:
    standing = in_force(all_decisions(service().store))
    queue = cast(Queue, current_app.extensions["onomast.review_queue"])
    aside = [Item(each.left, each.right, "unsure", 0) for each in standing if each.ruling == "unsure"]
    return queue.items(graph(), standing) + aside


def tabs(items: list[Item] | None = None, titles: int | None = None) -> list[Tab]:
    """A caller gives what it has counted already."""
    store = service().store
    counts = Counter(item.kind for item in (_items() if items is None else items))
    titles = title_queue(store, graph(), 0, 0).total if titles is None else titles
    return [
        Tab("", N_("All pairs"), counts.total() - counts["unsure"], href("/review")),
        *(Tab(kind, label, counts[kind], href("/review", kind=kind)) for kind, label in _KINDS.items()),
        Tab("titles", N_("Names in titles"), titles, href("/review/titles")),
        Tab("drafts", N_("Drafts"), len(draft_numbers(store, graph())), href("/review/drafts")),
    ]


def review_page() -> Response:
    everything = _items()
    waiting = [item for item in everything if item.kind != "unsure"]
    kind = kind if (kind := request.args.get("kind", "")) in _KINDS else ""
    items = [item for item in everything if item.kind == kind] if kind else list(waiting)
    place, pair = _question(items, number("at", 1))
    keys = {pair.link.left, pair.link.right} if pair and not pair.link.joined else set[str]()
    rivals = [item for item in waiting if (item.left in keys) != (item.right in keys)][:_COMING]
    coming = items[place : place + _COMING]
    return page(
        "review.html",
        tabs=tabs(everything),
        kind=kind,
        pair=pair,
        place=place,
        total=len(items),
        coming=coming,
        rivals=rivals,
        records=record_portraits(key for item in coming + rivals for key in (item.left, item.right)),
        can_undo=sessions.can_undo(),
        notice=notice(),
    )


def _question(items: list[Item], asked: int) -> tuple[int, Pair | None]:
    while items:
        place = max(min(asked, len(items)), 1)
        try:
            return place, side_by_side(explain(service().store, items[place - 1].left, items[place - 1].right))
        except NotFoundError:
            # A load has deleted one of its records, and `link` has not run since.
            del items[place - 1]
    return 1, None
