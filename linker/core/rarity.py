"""Frequencies of values, from which a comparison learns how rare an agreement is.

Counts are rounded into bands, so a pair must be scored again only when a count moves to another band.
"""

from collections.abc import Callable, Mapping
from itertools import permutations
from typing import TypeVar

from ...cypher.bookkeeping import TERM
from ...cypher.graph import Graph, on
from ...ontology.references import LONGEST_KEY
from ..kinds.person.neighbours import overlap_step
from .run import SourceCounts

Result = TypeVar("Result")

_SMALLEST_POPULATION = 4096
NAME_PREFIX = "name:"


def band(count: int) -> int:
    """Round a count down to one of 0, 1, 2, 3, 4, 6, 8, 12, 16, 24, ..."""
    shift = max(count.bit_length() - 2, 0)
    return count >> shift << shift


def population(source_counts: SourceCounts) -> int:
    """Return the number of authorities, rounded up to a power of two, and at least 4,096."""
    return max(_SMALLEST_POPULATION, 1 << (sum(source_counts.sources.values()) - 1).bit_length())


def overlap(source_counts: SourceCounts, source_a: str, source_b: str, error: int = 0) -> float:
    """Return the share of the smaller source's records whose name the other has too, in coarse steps.

    `error` is added to the count first, to test whether an inexact count could change the answer.
    """
    smaller, larger = sorted((source_a, source_b), key=lambda code: (source_counts.sources.get(code, 0), code))
    shared = source_counts.shared.get(smaller, {}).get(larger, 0)
    return overlap_step(max(shared + error, 0), source_counts.sources.get(smaller, 0))


def count_sources(graph: Graph, estimate: SourceCounts, *, afresh: bool) -> SourceCounts:
    """Return source counts that are exact enough for scoring.

    Counting the overlaps reads every name, so `estimate` is kept until its `drift` could have changed an answer.
    """
    pairs = list(permutations(estimate.sources, 2))
    if not afresh and all(
        overlap(estimate, a, b, -estimate.drift) == overlap(estimate, a, b, estimate.drift) for a, b in pairs
    ):
        return estimate
    shared: dict[str, dict[str, int]] = {}
    for source, other, count in sorted(graph.read("overlap", prefix=NAME_PREFIX)) if pairs else ():
        shared.setdefault(source, {})[other] = count
    return SourceCounts(estimate.sources, shared)


def weighs_alike(old: SourceCounts, new: SourceCounts) -> bool:
    """Whether the two sets of counts give the same weights, so that existing scores still hold."""
    return population(old) == population(new) and all(
        overlap(old, a, b) == overlap(new, a, b) for a, b in permutations(old.sources.keys() & new.sources.keys(), 2)
    )


class Counts:
    """A `Rarity` for one pair at a time.

    `asked` records the keys looked up, since the score depends on their counts.
    """

    def __init__(self, source_counts: SourceCounts, terms: Mapping[str, int]) -> None:
        self._source_counts = source_counts
        self._terms = terms
        self._shared: Mapping[str, int] = {}
        self._overlaps: dict[tuple[str, str], float] = {}
        self.population = population(source_counts)
        self.asked: set[str] = set()

    def turn_to(self, shared: Mapping[str, int]) -> None:
        """Start on the next pair, given its shared neighbours and their counts."""
        self._shared = shared
        self.asked = set()

    def holders(self, key: str) -> int:
        key = key[:LONGEST_KEY]
        self.asked.add(key)
        return band(self._shared.get(key) or self._terms.get(key, 0))

    def overlap(self, source_a: str, source_b: str) -> float:
        if (source_a, source_b) not in self._overlaps:
            self._overlaps[source_a, source_b] = overlap(self._source_counts, source_a, source_b)
        return self._overlaps[source_a, source_b]


def with_terms(graph: Graph, work: Callable[[Mapping[str, int]], tuple[Result, set[str]]]) -> Result:
    """Run `work` with the term counts that it needs, without reading all terms from the graph.

    `work` returns its result and the terms that it looked up. It first runs with no counts. The terms that it asked for
    are then fetched, and it runs again, until it asks for no further term that the graph has.
    """
    terms: dict[str, int] = {}
    while True:
        result, asked = work(terms)
        missing = list(asked - terms.keys())
        found = {row[0]: row[1] for row in graph.each(on(TERM, "nodes"), missing)}
        if not any(found.values()):
            return result
        terms |= dict.fromkeys(missing, 0) | found
