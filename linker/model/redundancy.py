"""Agreements that say the same thing count for less than their sum.

One book in both catalogues brings its title, ISBN, co-authors, publisher and subjects along, and a shared field shows
in classes, subjects and words alike. Beyond a limit, each group of evidence keeps only a small part of its weight.
"""

from .weights import Observation, Weights, total

_FIELD = frozenset(
    ("publisher", "series", "subject", "class", "discipline", "title words", "affiliation", "occupation", "description")
)
_WORKS = _FIELD | {"title", "ISBN", "co-author", "repetition"}
_GROUPS = (
    (_FIELD, "limits.field", 0.25, "these agreements all point to one field of work"),
    (_WORKS, "limits.works", 0.05, "these agreements come from the same few books"),
)


def with_repetition(observations: list[Observation], weights: Weights) -> list[Observation]:
    """Add a line that takes back the excess. It is made of the same amounts, so that fitting sees through it."""
    lines = observations
    for kinds, limit, kept, note in _GROUPS:
        group = [each for each in lines if each.kind in kinds]
        if total(group, weights) > weights[limit]:
            excess = [(name, amount * (kept - 1)) for each in group for name, amount in each.amounts]
            earlier = [amount for each in group if each.kind == "repetition" for amount in each.amounts]
            lines = [*observations, Observation("repetition", (*earlier, *excess, (limit, 1 - kept)), note=note)]
    return lines
