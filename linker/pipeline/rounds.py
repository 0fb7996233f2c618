"""The fourth step of a run: settle the contests, round after round, as links between co-authors help others.

A round sees only the groups of the round before, and each record's group in every round is stored. So a run that
starts from a few records ends exactly where a run over all would, and no link can rest on itself.
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...cypher.graph import PAGE, weighed_batches
from ..core.profile import Candidate, Outcome
from ..core.run import ReadingRun
from .affected_records import Region, read_placements
from .candidate_groups import Entry, Heat, Support, settle_heat
from .candidates import Pair

# A bound in case groups should keep changing places. Real files come to rest in three or four rounds.
MOST_ROUNDS = 12


class _Coauthors(NamedTuple):
    """A co-author of each record of a pair. The two are a candidate pair themselves."""

    pair: Pair
    keys: Pair
    headings: tuple[str, str]


@dataclass(slots=True)
class Settled:
    keys: tuple[str, ...]
    candidates: list[Candidate]
    outcome: Outcome
    support: Support | None = None  # None until it has been settled
    coauthors: Sequence[_Coauthors] = ()


@dataclass
class Settlement:
    contests: list[Settled] = field(default_factory=list[Settled])
    alone: list[tuple[str, ...]] = field(default_factory=list[tuple[str, ...]])  # records that nothing is tied to
    rounds: dict[str, tuple[str, ...]] = field(default_factory=dict[str, tuple[str, ...]])

    def groups(self) -> list[tuple[str, ...]]:
        return [*self.alone, *(group for contest in self.contests for group in contest.outcome.groups)]


def settle(run: ReadingRun, region: Region, seeds: Iterable[str]) -> Settlement:
    return _Rounds(run, region).play(seeds)


def _at(key: str, rounds: Sequence[str], number: int) -> str:
    return rounds[min(number, len(rounds) - 1)] if rounds else key


class _Rounds:
    def __init__(self, run: ReadingRun, region: Region) -> None:
        self._run = run
        self._region = region
        self._result = Settlement()
        self._stored: dict[str, tuple[str, ...]] = {}

    def play(self, seeds: Iterable[str]) -> Settlement:
        self._add(seeds)
        # The groups of the records that have ended are gone in every round.
        self._result.rounds.update((key, ()) for key in self._region.ended if key in self._region.keys)
        for number in range(MOST_ROUNDS):
            due = self._due(number)
            self._settle(due, number)
            moved = self._moved(number)
            if number + 1 < MOST_ROUNDS:
                dependents = self._run.graph.each("coauthors", moved)
                grown = self._add(row[1] for row in dependents)
                if not due and not grown and number >= max(map(len, self._stored.values()), default=0):
                    break
        return self._result

    def _add(self, seeds: Iterable[str]) -> bool:
        contests = self._region.extend(seeds)
        known = len(self._result.contests)
        for keys in contests:
            if len(keys) == 1:
                self._result.alone.append(keys)
                self._result.rounds[keys[0]] = ()
                continue
            inside = set(keys)
            own = (each for key in keys for each in self._region.candidates.get(key, ()) if each.left == key)
            candidates = sorted((each for each in own if each.right in inside), key=lambda c: (c.left, c.right))
            self._result.contests.append(Settled(keys, candidates, Outcome((keys,), ())))
        self._stored.update((key, placement.rounds) for key, placement in self._region.placements.items())
        self._read_coauthors(self._result.contests[known:])
        return bool(contests)

    def _label(self, key: str, number: int) -> str:
        rounds = self._result.rounds.get(key)
        return _at(key, self._stored.get(key, ()) if rounds is None else rounds, number)

    def _read_coauthors(self, contests: list[Settled]) -> None:
        """Ask the graph which co-authors could support each candidate, and learn the groups of those outside."""
        graph = self._run.graph
        lefts = list({each.left for contest in contests for each in contest.candidates})
        found: dict[Pair, list[_Coauthors]] = {}
        for left, right, ours, theirs, our_heading, their_heading in graph.each("candidate_coauthors", lefts):
            pair = left, right
            found.setdefault(pair, []).append(_Coauthors(pair, (ours, theirs), (our_heading, their_heading)))
        for contest in contests if found else ():
            contest.coauthors = sorted(each for c in contest.candidates for each in found.get((c.left, c.right), ()))
        outside = list({key for some in found.values() for each in some for key in each.keys} - self._region.keys)
        self._stored.update((key, at.rounds) for key, at in read_placements(graph, outside).items())

    def _due(self, number: int) -> list[Settled]:
        """The contests that are new, or whose linked co-authors have changed."""
        due: list[Settled] = []
        for contest in self._result.contests:
            support = self._support(contest, number - 1) if number and contest.coauthors else {}
            if support != contest.support:
                contest.support = support
                due.append(contest)
        return due

    def _support(self, contest: Settled, number: int) -> Support:
        """The co-authors that were one person in this round, each of the left record's once."""
        support: Support = {}
        counted: set[tuple[Pair, str]] = set()
        for pair, (ours, theirs), headings in contest.coauthors:
            group = self._label(ours, number)
            if group != self._label(theirs, number) or (pair, ours) in counted:
                continue
            # A pair cannot support itself.
            if all(group != self._label(key, number) for key in pair):
                counted.add((pair, ours))
                support.setdefault(pair, []).append(headings)
        return support

    def _settle(self, due: list[Settled], number: int) -> None:
        pages = list(weighed_batches(due, lambda contest: len(contest.keys) + len(contest.candidates) // 2, PAGE))
        results = self._run.workers.map(settle_heat, map(self._heat, pages))
        for place, (page, outcomes) in enumerate(zip(pages, results, strict=True)):
            for contest, outcome in zip(page, outcomes, strict=True):
                contest.outcome = outcome
                for group in outcome.groups:
                    for key in group:
                        self._relabel(key, number, group[0])
            self._run.progress("Clustering", place, len(pages))

    def _heat(self, page: list[Settled]) -> Heat:
        records = self._run.enhanced.texts(self._run.graph, (key for contest in page for key in contest.keys))
        return Heat(list(self._entries(page)), records, self._run.options)

    def _entries(self, page: list[Settled]) -> Iterator[Entry]:
        region = self._region
        for contest in page:
            decided = [each for key in contest.keys for each in region.decisions.get(key, ()) if each.left == key]
            inside = set(contest.keys)
            decisions = [each for each in decided if each.right in inside]
            watched = {(each.left, each.right) for each in decisions}
            # The history says why an old link broke.
            if region.placements:
                watched.update((c.left, c.right) for c in contest.candidates if region.were_together(c.left, c.right))
            yield Entry(contest.keys, contest.candidates, decisions, contest.support or {}, watched)

    def _relabel(self, key: str, number: int, label: str) -> None:
        rounds = [*(self._label(key, earlier) for earlier in range(number)), sys.intern(label)]
        while len(rounds) > 1 and rounds[-1] == rounds[-2]:
            rounds.pop()
        self._result.rounds[key] = () if rounds == [key] else tuple(rounds)

    def _moved(self, number: int) -> list[str]:
        """The records whose group in this round is not what their co-authors' contests were settled with."""
        if self._run.full:
            return []
        rounds = self._result.rounds
        return [key for key in rounds if _at(key, rounds[key], number) != _at(key, self._stored.get(key, ()), number)]
