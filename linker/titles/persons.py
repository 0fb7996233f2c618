"""Persons as title linking sees them: the authority records of one cluster count as one person."""

from collections.abc import Iterable, Mapping, Sequence

import msgspec

from ...cypher.graph import Graph
from ...cypher.stored.clusters import placements
from ...ontology.records import Authority, source_of
from ..core.citations import Citations
from ..kinds.person.life_dates import YOUNGEST_AUTHOR

Members = tuple[str, ...]


def cluster_members(graph: Graph, numbers: Iterable[int]) -> dict[int, Members]:
    """The sorted record keys of each of these clusters."""
    rows = graph.each("cluster_members", list(set(numbers)))
    return {number: tuple(sorted(msgspec.json.decode(text, type=Members))) for number, text, _ in rows}


def cluster_mates(graph: Graph, keys: Iterable[str]) -> dict[str, Members]:
    """Each record with the others of its cluster, as of the last `link`."""
    wanted = set(keys)
    placed = placements(graph, wanted)
    members = cluster_members(graph, placed.values())
    found = {key: members.get(placed.get(key, 0), ()) for key in wanted}
    return {key: mates if key in mates else (key,) for key, mates in found.items()}


def persons_of(graph: Graph, keys: Iterable[str]) -> tuple[dict[str, Members], Citations]:
    """For each of these records that is current, the current records of its cluster."""
    mates = cluster_mates(graph, keys)
    citations = Citations(graph, records={mate for members in mates.values() for mate in members})
    current = citations.is_current
    return {key: tuple(filter(current, members)) for key, members in mates.items() if current(key)}, citations


def preferred_record(keys: Iterable[str], sources: Sequence[str]) -> str:
    """The one of a person's records that a title should cite: that of the source which comes first in `sources`."""
    return min(
        keys, key=lambda key: (sources.index(code) if (code := source_of(key)) in sources else len(sources), key)
    )


def too_young(records: Iterable[Authority], year: int | None, *, subject: bool = False) -> str:
    """Why the person was born too late for a title of this year, or else empty. A subject need only have been born."""
    births = [born.earliest for each in records if (born := each.dates.born) and born.earliest is not None]
    if year is None or not births or min(births) + (0 if subject else YOUNGEST_AUTHOR) <= year:
        return ""
    return f"born in {min(births)}, too late for a title of {year}"


def records_of(members: Members, authorities: Mapping[str, object]) -> list[Authority]:
    """The members that are live authority records."""
    return [record for key in members if isinstance(record := authorities.get(key), Authority)]
