"""The third step of a run: settle the contests, round after round, as links between co-authors help others.

A round sees only the groups of the round before, and each record's group in every round is stored. So a run that
starts from a few records ends exactly where a run over all would, and no link can rest on itself.
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, filterfalse

from ..cypher.graph import PAGE, batched, weighed_batches
from ..cypher.records import texts
from .contests import Entry, Heat, Support, decode_contestant, settle_heat
from .deriving import COAUTHOR_RECORD
from .profile import Candidate, Outcome
from .region import Region, read_placements
from .run import ReadingRun

# A bound in case groups should keep changing places. Real files come to rest in three or four rounds.
MOST_ROUNDS = 12


@dataclass(slots=True)
class Settled:
    keys: tuple[str, ...]
    candidates: list[Candidate]
    outcome: Outcome
    support: Support | None = None  # None until it has been settled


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
        self._coauthors: dict[str, tuple[str, ...]] = {}
        self._outsiders: set[str] = set()  # co-authors outside the region, whose groups have yet to be read

    def play(self, seeds: Iterable[str]) -> Settlement:
        self._add(seeds)
        # The groups of the records that have ended are gone in every round.
        self._result.rounds.update((key, ()) for key in self._region.ended if key in self._region.keys)
        for number in range(MOST_ROUNDS):
            due = self._due(number)
            self._settle(due, number)
            moved = self._moved(number)
            if number + 1 < MOST_ROUNDS:
                dependents = self._run.graph.each("feature_holders", [COAUTHOR_RECORD + key for key in moved])
                grown = self._add(row[1] for row in dependents)
                if not due and not grown and number >= max(map(len, self._stored.values()), default=0):
                    break
        return self._result

    def _add(self, seeds: Iterable[str]) -> bool:
        contests = self._region.extend(seeds)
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
        return bool(contests)

    def _label(self, key: str, number: int) -> str:
        rounds = self._result.rounds.get(key)
        return _at(key, self._stored.get(key, ()) if rounds is None else rounds, number)

    def _due(self, number: int) -> list[Settled]:
        """The contests that are new, or whose linked co-authors have changed."""
        contests = self._result.contests
        if number:
            self._read_coauthors(key for contest in contests if contest.support is None for key in contest.keys)
        labels = self._labels(number - 1) if number else {}
        earlier = self._labels(number - 2) if number > 1 else {}
        changed = {key for key, _ in labels.items() ^ earlier.items()}
        due: list[Settled] = []
        for contest in contests:
            concerned = chain(contest.keys, *filter(None, map(self._coauthors.get, contest.keys)))
            if contest.support is None or (changed and not changed.isdisjoint(concerned)):
                support = self._support(contest, labels) if number else {}
                if support != contest.support:
                    contest.support = support
                    due.append(contest)
        return due

    def _labels(self, number: int) -> dict[str, str]:
        """The first key of a record's group in this round, where that is not its own."""
        known = {key for rounds in (self._stored, self._result.rounds) for key, own in rounds.items() if own}
        return {key: label for key in known if (label := self._label(key, number)) != key}

    def _read_coauthors(self, new: Iterable[str]) -> None:
        for page in batched(new, PAGE):
            found = texts(self._run.graph, "enhanced", page)
            self._note({key: tuple(decode_contestant(text).coauthors) for key, text in found.items()})
        unknown, self._outsiders = [key for key in self._outsiders if key not in self._stored], set[str]()
        self._stored.update(dict.fromkeys(unknown, ()))
        self._stored.update((key, at.rounds) for key, at in read_placements(self._run.graph, unknown).items())

    def _note(self, coauthors: dict[str, tuple[str, ...]]) -> None:
        for key, cited in coauthors.items():
            if key not in self._coauthors:
                self._coauthors[sys.intern(key)] = tuple(map(sys.intern, cited))
                self._outsiders.update(filterfalse(self._region.keys.__contains__, cited))

    def _support(self, contest: Settled, labels: dict[str, str]) -> Support:
        label = labels.get
        groups = {key: {label(each, each): each for each in self._coauthors.get(key, ())} for key in contest.keys}
        support: Support = {}
        for each in contest.candidates:
            if shared := groups[each.left].keys() & groups[each.right].keys():
                shared -= {label(each.left, each.left), label(each.right, each.right)}
                ours = ((key, label(key, key)) for key in self._coauthors[each.left])
                matched = ((key, groups[each.right][group]) for key, group in ours if group in shared)
                if linked := [(key, other) for key, other in matched if other != key]:
                    support[each.left, each.right] = linked
        return support

    def _settle(self, due: list[Settled], number: int) -> None:
        pages = list(weighed_batches(due, lambda contest: len(contest.keys) + len(contest.candidates) // 2, PAGE))
        results = self._run.workers.map(settle_heat, map(self._heat, pages))
        for place, (page, (outcomes, coauthors)) in enumerate(zip(pages, results, strict=True)):
            self._note(coauthors)
            for contest, outcome in zip(page, outcomes, strict=True):
                contest.outcome = outcome
                for group in outcome.groups:
                    for key in group:
                        self._relabel(key, number, group[0])
            self._run.progress("Clustering", place, len(pages))

    def _heat(self, page: list[Settled]) -> Heat:
        records = texts(self._run.graph, "enhanced", (key for contest in page for key in contest.keys))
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
