"""Shares with 95% confidence intervals."""

import math
from collections.abc import Collection

from ...ontology.value import Value

_Z = 1.959964


class Share(Value, frozen=True):
    """A proportion, `count` out of `of`, with its 95% interval. `value` is None when there was nothing to count."""

    value: float | None
    low: float
    high: float
    count: int
    of: int


def wilson(share: float, observations: float) -> tuple[float, float]:
    """Wilson's interval, which keeps a width when a sample holds no error at all."""
    spread = _Z**2 / observations
    middle = (share + spread / 2) / (1 + spread)
    half = math.sqrt(spread * share * (1 - share) + spread**2 / 4) / (1 + spread)
    return max(0.0, min(share, middle - half)), min(1.0, max(share, middle + half))


def share_of_pairs(count: int, pairs_per_person: Collection[int]) -> Share:
    """Make a share of pairs.

    One person's pairs tend to be right or wrong together, so the interval uses Kish's effective sample size.
    """
    total = sum(pairs_per_person)
    if not total:
        return Share(None, 0, 1, 0, 0)
    observations = total**2 / sum(pairs**2 for pairs in pairs_per_person)
    return Share(count / total, *wilson(count / total, observations), count, total)


def share_of_sample(count: int, judged: int, population: int) -> Share:
    """Make a share from a sample, with the finite population correction."""
    if not judged:
        return Share(None, 0, 1, 0, 0)
    share = count / judged
    if judged >= population:
        return Share(share, share, share, count, judged)
    return Share(share, *wilson(share, judged * (population - 1) / (population - judged)), count, judged)


def weighted(strata: Collection[tuple[int, Share]]) -> Share:
    """Combine the shares of strata, weighted by population. The intervals are combined by the MOVER method."""
    population = sum(size for size, _ in strata)
    parts = [(size / population, share.value, share) for size, share in strata if share.value is not None]
    count, judged = sum(share.count for _, share in strata), sum(share.of for _, share in strata)
    if not parts or len(parts) < len(strata):
        return Share(None, 0, 1, count, judged)
    value = sum(weight * part for weight, part, _ in parts)
    below = math.hypot(*(weight * (part - share.low) for weight, part, share in parts))
    above = math.hypot(*(weight * (share.high - part) for weight, part, share in parts))
    return Share(value, max(0.0, value - below), min(1.0, value + above), count, judged)
