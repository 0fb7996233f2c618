"""The interface of a profile: a set of rules that compares and clusters records, and never reads the graph.

A profile's answers may depend on its arguments alone, and not on their order. That is what lets `link` look again at a
few records and still end where a run over all of them would.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from ...ontology.enhanced import EnhancedAuthority
from ...ontology.links import Decision, Evidence, Finding, Verdict
from ...ontology.records import Authority
from ...ontology.value import Value


class LinkOptions(Value, frozen=True):
    profile: str = "default"
    accept_probable: bool = False
    ignore_identifiers: bool = False
    weights: str = ""  # the text of a user's weights file, kept so that later runs reuse it


class Rarity(Protocol):
    """How many authorities hold a value. Counts are rounded down to 0, 1, 2, 3, 4, 6, 8, 12, 16, 24, ..."""

    @property
    def population(self) -> int:
        """The number of authorities, rounded up to a power of two, and at least 4,096."""
        ...

    def holders(self, key: str) -> int:
        """Return how many authorities have a term, or a neighbour that the pair shares. Anything else gives 0."""
        ...

    def overlap(self, source_a: str, source_b: str) -> float:
        """The share of the smaller source's records whose name the other source has too, in coarse steps."""
        ...


class Comparison(Value, frozen=True):
    """The result of comparing two records by themselves, before rival candidates and other links are considered."""

    evidence: tuple[Evidence, ...]
    conflict: str = ""  # why they cannot be one person
    corroborated: bool = False  # something other than the name agrees
    finding: Finding = Finding.NONE


class Candidate(Value, frozen=True):
    """A comparison without its evidence, `left` sorting before `right`."""

    left: str
    right: str
    score: float
    conflict: str = ""
    corroborated: bool = False
    finding: Finding = Finding.NONE


@dataclass(frozen=True)
class Component:
    """A connected component: records that candidate pairs and decisions connect, and that are clustered together."""

    records: Mapping[str, Authority]
    candidates: Sequence[Candidate]
    decisions: Sequence[Decision]  # `same` and `different` ones in force, both ends among the records
    # For a candidate's (left, right): the names of its co-authors that are one person by the links made so far.
    linked_coauthors: Mapping[tuple[str, str], Sequence[tuple[str, str]]]
    # The links that joined records before the latest `same` decision, which is not to break them without cause.
    kept: Sequence[tuple[str, str]] = ()


class Ruling(Value, frozen=True):
    """The verdict on a pair. `context` is the evidence that the component adds to the comparison's."""

    left: str
    right: str
    verdict: Verdict
    reason: str = ""
    context: tuple[Evidence, ...] = ()
    probability: float | None = None
    finding: Finding = Finding.NONE
    near: bool = True  # False for a refusal too far off to be worth publishing


class Outcome(Value, frozen=True):
    """The result of clustering one component."""

    groups: tuple[tuple[str, ...], ...]  # every record of the component in exactly one, each sorted
    rulings: tuple[Ruling, ...]  # one for each candidate; the pipeline adds those that are decisions
    links: tuple[tuple[str, str], ...] = ()  # the candidates that hold the groups together, in the order of joining


# Compares two records given the keys of their shared neighbours; None when nothing makes them worth remembering.
Comparer = Callable[[EnhancedAuthority, EnhancedAuthority, Sequence[str], Rarity], Comparison | None]


class Profile(Protocol):
    """A set of matching rules. `Model` (linker/kinds/person) and `Paper2006` implement it."""

    def comparer(self) -> Comparer:
        """A fresh comparer for one batch of pairs. It may remember what it works out about each record, by key."""
        ...

    def contrast(
        self, left: EnhancedAuthority, right: EnhancedAuthority, shared: Sequence[str], rarity: Rarity
    ) -> Comparison:
        """Compare any two records for `explain`. Unlike a comparer, it also answers for incompatible names."""
        ...

    def probability(self, score: float) -> float | None: ...

    def settle(self, component: Component) -> Outcome: ...
