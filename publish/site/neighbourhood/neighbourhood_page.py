"""A person's records with their titles, co-authors, publishers and ISBNs. The whole view is in the URL."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from flask import Response, request

from ....ontology.enhanced import EnhancedAuthority
from ....ontology.names import fold
from ...web.service import graph
from .. import merged_values
from ..addresses import here, href, number, see_other
from ..languages import N_
from ..merged_values import MergedValue
from ..pages import page
from ..person import current_cluster
from ..person_summary import person_summary, record_summaries
from .expansion import ChildNode, Expansion
from .layout import NodeBlock, fan, rails

KINDS = {"title": N_("Titles"), "coauthor": N_("Co-authors"), "publisher": N_("Publishers"), "isbn": N_("ISBNs")}
_DRAWN = {"title": 16, "coauthor": 10, "publisher": 8, "isbn": 4}  # of each kind at a time
_DRAWN_ALONE, _TABLE_ROWS = 30, 100
_MOST_OPEN, _MOST_GUESTS = 8, 4


class NeighbourNode(NamedTuple):
    merged: MergedValue
    toggle: str  # the address that opens or closes it
    children: list[ChildNode] | None  # when it is open


class Group(NamedTuple):
    kind: str
    nodes: list[NeighbourNode]
    first: int
    last: int
    total: int
    earlier: str  # addresses
    later: str


def neighbourhood_page(id: int) -> Response:
    found = current_cluster(id)
    if not found.members:
        return see_other(href(f"/viaf/{found.id}/"))
    person = person_summary(found)
    asked = [key for key in dict.fromkeys(request.args.getlist("with")) if key not in found.keys][:_MOST_GUESTS]
    known = record_summaries(asked)
    guests = [known[key] for key in asked if key in known]
    records = [*person.members, *(guest.members[0] for guest in guests)]
    keys, held = [record.key for record in records], _held(records)
    kinds = [kind for kind in KINDS if kind in request.args.getlist("kind")] or list(KINDS)
    opened = list(dict.fromkeys(request.args.getlist("open")))[-_MOST_OPEN:]
    as_table, shared_only = request.args.get("view") == "table", bool(request.args.get("shared"))
    words = fold(request.args.get("q", "")).split()
    expansion = Expansion(records, held, lambda key: here(open=[*(each for each in opened if each != key), key]))
    groups: list[Group] = []
    for kind in kinds:
        fitting = [each for each in held[kind] if (each.shared or not shared_only) and _has_words(each, words)]
        size = _TABLE_ROWS if as_table else _DRAWN_ALONE if len(kinds) == 1 else _DRAWN[kind]
        if fitting:
            # Avoid a further page for only the last two or three.
            size = len(fitting) if len(fitting) <= size + 3 else size
            groups.append(_group(kind, _in_turn(fitting), size, opened, expansion, keys))
    blocks = [
        NodeBlock(each.kind, [len(node.children or ()) for node in each.nodes], each.last - each.first + 1 < each.total)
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


def _held(records: Sequence[EnhancedAuthority]) -> dict[str, list[MergedValue]]:
    return {
        "title": merged_values.titles(records),
        "coauthor": merged_values.coauthors(graph(), records),
        "publisher": merged_values.publishers(records),
        "isbn": merged_values.isbns(records),
    }


def _has_words(merged: MergedValue, words: Sequence[str]) -> bool:
    return not words or any(all(word in fold(text) for word in words) for text in merged.spellings)


def _in_turn(fitting: Sequence[MergedValue]) -> list[MergedValue]:
    """Order the values: shared ones first, then one from each record in turn, so that no record crowds out another."""
    taken: Counter[str] = Counter()
    turns: dict[str, int] = {}
    for each in fitting:
        if not each.shared:
            taken.update(each.counts.keys())
            turns[each.key] = taken[min(each.counts)]
    return sorted(fitting, key=lambda each: turns.get(each.key, 0))


def _group(
    kind: str, fitting: Sequence[MergedValue], size: int, opened: list[str], expansion: Expansion, records: list[str]
) -> Group:
    start = min(max(number(f"{kind}s"), 0), (len(fitting) - 1) // size * size)
    end = min(start + size, len(fitting))
    # What is open stays in view, on whichever page it stands.
    shown = [each for place, each in enumerate(fitting) if start <= place < end or each.key in opened]
    # By record, so that few edges cross.
    shown.sort(key=lambda each: (-len(each.counts), [*map(records.index, each.counts)]))
    nodes = [
        NeighbourNode(each, here(open=[key for key in opened if key != each.key]), expansion.of(each))
        if each.key in opened
        else NeighbourNode(each, here(open=[*opened, each.key][-_MOST_OPEN:]), None)
        for each in shown
    ]
    earlier = here(**{f"{kind}s": max(start - size, 0)}) if start else ""
    later = here(**{f"{kind}s": end}) if end < len(fitting) else ""
    return Group(kind, nodes, start + 1, end, len(fitting), earlier, later)
