"""Where VIAF's clusters and this store's differ."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import combinations, groupby, product
from typing import NamedTuple

from ..cypher.graph import Graph
from ..cypher.stored.clusters import all_clusters, clusters
from ..ontology.clusters import Cluster
from ..ontology.identifiers import key_of_identifier
from ..ontology.records import Authority, source_of
from .core.findings import FlaggedPair
from .explanation import link_between

_MOST_GROUPS = 10  # beyond these, each further group is set only against the first


class Difference(NamedTuple):
    """Two records that are together in one of the two files, and apart in the other."""

    case: FlaggedPair
    viaf_ids: tuple[str, str]
    clusters: tuple[int, int]


class _Place(NamedTuple):
    viaf: str
    cluster: int
    key: str


# VIAF's own word on a record outranks the id that the record gives, which may be out of date.
_PLACES = """
CREATE TABLE place AS
SELECT viaf, cluster, key FROM (
    SELECT said.viaf, known.cluster, known.key,
        rank() OVER (PARTITION BY known.key ORDER BY said.by_viaf DESC) AS rank
    FROM said JOIN known USING (reference)
) WHERE rank = 1 GROUP BY viaf, key"""
_JOINED_HERE = """
SELECT * FROM place WHERE cluster IN (SELECT cluster FROM place GROUP BY cluster HAVING min(viaf) != max(viaf))
ORDER BY cluster, viaf, key"""
_JOINED_IN_VIAF = """
SELECT * FROM place WHERE viaf IN (SELECT viaf FROM place GROUP BY viaf HAVING min(cluster) != max(cluster))
ORDER BY viaf, cluster, key"""


def viaf_differences(graph: Graph) -> Iterator[Difference]:
    """First what is joined here and apart in VIAF, then the reverse. One pair stands for any two groups of records."""
    # A temporary database groups the ids of a national file without holding them in memory.
    with closing(sqlite3.connect("")) as database:
        database.executescript(
            "CREATE TABLE said (viaf, reference, by_viaf); CREATE TABLE known (reference, key, cluster)"
        )
        for cluster in all_clusters(graph):
            for record in (member.authority for member in cluster.members):
                known = ((reference, record.key, cluster.id) for reference in (record.key, *record.other_keys))
                database.executemany("INSERT INTO known VALUES (?, ?, ?)", known)
                database.executemany("INSERT INTO said VALUES (?, ?, ?)", _statements(record))
        database.execute(_PLACES)
        for _, places in groupby(map(_Place._make, database.execute(_JOINED_HERE)), lambda place: place.cluster):
            yield from _between(graph, [list(group) for _, group in groupby(places, lambda place: place.viaf)])
        for _, places in groupby(map(_Place._make, database.execute(_JOINED_IN_VIAF)), lambda place: place.viaf):
            yield from _between(graph, [list(group) for _, group in groupby(places, lambda place: place.cluster)])


def _statements(record: Authority) -> Iterator[tuple[str, str, bool]]:
    """A VIAF id, the key of a record that has it, and whether VIAF itself says so."""
    for number in record.identifiers:
        if number.scheme == "viaf":
            yield number.value, record.key, number.from_viaf
    if f"VIAF:{record.id}" in (record.key, *record.other_keys):
        yield from ((record.id, key_of_identifier(member), True) for member in record.identifiers)


def _between(graph: Graph, groups: list[list[_Place]]) -> Iterator[Difference]:
    found = clusters(graph, {group[0].cluster for group in groups})
    pairs = [*combinations(groups[:_MOST_GROUPS], 2), *((groups[0], group) for group in groups[_MOST_GROUPS:])]
    for ours, theirs in pairs:
        # A record with two VIAF ids agrees with either.
        if {place.key for place in ours}.isdisjoint(place.key for place in theirs):
            yield _difference(graph, ours, theirs, found)


def _difference(graph: Graph, ours: list[_Place], theirs: list[_Place], found: dict[int, Cluster]) -> Difference:
    """The two records that have the best published link, or else any two, of different files if possible."""
    both = (found[ours[0].cluster], found[theirs[0].cluster])
    scores = {(link.left, link.right): link.score for cluster in both for link in cluster.links}
    members = {member.key: member for cluster in both for member in cluster.members}

    def merit(pair: list[_Place]) -> tuple[float, bool]:
        left, right = (place.key for place in pair)
        return scores.get((left, right), float("-inf")), source_of(left) != source_of(right)

    a, b = max((sorted(pair, key=lambda place: place.key) for pair in product(ours, theirs)), key=merit)
    left, right = members[a.key], members[b.key]
    case = FlaggedPair(left, right, link_between(graph, left, right, {a.key: a.cluster, b.key: b.cluster}))
    return Difference(case, (a.viaf, b.viaf), (a.cluster, b.cluster))
