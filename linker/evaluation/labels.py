"""Labelled records, and how clusters compare with them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

from ...ontology.value import Value
from .intervals import Share, share_of_pairs

Pair = tuple[str, str]


class Labels:
    """Which person each labelled record is. All of a labelled person's records must be among them.

    So a pair can be judged when either record is labelled: it is wrong unless both are the same person.
    """

    def __init__(self, persons: Mapping[str, str], cases: Mapping[str, str] | None = None) -> None:
        self.persons = persons
        self._cases = cases or {}
        records: dict[str, list[str]] = defaultdict(list)
        for key, person in persons.items():
            records[person].append(key)
        self.true_pairs = {pair for keys in records.values() for pair in combinations(sorted(keys), 2)}

    def judges(self, left: str, right: str) -> bool:
        """Whether the labels can say if this pair is right."""
        return left in self.persons or right in self.persons

    def case(self, pair: Pair) -> str:
        return "+".join(sorted({self._cases.get(key, "") for key in pair} - {""}))

    def share_found(self, found: set[Pair], among: Iterable[Pair] | None = None) -> Share:
        wanted = self.true_pairs if among is None else set(among)
        return share_of_pairs(len(wanted & found), Counter(self.persons[left] for left, _ in wanted).values())


class Accuracy(Value, frozen=True):
    precision: Share
    recall: Share
    recall_by_case: dict[str, Share]


def accuracy(labels: Labels, clusters: Iterable[Sequence[str]]) -> Accuracy:
    """Compute pairwise precision and recall. Every two records in one cluster count as a predicted pair."""
    right: set[Pair] = set()
    claims: list[int] = []
    for keys in clusters:
        if judged := [pair for pair in combinations(sorted(keys), 2) if labels.judges(*pair)]:
            claims.append(len(judged))
            right.update(labels.true_pairs.intersection(judged))
    cases: dict[str, list[Pair]] = defaultdict(list)
    for pair in labels.true_pairs:
        cases[labels.case(pair)].append(pair)
    by_case = {case: labels.share_found(right, pairs) for case, pairs in sorted(cases.items()) if case}
    return Accuracy(share_of_pairs(len(right), claims), labels.share_found(right), by_case)
