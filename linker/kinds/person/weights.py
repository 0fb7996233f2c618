"""The model's weights, and the file that holds them."""

import math
import tomllib
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple, cast

from ....ontology.errors import UnreadableInputError
from ....ontology.links import Evidence

Weights = Mapping[str, float]  # by `table.key`
Amounts = tuple[tuple[str, float], ...]

_PREFACE = """\
# Weights of the default linker, in natural log-odds. The linking page of the manual explains each.
# Use a changed copy with `onomast link --weights FILE`; what it leaves out keeps its shipped value.
"""


class Observation(NamedTuple):
    """A line of evidence before it is weighed: how much it has of each thing that has a weight."""

    kind: str
    amounts: Amounts
    left: str = ""
    right: str = ""
    note: str = ""
    corroborates: bool = False  # an agreement in something other than the name

    def weight(self, weights: Weights) -> float:
        weight = 0.0
        for name, amount in self.amounts:
            weight += weights[name] * amount
        return round(weight, 2)

    def weighed(self, weights: Weights) -> Evidence:
        return Evidence(self.kind, self.weight(weights), self.left, self.right, self.note)


@lru_cache(maxsize=1 << 12)
def about(number: float) -> str:
    return f"{float(f'{number:.2g}'):,.0f}"


def total(observations: Iterable[Observation], weights: Weights) -> float:
    return sum(each.weight(weights) for each in observations)


def probability(score: float) -> float:
    return 1 / (1 + math.exp(min(-score, 700)))


def parse_weights(text: str) -> dict[str, float]:
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise UnreadableInputError(f"The weights file is not TOML: {error}. `onomast fit` writes one.") from error
    weights: dict[str, float] = {}
    for table, entries in tables.items():
        if not isinstance(entries, dict):
            raise UnreadableInputError(f"Weights file: {table} stands outside a table. Put it under its [heading].")
        for key, value in cast(dict[str, object], entries).items():
            if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= 100:
                raise UnreadableInputError(f"Weights file: {table}.{key} must be a number from -100 to 100.")
            weights[f"{table}.{key}"] = float(value)
    return weights


@cache
def shipped_weights() -> Weights:
    return parse_weights(Path(__file__).with_name("weights.toml").read_text("utf-8"))


def read_weights(text: str = "") -> Weights:
    """The shipped weights, with those of a user's file in their place."""
    own = parse_weights(text)
    if unknown := sorted(own.keys() - shipped_weights().keys()):
        raise UnreadableInputError(f"Weights file: the model has no weight {unknown[0]}. Correct or remove it.")
    weights = {**shipped_weights(), **own}
    if not 0 < weights["thresholds.probable"] <= min(weights["thresholds.confirmed"], weights["thresholds.accepted"]):
        raise UnreadableInputError("Weights file: thresholds.probable must be above 0 and not above the other two.")
    if max(weights["thresholds.confirmed"], weights["thresholds.accepted"]) >= 1:
        raise UnreadableInputError("Weights file: thresholds are probabilities, and must be below 1.")
    return weights


def weights_text(weights: Weights, origin: str) -> str:
    lines = [_PREFACE + "".join(f"# {line}\n" for line in origin.splitlines()).rstrip("\n")]
    current = ""
    for name, value in weights.items():
        table, _, key = name.partition(".")
        if table != current:
            lines.append(f"\n[{table}]")
            current = table
        lines.append(f"{key} = {round(value, 3) + 0.0}")
    return "\n".join(lines) + "\n"
