"""The weights of the evidence, as log-odds, and the thresholds."""

import math
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ...ontology.links import Evidence

Weights = Mapping[str, float]


class Observation(NamedTuple):
    """One line of evidence before it is weighed: how much of each weight it takes."""

    kind: str
    amounts: Mapping[str, float]
    left: str = ""
    right: str = ""
    note: str = ""
    method: str = ""  # the method that it speaks for; the name and the circumstances speak for none

    def weight(self, weights: Weights) -> float:
        return sum(weights[name] * amount for name, amount in self.amounts.items())

    def line(self, weights: Weights) -> Evidence:
        return Evidence(self.kind, round(self.weight(weights), 2), self.left, self.right, self.note)


@cache
def weight_tables() -> dict[str, dict[str, float]]:
    return tomllib.loads(Path(__file__).with_name("weights.toml").read_text("utf-8"))


@cache
def shipped_weights() -> Weights:
    return {name: weight for table in weight_tables().values() for name, weight in table.items()}


def fixed_line(kind: str, left: str, right: str, note: str = "") -> Evidence:
    """The one line of a method that is a rule."""
    return Evidence(kind, weight_tables()["rules"][kind], left, right, note)


def probability(score: float) -> float:
    return round(1 / (1 + math.exp(-max(score, -30))), 4)
