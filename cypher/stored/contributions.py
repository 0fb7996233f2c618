"""Reading which published persons a title record credits, and whom it is about."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..graph import Graph, on
from ..model import CONTRIBUTED_TO, SUBJECT_OF
from .clusters import placements


class TitlePerson(NamedTuple):
    title: str
    cluster: int
    is_subject: bool
    origin: str  # library, machine or cataloguer
    roles: tuple[str, ...] = ()  # MARC relator codes where known, otherwise the record's wording


def persons_of_titles(graph: Graph, titles: Sequence[str]) -> list[TitlePerson]:
    return _found(graph, "edges_into", titles)


def titles_of_authorities(graph: Graph, authorities: Iterable[str]) -> list[TitlePerson]:
    return _found(graph, "edges_from", list(set(authorities)))


def _found(graph: Graph, query: str, keys: Sequence[str]) -> list[TitlePerson]:
    """In the order of the titles' keys, and then of the clusters."""
    credited, subjects = (graph.each(on(table, query), keys) for table in (CONTRIBUTED_TO, SUBJECT_OF))
    # On Neo4j a new authority has its relationships a moment before it has a cluster.
    placed = placements(graph, (row[0] for row in (*credited, *subjects)))
    found = [
        TitlePerson(title, placed[key], False, origin, tuple(role.split(",")) if role else ())
        for key, title, origin, role in credited
        if key in placed
    ]
    found += [TitlePerson(title, placed[key], True, origin) for key, title, origin in subjects if key in placed]
    return sorted(found)
