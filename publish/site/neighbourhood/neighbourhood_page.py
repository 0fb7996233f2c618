"""A person's records with their titles, co-authors, publishers and ISBNs. The whole view is in the URL."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from flask import Response, request

from ....ontology.enhanced import EnhancedAuthority
from ....ontology.names import fold
from ...web.service import graph
from .. import holdings
from ..addresses import here, href, number, see_other
from ..holdings import Holding
from ..languages import N_
from ..pages import page
from ..person import living
from ..person_summary import portrait, record_portraits
from .branches import Branches, Twig
from .layout import Block, fan, rails

KINDS = {"title": N_("Titles"), "coauthor": N_("Co-authors"), "publisher": N_("Publishers"), "isbn": N_("ISBNs")}
_DRAWN = {"title": 16, "coauthor": 10, "publisher": 8, "isbn": 4}  # of each kind at a time
_DRAWN_ALONE, _TABLE_ROWS = 30, 100
_MOST_OPEN, _MOST_GUESTS = 8, 4


class Node(NamedTuple):
    holding: Holding
    toggle: str  # the address that opens or closes it
    twigs: list[Twig] | None  # when it is open


class Group(NamedTuple):
    kind: str
    nodes: list[Node]
    first: int
    last: int
    total: int
    earlier: str  # addresses
    later: str


def neighbourhood_page(id: int) -> Response:
    found = living(id)
    if not found.members:
        return see_other(href(f"/viaf/{found.id}/"))
    person = portrait(found)
    asked = [key for key in dict.fromkeys(request.args.getlist("with")) if key not in found.keys][:_MOST_GUESTS]
    known = record_portraits(asked)
    guests = [known[key] for key in asked if key in known]
    records = [*person.members, *(guest.members[0] for guest in guests)]
    keys, held = [record.key for record in records], _held(records)
    kinds = [kind for kind in KINDS if kind in request.args.getlist("kind")] or list(KINDS)
    opened = list(dict.fromkeys(request.args.getlist("open")))[-_MOST_OPEN:]
    as_table, shared_only = request.args.get("view") == "table", bool(request.args.get("shared"))
    words = fold(request.args.get("q", "")).split()
    branches = Branches(records, held, lambda key: here(open=[*(each for each in opened if each != key), key]))
    groups: list[Group] = []
    for kind in kinds:
        fitting = [each for each in held[kind] if (each.shared or not shared_only) and _has_words(each, words)]
        size = _TABLE_ROWS if as_table else _DRAWN_ALONE if len(kinds) == 1 else _DRAWN[kind]
        if fitting:
            # A page of its own for the last two or three would be silly.
            size = len(fitting) if len(fitting) <= size + 3 else size
            groups.append(_group(kind, _in_turn(fitting), size, opened, branches, keys))
    blocks = [
        Block(each.kind, [len(node.twigs or ()) for node in each.nodes], each.last - each.first + 1 < each.total)
        for each in groups
    ]
    return page(
        "neighbourhood.html",
        person=person,
        records=records,
        guests=guests,
        guest_keys=[guest.members[0].key for guest in guests],
        groups=groups,
        labels=KINDS,
        kinds=kinds,
        totals={kind: len(held[kind]) for kind in KINDS},
        shared=sum(each.shared for kind in KINDS for each in held[kind]),
        shared_only=shared_only,
        words=request.args.get("q", ""),
        opened=opened,
        as_table=as_table,
        layouts=[] if as_table else [fan(keys, blocks), rails(keys, blocks)],
    )


def _held(records: Sequence[EnhancedAuthority]) -> dict[str, list[Holding]]:
    return {
        "title": holdings.titles(records),
        "coauthor": holdings.coauthors(graph(), records),
        "publisher": holdings.publishers(records),
        "isbn": holdings.isbns(records),
    }


def _has_words(holding: Holding, words: Sequence[str]) -> bool:
    return not words or any(all(word in fold(text) for word in words) for text in holding.spellings)


def _in_turn(fitting: Sequence[Holding]) -> list[Holding]:
    """After the shared, one of each record's own in turn, so that a prolific record hides no other."""
    taken: Counter[str] = Counter()
    turns: dict[str, int] = {}
    for each in fitting:
        if not each.shared:
            taken.update(each.counts.keys())
            turns[each.key] = taken[min(each.counts)]
    return sorted(fitting, key=lambda each: turns.get(each.key, 0))


def _group(
    kind: str, fitting: Sequence[Holding], size: int, opened: list[str], branches: Branches, records: list[str]
) -> Group:
    start = min(max(number(f"{kind}s"), 0), (len(fitting) - 1) // size * size)
    end = min(start + size, len(fitting))
    # What is open stays in view, on whichever page it stands.
    shown = [each for place, each in enumerate(fitting) if start <= place < end or each.key in opened]
    # By record, so that few edges cross.
    shown.sort(key=lambda each: (-len(each.counts), [*map(records.index, each.counts)]))
    nodes = [
        Node(each, here(open=[key for key in opened if key != each.key]), branches.of(each))
        if each.key in opened
        else Node(each, here(open=[*opened, each.key][-_MOST_OPEN:]), None)
        for each in shown
    ]
    earlier = here(**{f"{kind}s": max(start - size, 0)}) if start else ""
    later = here(**{f"{kind}s": end}) if end < len(fitting) else ""
    return Group(kind, nodes, start + 1, end, len(fitting), earlier, later)
