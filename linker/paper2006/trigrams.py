"""The similarity of texts, by their runs of three characters."""

from collections.abc import Iterable
from functools import cached_property
from itertools import islice

from ...ontology.enhanced import Tally

LEAST_SIMILARITY = 0.6  # texts less alike than this are no matching point
_MOST_TEXTS = 200  # a prolific writer's rarer titles match only when they are equal


def trigrams(text: str) -> frozenset[str]:
    padded = f" {text} "
    return frozenset(padded[start : start + 3] for start in range(len(text)))


class TrigramTexts:
    """One record's texts of one kind, such as its titles, in NACO form and commonest first."""

    def __init__(self, tallies: Iterable[Tally]) -> None:
        self._written: dict[str, str] = {}
        for tally in tallies:
            self._written.setdefault(tally.value, tally.text)

    @cached_property
    def _trigrams(self) -> list[tuple[frozenset[str], str]]:
        return [(trigrams(value), text) for value, text in islice(self._written.items(), _MOST_TEXTS)]

    def likest(self, other: "TrigramTexts") -> tuple[float, str, str] | None:
        """The two texts with the highest Dice coefficient, as written, if they are alike at all."""
        if not (self._written and other._written):
            return None
        if equal := self._written.keys() & other._written.keys():
            longest = max(equal, key=lambda value: (len(value), value))
            return 1.0, self._written[longest], other._written[longest]
        best = max(
            (2 * len(ours & theirs) / (len(ours) + len(theirs)), our_text, their_text)
            for ours, our_text in self._trigrams
            for theirs, their_text in other._trigrams
        )
        return best if best[0] >= LEAST_SIMILARITY else None
