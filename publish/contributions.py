"""Which published persons a title record credits, and whom it is about."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..cypher.clusters import placements
from ..cypher.graph import Graph
from ..cypher.records import title_records
from ..linker.citations import Citations
from ..linker.credits import credits_of
from .uris import Uris


class Contribution(NamedTuple):
    title: str
    authority: str
    cluster: int
    is_subject: bool
    roles: tuple[str, ...]  # MARC relator codes where known, otherwise the record's wording


def contributions_to(graph: Graph, uris: Uris, titles: Sequence[str]) -> list[Contribution]:
    handles = {row[1] for row in graph.each("title_handles", titles)}
    wanted = set(titles)
    authorities = list(Citations(graph, handles=handles).handles_of)
    return [each for each in contributions_by(graph, uris, authorities) if each.title in wanted]


def contributions_by(graph: Graph, uris: Uris, authorities: Iterable[str]) -> list[Contribution]:
    placed = placements(graph, authorities)
    credits = credits_of(graph, uris.sources, Citations(graph, records=placed), placed)
    records = title_records(graph, (title for titles in credits.values() for title in titles))
    return sorted(
        Contribution(title, key, placed[key], mention.entry == "subject", mention.roles)
        for key, titles in credits.items()
        for title, positions in titles.items()
        if not records[title].name_title
        for mention in (records[title].mentions[position] for position in positions)
    )
