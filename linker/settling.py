"""The third step of a run: settle the contests, round after round, as links between co-authors help others.

A round sees only the groups of the round before, and each record's group in every round is stored. So a run that
starts from a few records ends exactly where a run over all would, and no link can rest on itself.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ..cypher.graph import PAGE, batched
from ..cypher.records import enhanced_authorities
from ..ontology.enhanced import Element
from ..ontology.records import Authority
from .candidates import Pair
from .deriving import COAUTHOR_RECORD
from .profile import Candidate, Contest, Outcome
from .region import Region, read_placements
from .run import Run, profile_for

# A bound in case groups should keep changing places. Real files come to rest in three or four rounds.
MOST_ROUNDS = 12

Support = dict[Pair, list[tuple[str, str]]]


@dataclass(slots=True)
class Settled:
    keys: tuple[str, ...]
    candidates: list[Candidate]
    outcome: Outcome
    support: Support | None = None  # None until it has been settled


@dataclass
class Settlement:
    contests: list[Settled] = field(default_factory=list[Settled])
    rounds: dict[str, tuple[str, ...]] = field(default_factory=dict[str, tuple[str, ...]])


def settle(run: Run, region: Region, seeds: Iterable[str]) -> Settlement:
    return _Rounds(run, region).play(seeds)


def _at(key: str, rounds: Sequence[str], number: int) -> str:
    return rounds[min(number, len(rounds) - 1)] if rounds else key


class _Rounds:
    def __init__(self, run: Run, region: Region) -> None:
        self._run = run
        self._region = region
        self._profile = profile_for(run.options)
        self._result = Settlement()
        self._stored: dict[str, tuple[str, ...]] = {}
        self._coauthors: dict[str, dict[str, str]] = {}

    def play(self, seeds: Iterable[str]) -> Settlement:
        self._add(seeds)
        # The groups of the records that have ended are gone in every round.
        ended = self._region.keys - {key for contest in self._result.contests for key in contest.keys}
        self._result.rounds.update(dict.fromkeys(ended, ()))
        for number in range(MOST_ROUNDS):
            due = self._due(number)
            for place, page in enumerate(batched(due, PAGE)):
                self._settle(page, number)
                self._run.progress("Clustering", place * PAGE, len(due))
            moved = self._moved(number)
            if number + 1 < MOST_ROUNDS:
                dependents = self._run.graph.each("feature_holders", [COAUTHOR_RECORD + key for key in moved])
                grown = self._add(row[1] for row in dependents)
                if not due and not grown and number >= max(map(len, self._stored.values()), default=0):
                    break
        return self._result

    def _add(self, seeds: Iterable[str]) -> bool:
        contests = self._region.extend(seeds)
        self._stored.update((key, placement.rounds) for key, placement in self._region.placements.items())
        for keys in contests:
            inside = set(keys)
            own = (each for key in keys for each in self._region.candidates.get(key, ()) if each.left == key)
            candidates = sorted((each for each in own if each.right in inside), key=lambda c: (c.left, c.right))
            self._result.contests.append(Settled(keys, candidates, Outcome((keys,), ())))
        return bool(contests)

    def _label(self, key: str, number: int) -> str:
        return _at(key, self._result.rounds.get(key, self._stored.get(key, ())), number)

    def _due(self, number: int) -> list[tuple[Settled, Support]]:
        """The contests that are new, or whose linked co-authors have changed, with those co-authors."""
        contests = self._result.contests
        if number:
            new = [
                key for contest in contests if contest.support is None and contest.candidates for key in contest.keys
            ]
            for page in batched(new, PAGE):
                self._read(page)
            cited = {key for coauthors in self._coauthors.values() for key in coauthors}
            unknown = list(cited - self._stored.keys() - self._region.keys)
            self._stored.update(dict.fromkeys(unknown, ()))
            self._stored.update((key, at.rounds) for key, at in read_placements(self._run.graph, unknown).items())
        supported = ((contest, self._support(contest, number - 1) if number else {}) for contest in contests)
        return [(contest, support) for contest, support in supported if support != contest.support]

    def _support(self, contest: Settled, number: int) -> Support:
        support: Support = {}
        for each in contest.candidates:
            ours, theirs = self._coauthors.get(each.left), self._coauthors.get(each.right)
            if ours and theirs:
                groups = {self._label(key, number): key for key in theirs}
                for own in each.left, each.right:
                    groups.pop(self._label(own, number), None)
                matched = ((key, groups.get(self._label(key, number))) for key in ours)
                if names := [(ours[key], theirs[other]) for key, other in matched if other and other != key]:
                    support[each.left, each.right] = names
        return support

    def _read(self, keys: Iterable[str]) -> dict[str, Authority]:
        records = enhanced_authorities(self._run.graph, keys)
        for key, record in records.items():
            if cited := {tally.detail: tally.text for tally in record.tallies(Element.COAUTHOR) if tally.detail}:
                self._coauthors[key] = cited
        return {key: record.authority for key, record in records.items()}

    def _settle(self, due: list[tuple[Settled, Support]], number: int) -> None:
        records = self._read(key for contest, _ in due if len(contest.keys) > 1 for key in contest.keys)
        for contest, support in due:
            contest.support = support
            if len(contest.keys) > 1:
                own = {key: records[key] for key in contest.keys}
                decided = (each for key in own for each in self._region.decisions.get(key, ()) if each.left == key)
                decisions = [each for each in decided if each.right in own]
                contest.outcome = self._profile.settle(Contest(own, contest.candidates, decisions, support))
            for group in contest.outcome.groups:
                for key in group:
                    self._relabel(key, number, group[0])

    def _relabel(self, key: str, number: int, label: str) -> None:
        rounds = [*(self._label(key, earlier) for earlier in range(number)), label]
        while len(rounds) > 1 and rounds[-1] == rounds[-2]:
            rounds.pop()
        self._result.rounds[key] = () if rounds == [key] else tuple(rounds)

    def _moved(self, number: int) -> list[str]:
        """The records whose group in this round is not what their co-authors' contests were settled with."""
        if self._run.full:
            return []
        rounds = self._result.rounds
        return [key for key in rounds if _at(key, rounds[key], number) != _at(key, self._stored.get(key, ()), number)]
