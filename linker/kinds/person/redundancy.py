"""Agreements that say the same thing count for less than their sum.

One book in both catalogues brings its title, ISBN, co-authors, publisher and subjects along, and a shared field shows
in classes, subjects and words alike. Beyond a limit, each group of evidence keeps only a small part of its weight.
"""

from .weights import Observation, Weights

_FIELD = frozenset(
    ("publisher", "series", "subject", "class", "discipline", "title words", "affiliation", "occupation", "description")
)
_WORKS = _FIELD | {"title", "ISBN", "co-author", "repetition"}
_GROUPS = (
    (_FIELD, "limits.field", 0.25, "these agreements all point to one field of work"),
    (_WORKS, "limits.works", 0.05, "these agreements come from the same few books"),
)


def with_repetition(observations: list[Observation], weights: Weights) -> list[tuple[Observation, float]]:
    """Each line with its weight, and one that takes back the excess.

    That one is made of the same amounts, so that fitting sees through it.
    """
    lines = own = [(each, each.weight(weights)) for each in observations]
    for kinds, limit, kept, note in _GROUPS:
        group = [line for line in lines if line[0].kind in kinds]
        if sum([weight for _, weight in group]) > weights[limit]:
            excess = [(name, amount * (kept - 1)) for each, _ in group for name, amount in each.amounts]
            earlier = [amount for each, _ in group if each.kind == "repetition" for amount in each.amounts]
            repetition = Observation("repetition", (*earlier, *excess, (limit, 1 - kept)), note=note)
            lines = [*own, (repetition, repetition.weight(weights))]
    return lines
