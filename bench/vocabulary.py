"""Values for generate.py: those of a real catalogue, dealt anew and joined by coined ones."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from random import Random


class Vocabulary:
    """The values of one kind, such as surnames, with how often each occurs.

    A deal gives every value's part to another value about as common, so each deal has the real skew, and over many
    deals a common value grows in step with the whole. New values come as in a Pitman-Yor process: after n deals there
    are n ** d times as many, where d is the share of values seen only once.
    """

    def __init__(self, counts: Counter[str], *, fixed: int = 0, sort: Callable[[str], Hashable] = bool) -> None:
        """The `fixed` commonest values keep their parts; the others change only within their `sort`."""
        self._counts, self._values, self._taken = counts, list(counts), set(counts)
        self._discount = sum(count == 1 for count in counts.values()) / len(counts)
        self._fixed = {value: value for value, _ in counts.most_common(fixed)}
        self._bands: defaultdict[Hashable, list[str]] = defaultdict(list)
        for value, count in counts.items():
            if value not in self._fixed:
                self._bands[int(2 * math.log2(count)), sort(value)].append(value)
        self._stock = {band: values.copy() for band, values in self._bands.items()}
        self._deals = 0

    def deal(self, random: Random) -> dict[str, str]:
        novelty, dealt = self._novelty(), self._fixed.copy()
        for band, values in self._bands.items():
            for value, other in zip(values, random.sample(self._stock[band], len(values)), strict=True):
                if random.random() < novelty ** self._counts[value]:
                    other = self._coined(other, random)
                    self._stock[band].append(other)
                dealt[value] = other
        self._deals += 1
        return dealt

    def _novelty(self) -> float:
        """The chance that a value seen once gives way to a new one; for a value seen n times, its nth power."""
        if not self._deals:
            return 0
        wanted = len(self._counts) * ((self._deals + 1) ** self._discount - self._deals**self._discount)
        spectrum, low, high = Counter(self._counts.values()), 0.0, 1.0
        for _ in range(20):
            middle = (low + high) / 2
            if sum(values * middle**count for count, values in spectrum.items()) < wanted:
                low = middle
            else:
                high = middle
        return low

    def _coined(self, model: str, random: Random) -> str:
        value = model
        while value in self._taken:
            other = random.choice(self._values)
            # From the second try on it grows, so that a crowded vocabulary cannot hold this up.
            value = value[: max(len(model), len(value)) // 2 + 1] + other[len(other) // 2 :].lower()
            model += " "
        self._taken.add(value)
        return value
