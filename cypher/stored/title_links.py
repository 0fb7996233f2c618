"""The machine's results on the names in title records, as stored. Each process has rows of its own."""

import uuid
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from ...ontology.records import source_of
from ...ontology.title_links import PROCESSES, Process, Status, TitleLink
from ...ontology.value import to_json
from ..bookkeeping import ATTRIBUTED, RELINKED, TITLE_LINKS
from ..changes import Changes
from ..graph import Graph
from .records import texts

_decode = msgspec.json.Decoder(tuple[TitleLink, ...]).decode
_decode_keys = msgspec.json.Decoder(list[str]).decode
_decode_doubts = msgspec.json.Decoder(list[tuple[int, str, float, str]]).decode


class Doubt(NamedTuple):
    """Enough of a result to rank it in the review queue."""

    title: str
    position: int
    name: str
    score: float
    method: str
    process: str


def stored_links(graph: Graph, process: Process, titles: Iterable[str]) -> dict[str, tuple[TitleLink, ...]]:
    """Read one process's results for these titles. They lack the decisions, and may be older than the records."""
    found = texts(graph, "title_links", (f"{process} {title}" for title in titles))
    return {_title(key): _decode(text) for key, text in found.items()}


def put_links(graph: Graph, changes: Changes, process: Process, results: Mapping[str, Sequence[TitleLink]]) -> int:
    """Replace all that this process has found for these titles, each title once in one set of changes.

    An empty list withdraws them. A result that says what it said before keeps its date. Returns how many differ.
    """
    before = stored_links(graph, process, results)
    differing = 0
    relinked: set[str] = set()
    for title, links in results.items():
        old = before.get(title, ())
        dates = {_substance(link): link.date for link in old}
        new = tuple(
            replace(link, date=dates.get(_substance(link), link.date))
            for link in sorted(links, key=lambda link: (link.position, link.name.text))
        )
        if new == old:
            continue
        differing += len({link[:2] for link in dates.keys() ^ set(map(_substance, new))})
        key = f"{process} {title}"
        doubts = [(each.position, each.name.plain, each.score, each.method) for each in new if _is_doubt(each)]
        row = key, source_of(title), bool(new), to_json(doubts) if doubts else "", to_json(new) if new else ""
        changes.put(TITLE_LINKS, [row])
        ends, old_ends = _ends(new), _ends(old)
        relinked |= ends | old_ends
        if ends != old_ends:
            changes.cut_from(ATTRIBUTED, [key] if old_ends else [])
            changes.put(ATTRIBUTED, ((key, end) for end in ends))
    if relinked:
        changes.put(RELINKED, [(uuid.uuid4().hex, to_json(sorted(relinked)))])
    return differing


def relinked_authorities(graph: Graph) -> set[str]:
    """Return the authorities that have gained or lost a title link since the last `link`."""
    return {key for rows in graph.scan(RELINKED) for _, text in rows for key in _decode_keys(text)}


def linked_authorities(graph: Graph, titles: Collection[str]) -> set[str]:
    """Return the authorities that the machine has linked these titles to, or moved them away from."""
    results = (links for process in PROCESSES for links in stored_links(graph, process, titles).values())
    return set[str]().union(*map(_ends, results))


def judged_titles(graph: Graph, source: str = "", process: Process | None = None) -> set[str]:
    """The keys of the title records that have any result."""
    keys = (row[0] for row in graph.read("title_link_keys", source=source))
    return {_title(key) for key in keys if process is None or key.startswith(f"{process} ")}


def attributed_titles(graph: Graph, authorities: Iterable[str]) -> set[str]:
    """The title records that the machine has linked to these authorities, or moved away from them."""
    return {_title(key) for _, key in graph.each("attributed_titles", list(set(authorities)))}


def doubts(graph: Graph) -> list[Doubt]:
    return [
        Doubt(_title(key), *doubt, key.partition(" ")[0])
        for key, text in graph.read("title_doubts")
        for doubt in _decode_doubts(text)
    ]


def _title(key: str) -> str:
    return key.partition(" ")[2]


def _is_doubt(link: TitleLink) -> bool:
    return link.status is Status.REVIEW


def _substance(link: TitleLink) -> tuple[int, str, Status, str, str]:
    return link.position, link.name.text, link.status, link.authority, link.method


def _ends(links: Iterable[TitleLink]) -> set[str]:
    return {key for link in links if link.made for key in (link.authority, link.former) if key}
