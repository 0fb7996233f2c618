"""The default profile: evidence weighted in log-odds, which sum to a calibrated probability."""

from collections.abc import Sequence

from ....ontology.enhanced import EnhancedAuthority
from ...core.profile import Comparer, Comparison, Component, LinkOptions, Outcome, Rarity
from .clustering import NEAR, Settlement
from .comparison import Observed, observe
from .person import Person
from .weights import probability, read_weights


class Model:
    def __init__(self, options: LinkOptions) -> None:
        self.options = options
        self.weights = read_weights(options.weights)

    def comparer(self) -> Comparer:
        persons: dict[str, Person] = {}

        def person(record: EnhancedAuthority) -> Person:
            if (found := persons.get(key := record.key)) is None:
                found = persons[key] = Person(record)
            return found

        def compare(
            left: EnhancedAuthority, right: EnhancedAuthority, shared: Sequence[str], rarity: Rarity
        ) -> Comparison | None:
            if (observed := self._observe(person(left), person(right), shared, rarity)) is None:
                return None
            comparison = observed.weighed(self.weights)
            if left.authority.source == right.authority.source and not (comparison.finding and observed.identified):
                score = sum(line.weight for line in comparison.evidence)
                if comparison.conflict or not comparison.corroborated or probability(score) < NEAR:
                    return None
            return comparison

        return compare

    def contrast(
        self, left: EnhancedAuthority, right: EnhancedAuthority, shared: Sequence[str], rarity: Rarity
    ) -> Comparison:
        observed = self._observe(Person(left), Person(right), shared, rarity, always=True)
        assert observed is not None
        return observed.weighed(self.weights)

    def _observe(
        self, left: Person, right: Person, shared: Sequence[str], rarity: Rarity, *, always: bool = False
    ) -> Observed | None:
        return observe(left, right, set(shared), rarity, identifiers=not self.options.ignore_identifiers, always=always)

    def probability(self, score: float) -> float:
        return probability(score)

    def settle(self, component: Component) -> Outcome:
        return Settlement(component, self.weights, accept_probable=self.options.accept_probable).outcome()
