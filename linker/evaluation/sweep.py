"""What precision and recall would be at other thresholds."""

import math
from collections.abc import Iterable
from itertools import groupby, product
from typing import NamedTuple

from ...ontology.records import source_of
from ...ontology.value import Value
from .labels import Labels

_MOST_STEPS = 200


class Scored(NamedTuple):
    """A pair that only its score decides."""

    score: float
    left: str
    right: str
    probability: float | None = None


class ThresholdStep(Value, frozen=True):
    threshold: float
    probability: float | None
    claimed: int
    right: int
    precision: float
    recall: float


def sweep(labels: Labels, pairs: Iterable[Scored]) -> list[ThresholdStep]:
    """Lower the threshold past each score, joining the best pairs first and never two records of one source."""
    groups: dict[str, tuple[str, ...]] = {}
    claimed = right = 0
    steps: list[ThresholdStep] = []
    ordered = sorted(pairs, key=lambda pair: (-pair.score, pair.left, pair.right))
    for score, equals in groupby(ordered, key=lambda pair: pair.score):
        probability = None
        for pair in equals:
            probability = pair.probability
            ours, theirs = groups.get(pair.left, (pair.left,)), groups.get(pair.right, (pair.right,))
            if set(map(source_of, ours)).isdisjoint(map(source_of, theirs)):
                groups.update(dict.fromkeys(ours + theirs, ours + theirs))
                for one, other in product(ours, theirs):
                    claimed += labels.judges(one, other)
                    right += (min(one, other), max(one, other)) in labels.true_pairs
        if claimed > (steps[-1].claimed if steps else 0):
            recall = right / max(len(labels.true_pairs), 1)
            steps.append(ThresholdStep(score, probability, claimed, right, right / claimed, recall))
    return thinned(steps, _MOST_STEPS)


def thinned(steps: list[ThresholdStep], most: int) -> list[ThresholdStep]:
    """About `most` steps: half spread over the links, half over the scores, so that neither tail is lost."""
    if len(steps) <= most:
        return steps
    highest, lowest = steps[0].threshold, steps[-1].threshold
    by_links = {math.ceil(step.claimed / steps[-1].claimed * most / 2): step for step in steps}
    by_score = {math.ceil((highest - step.threshold) / (highest - lowest) * most / 2): step for step in steps}
    return sorted({*by_links.values(), *by_score.values()}, key=lambda step: step.claimed)
