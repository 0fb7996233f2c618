"""The weights of title evidence, as log-odds, and the thresholds. They are read from weights.toml."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ...ontology.links import Evidence
from ..kinds.person.weights import Weights
from ..kinds.person.weights import probability as exact_probability


class TitleObservation(NamedTuple):
    """One line of evidence before it is weighed. `amounts` gives the factor for each weight that applies."""

    kind: str
    amounts: Mapping[str, float]
    left: str = ""
    right: str = ""
    note: str = ""
    method: str = ""  # the linking method that it supports; none for the name, the year and the like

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
    """The evidence for a method that is a rule, with that rule's fixed weight."""
    return Evidence(kind, weight_tables()["rules"][kind], left, right, note)


def probability(score: float) -> float:
    """Log-odds as a probability, to four places."""
    return round(exact_probability(score), 4)
