"""Fit the weights to labelled records: logistic regression, drawn towards the weights that it starts from."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ....ontology.errors import OnomastError
from ....ontology.records import source_of
from ...core.profile import Candidate, Component
from .clustering import Pair, Settlement
from .comparison import Observed
from .redundancy import with_repetition
from .weights import Observation, Weights

# Names that begin so are never fitted. The first two are what the others of their tables are measured from.
FIXED = ("surname.same", "forenames.same", "thresholds.", "limits.", "context.rival_odds")
ROUNDS = 3  # rivals and repetition are judged by the weights, and the weights by them
STIFFNESS = 2.0  # how many clear examples it takes to move a score by about one
MISSED = 0.002  # the share of true pairs that labels are taken to have missed

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Sample:
    """The candidates of one store, and the person of each labelled record."""

    components: Sequence[Component]
    observed: Mapping[Pair, Observed]
    labels: Mapping[str, str]

    def rescored(self, weights: Weights) -> Iterator[Component]:
        for component in self.components:
            yield replace(component, candidates=[self._candidate(each, weights) for each in component.candidates])

    def _candidate(self, old: Candidate, weights: Weights) -> Candidate:
        new = self.observed[old.left, old.right].weighed(weights)
        score = sum(line.weight for line in new.evidence)
        return Candidate(old.left, old.right, score, new.conflict, new.corroborated, new.finding)


@dataclass(frozen=True)
class Examples:
    pairs: list[Pair]
    amounts: Vector  # a row for each pair, a column for each weight
    same: Vector
    counts: Vector


def examples(sample: Sample, weights: Weights) -> Examples:
    """The pairs that the labels judge: a labelled record is the same as the others of its person, and no more."""
    column = {name: place for place, name in enumerate(weights)}
    labels = sample.labels
    labelled = replace(
        sample, components=[each for each in sample.components if not labels.keys().isdisjoint(each.records)]
    )
    found: dict[Pair, list[Observation]] = {}
    for component in labelled.rescored(weights):
        settlement = Settlement(component, weights, accept_probable=False)
        for each in component.candidates:
            pair = each.left, each.right
            # Which of two duplicates the labels prefer says nothing about the evidence.
            if each.conflict or pair in settlement.outrivalled or source_of(each.left) == source_of(each.right):
                continue
            if each.left in labels or each.right in labels:
                lines = with_repetition(sample.observed[pair].observations, weights)
                found[pair] = [line for line, _ in lines] + settlement.context[pair]
    amounts = np.zeros((len(found), len(column)))
    for row, observations in enumerate(found.values()):
        for observation in observations:
            for name, amount in observation.amounts:
                amounts[row, column[name]] += amount
    same = np.array([labels.get(left) == labels.get(right) for left, right in found], dtype=np.float64)
    # Each labelled end brings half a pair, or partial labels would show wrong pairs more often than right ones.
    counts = np.array([((left in labels) + (right in labels)) / 2 for left, right in found], dtype=np.float64)
    return Examples(list(found), amounts, same, counts)


def fit(samples: Sequence[Sample], start: Weights, held: tuple[str, ...] = ()) -> dict[str, float]:
    """Weights whose names begin with one of `held` stay as they start."""
    weights = dict(start)
    for _ in range(ROUNDS):
        weights = regress([examples(sample, weights) for sample in samples], start, held)
    return weights


def regress(sets: Sequence[Examples], start: Weights, held: tuple[str, ...] = ()) -> dict[str, float]:
    """Newton's method. A weight keeps the sign that it starts with, so that agreement never speaks against a link."""
    amounts = np.concatenate([each.amounts for each in sets])
    same = np.concatenate([each.same for each in sets])
    counts = np.concatenate([each.counts for each in sets])
    if not same.any():
        raise OnomastError(
            "The labels name no candidate pair as one person. Label some persons with records in two files."
        )
    origin = np.array(list(start.values()))
    movable = np.array([not name.startswith(FIXED + held) for name in start])
    sign = np.sign(origin) * np.array([not name.startswith("prior.base") for name in start])

    # A weight that is multiplied by large amounts must be held the more firmly.
    stiffness = STIFFNESS * np.maximum((amounts**2).sum(axis=0) / np.maximum((amounts != 0).sum(axis=0), 1), 1)

    def loss(weights: Vector) -> float:
        likelihood = (1 - MISSED) * _logistic(amounts @ weights)
        fitness = counts @ np.log(np.where(same > 0, likelihood, 1 - likelihood))
        return float(stiffness @ (weights - origin) ** 2 / 2 - fitness)

    weights, best = origin, loss(origin)
    for _ in range(60):
        likely = _logistic(amounts @ weights)
        truth = np.where(same > 0, 1, MISSED * likely / (1 - (1 - MISSED) * likely))
        gradient = amounts.T @ (counts * (truth - likely)) - stiffness * (weights - origin)
        free = movable & ~((weights == 0) & (gradient * sign < 0))
        curvature = (amounts.T * (counts * likely * (1 - likely))) @ amounts + np.diag(stiffness)
        step = np.zeros(len(origin))
        step[free] = np.linalg.solve(curvature[np.ix_(free, free)], gradient[free])
        trials = (np.where((moved := weights + step / 2**halved) * sign < 0, 0, moved) for halved in range(12))
        if (better := next((each for each in trials if loss(each) < best - 1e-3), None)) is None:
            break
        weights, best = better, loss(better)
    return {name: round(float(value), 3) for name, value in zip(start, weights, strict=True)}


def _logistic(scores: Vector) -> Vector:
    return 1 / (1 + np.exp(-np.clip(scores, -30, 30)))
