"""The fourth step of `link`: cluster the components in rounds, so that linked co-authors can support other pairs.

A round sees only the groups of the round before, and each record's group in every round is stored. So a run that starts
from a few records ends exactly where a run over all would, and no link can rest on itself.
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...cypher.graph import PAGE, weighed_batches
from ..core.profile import Candidate, Outcome
from ..core.run import ReadingRun
from .affected_records import AffectedRecords, read_placements
from .candidates import Pair
from .components import ComponentBatch, ComponentInput, Support, settle_batch

# A limit in case the groups never stop changing. Real files need three or four rounds.
MOST_ROUNDS = 12


class _Coauthors(NamedTuple):
    """A co-author of each record of a pair. The two are a candidate pair themselves."""

    pair: Pair
    keys: Pair
    headings: tuple[str, str]


@dataclass(slots=True)
class SettledComponent:
    """A component with the outcome of its latest clustering."""

    keys: tuple[str, ...]
    candidates: list[Candidate]
    outcome: Outcome
    support: Support | None = None  # None until it has been settled
    coauthors: Sequence[_Coauthors] = ()


@dataclass
class RoundsResult:
    """The groups that clustering has formed. `rounds` has the first key of each record's group after each round."""

    components: list[SettledComponent] = field(default_factory=list[SettledComponent])
    alone: list[tuple[str, ...]] = field(default_factory=list[tuple[str, ...]])  # records that nothing is tied to
    rounds: dict[str, tuple[str, ...]] = field(default_factory=dict[str, tuple[str, ...]])

    def groups(self) -> list[tuple[str, ...]]:
        return [*self.alone, *(group for component in self.components for group in component.outcome.groups)]


def settle(run: ReadingRun, affected: AffectedRecords, seeds: Iterable[str]) -> RoundsResult:
    """Cluster the `seeds` and all records connected to them, repeating until no group changes."""
    return _Rounds(run, affected).play(seeds)


def _at(key: str, rounds: Sequence[str], number: int) -> str:
    return rounds[min(number, len(rounds) - 1)] if rounds else key


class _Rounds:
    def __init__(self, run: ReadingRun, affected: AffectedRecords) -> None:
        self._run = run
        self._affected = affected
        self._result = RoundsResult()
        self._stored: dict[str, tuple[str, ...]] = {}

    def play(self, seeds: Iterable[str]) -> RoundsResult:
        self._add(seeds)
        # Deleted and merged records are in no group in any round.
        self._result.rounds.update((key, ()) for key in self._affected.ended if key in self._affected.keys)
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
        components = self._affected.extend(seeds)
        known = len(self._result.components)
        for keys in components:
            if len(keys) == 1:
                self._result.alone.append(keys)
                self._result.rounds[keys[0]] = ()
                continue
            inside = set(keys)
            own = (each for key in keys for each in self._affected.candidates.get(key, ()) if each.left == key)
            candidates = sorted((each for each in own if each.right in inside), key=lambda c: (c.left, c.right))
            self._result.components.append(SettledComponent(keys, candidates, Outcome((keys,), ())))
        self._stored.update((key, placement.rounds) for key, placement in self._affected.placements.items())
        self._read_coauthors(self._result.components[known:])
        return bool(components)

    def _label(self, key: str, number: int) -> str:
        rounds = self._result.rounds.get(key)
        return _at(key, self._stored.get(key, ()) if rounds is None else rounds, number)

    def _read_coauthors(self, components: list[SettledComponent]) -> None:
        """Ask the graph which co-authors could support each candidate, and learn the groups of those outside."""
        graph = self._run.graph
        lefts = list({each.left for component in components for each in component.candidates})
        found: dict[Pair, list[_Coauthors]] = {}
        for left, right, ours, theirs, our_heading, their_heading in graph.each("candidate_coauthors", lefts):
            pair = left, right
            found.setdefault(pair, []).append(_Coauthors(pair, (ours, theirs), (our_heading, their_heading)))
        for component in components if found else ():
            component.coauthors = sorted(
                each for c in component.candidates for each in found.get((c.left, c.right), ())
            )
        outside = list({key for some in found.values() for each in some for key in each.keys} - self._affected.keys)
        self._stored.update((key, at.rounds) for key, at in read_placements(graph, outside).items())

    def _due(self, number: int) -> list[SettledComponent]:
        """The components that are new, or whose linked co-authors have changed."""
        due: list[SettledComponent] = []
        for component in self._result.components:
            support = self._support(component, number - 1) if number and component.coauthors else {}
            if support != component.support:
                component.support = support
                due.append(component)
        return due

    def _support(self, component: SettledComponent, number: int) -> Support:
        """Collect, for each candidate pair, the co-authors that were in one group in this round.

        Each co-author of the left record counts once.
        """
        support: Support = {}
        counted: set[tuple[Pair, str]] = set()
        for pair, (ours, theirs), headings in component.coauthors:
            group = self._label(ours, number)
            if group != self._label(theirs, number) or (pair, ours) in counted:
                continue
            # A pair cannot support itself.
            if all(group != self._label(key, number) for key in pair):
                counted.add((pair, ours))
                support.setdefault(pair, []).append(headings)
        return support

    def _settle(self, due: list[SettledComponent], number: int) -> None:
        pages = list(weighed_batches(due, lambda component: len(component.keys) + len(component.candidates) // 2, PAGE))
        results = self._run.workers.map(settle_batch, map(self._batch, pages))
        for place, (page, outcomes) in enumerate(zip(pages, results, strict=True)):
            for component, outcome in zip(page, outcomes, strict=True):
                component.outcome = outcome
                for group in outcome.groups:
                    for key in group:
                        self._relabel(key, number, group[0])
            self._run.progress("Clustering", place, len(pages))

    def _batch(self, page: list[SettledComponent]) -> ComponentBatch:
        records = self._run.enhanced.texts(self._run.graph, (key for component in page for key in component.keys))
        return ComponentBatch(list(self._entries(page)), records, self._run.options)

    def _entries(self, page: list[SettledComponent]) -> Iterator[ComponentInput]:
        affected = self._affected
        for component in page:
            decided = [each for key in component.keys for each in affected.decisions.get(key, ()) if each.left == key]
            inside = set(component.keys)
            decisions = [each for each in decided if each.right in inside]
            watched = {(each.left, each.right) for each in decisions}
            # Keep the rulings on records that were in one cluster, so that the history can say why a link broke.
            if affected.placements:
                watched.update(
                    (c.left, c.right) for c in component.candidates if affected.were_together(c.left, c.right)
                )
            yield ComponentInput(component.keys, component.candidates, decisions, component.support or {}, watched)

    def _relabel(self, key: str, number: int, label: str) -> None:
        rounds = [*(self._label(key, earlier) for earlier in range(number)), sys.intern(label)]
        while len(rounds) > 1 and rounds[-1] == rounds[-2]:
            rounds.pop()
        self._result.rounds[key] = () if rounds == [key] else tuple(rounds)

    def _moved(self, number: int) -> list[str]:
        """List the records whose group in this round differs from the stored one.

        Their co-authors must be clustered again.
        """
        if self._run.full:
            return []
        rounds = self._result.rounds
        return [key for key in rounds if _at(key, rounds[key], number) != _at(key, self._stored.get(key, ()), number)]
