"""The 2006 paper's second sample: four bands of score, each judged by itself and then weighted by its size."""

import hashlib
import heapq
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from ...ontology.value import Value
from .intervals import Share, share_of_sample, weighted
from .sweep import Scored

Judgement = Literal["same", "different", "unsure", ""]

JUST_BELOW = "just below"
LINKED_STRATA = ("just above", "middle", "high")
STRATA = (JUST_BELOW, *LINKED_STRATA)
_FEWEST_MISSES = 50


class Drawn(NamedTuple):
    stratum: str
    population: int
    pair: Scored


def _cut(pairs: Sequence[Scored], share: float) -> float:
    """The score that closes this share of the ordered pairs. Equal scores stay in one stratum."""
    return pairs[int(share * (len(pairs) - 1))].score


def stratify(pairs: Iterable[tuple[Scored, bool]]) -> dict[str, list[Scored]]:
    """The lowest tenth of the links, the next three tenths, the rest; and as many near misses as the first."""
    strata: dict[str, list[Scored]] = {stratum: [] for stratum in STRATA}
    links: list[Scored] = []
    misses: list[Scored] = []
    for pair, joined in sorted(pairs):
        (links if joined else misses).append(pair)
    if links:
        low, middle = _cut(links, 0.1), _cut(links, 0.4)
        for link in links:
            strata[LINKED_STRATA[(link.score > low) + (link.score > middle)]].append(link)
    if misses:
        least = misses[-max(len(strata[LINKED_STRATA[0]]), _FEWEST_MISSES) :][0].score
        strata[JUST_BELOW] = [miss for miss in misses if miss.score >= least]
    return strata


def draw(strata: Mapping[str, Sequence[Scored]], size: int, seed: int) -> list[Drawn]:
    """Equally many from each stratum, as far as it has them, shuffled so that the order tells the judge nothing."""

    def lot(pair: Scored, purpose: str = "draw") -> bytes:
        return hashlib.blake2b(f"{purpose} {seed} {pair.left} {pair.right}".encode(), digest_size=8).digest()

    drawn: list[Drawn] = []
    for place, (stratum, pairs) in enumerate(sorted(strata.items(), key=lambda item: len(item[1]))):
        count = (size - len(drawn)) // (len(strata) - place)
        drawn += (Drawn(stratum, len(pairs), pair) for pair in heapq.nsmallest(count, pairs, key=lot))
    return sorted(drawn, key=lambda each: lot(each.pair, "order"))


class JudgedPair(NamedTuple):
    stratum: str
    population: int
    judgement: Judgement


class Stratum(Value, frozen=True):
    stratum: str
    population: int
    drawn: int
    unsure: int
    different: Share


class Estimate(Value, frozen=True):
    """`error_rate` is over all the links, which the stratum just below the threshold is no part of."""

    links: int
    error_rate: Share
    error_rate_if_unsure_are_wrong: Share
    strata: tuple[Stratum, ...]


def estimate(sample: Sequence[JudgedPair]) -> Estimate:
    """Estimate the error rate of all links from a judged, stratified sample."""
    strata: list[Stratum] = []
    for name in STRATA:
        if rows := [row for row in sample if row.stratum == name]:
            same, different, unsure = (
                sum(row.judgement == judgement for row in rows) for judgement in ("same", "different", "unsure")
            )
            share = share_of_sample(different, same + different, rows[0].population)
            strata.append(Stratum(name, rows[0].population, len(rows), unsure, share))
    linked = [each for each in strata if each.stratum != JUST_BELOW]
    return Estimate(
        sum(each.population for each in linked),
        weighted([(each.population, each.different) for each in linked]),
        weighted([(each.population, _at_worst(each)) for each in linked]),
        tuple(strata),
    )


def _at_worst(stratum: Stratum) -> Share:
    different, unsure = stratum.different, stratum.unsure
    return share_of_sample(different.count + unsure, different.of + unsure, stratum.population)
