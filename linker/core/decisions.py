"""Cataloguers' decisions on pairs of records. They are kept in an append-only journal, and override the machine."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import Literal

from msgspec.structs import replace

from ...cypher.graph import Graph
from ...cypher.store import Store
from ...cypher.stored.clusters import clusters, placements
from ...cypher.stored.records import enhanced_authorities
from ...ontology.errors import NotFoundError, OnomastError
from ...ontology.links import Decision
from ...ontology.value import now
from .citations import Citations
from .effects import Effect, effect_of
from .lookup import cluster_of, current_key
from .proposals import DecisionTopic, NotInForceError, Preview, Proposal

Ruling = Literal["same", "different", "unsure"]
Pair = tuple[str, str]


class ContradictionError(OnomastError):
    """A decision that cannot stand beside those in force. `against` has the ones that it contradicts."""

    def __init__(self, new: Decision, against: Sequence[Decision]) -> None:
        named = " together with ".join(f"decision {each.describe()}" for each in against)
        super().__init__(
            f"{new.left} and {new.right} cannot be {new.ruling}: that contradicts {named}. "
            f"Withdraw {'it' if len(against) == 1 else 'one of them'} first."
        )
        self.against = against


class NotJoinedError(OnomastError):
    """A record cannot be detached, because it is alone in its cluster."""


def _endings(journal: Sequence[Decision]) -> dict[int, Decision]:
    latest: dict[Pair, Decision] = {}
    ended: dict[int, Decision] = {}
    for each in journal:
        if (earlier := latest.get(each.subject)) and earlier.ruling != "withdrawn":
            ended[earlier.number] = each
        latest[each.subject] = each
    return ended


DECISIONS = DecisionTopic("decisions", Decision, _endings)


def all_decisions(store: Store) -> list[Decision]:
    return DECISIONS.entries(store.journal)


def in_force(journal: Iterable[Decision]) -> list[Decision]:
    """Return the latest decision on each pair of records, `unsure` included, unless it was withdrawn."""
    latest = {decision.subject: decision for decision in journal}
    return sorted((each for each in latest.values() if each.ruling != "withdrawn"), key=lambda each: each.number)


def effective(graph: Graph, journal: Iterable[Decision]) -> tuple[Decision, ...]:
    """The `same` and `different` decisions in force, between the records that they mean today.

    A decision follows a record that its library merges into another, and is ignored while a record is deleted.
    """
    standing = in_force(journal)
    citations = Citations(graph, references=(key for each in standing for key in (each.left, each.right)))
    latest: dict[tuple[str, str], Decision] = {}
    for decision in standing:
        left, right = citations.resolve(decision.left), citations.resolve(decision.right)
        if left and right and left != right:
            left, right = sorted((left, right))
            latest[left, right] = replace(decision, left=left, right=right)
    return tuple(latest[pair] for pair in sorted(latest) if latest[pair].ruling != "unsure")


def decide(
    store: Store,
    ruling: Ruling,
    left: str,
    right: str,
    *,
    who: str = "",
    why: str = "",
    state: str = "",
    time: str = "",
    detached: str = "",
) -> Decision:
    """Record a decision on two records, in place of any earlier one on them. The next `link` applies it.

    With the `state` of a preview, it is refused if anything that the preview showed has changed.
    """
    with store.reading() as graph:
        proposal = PairRuling(store, graph, ruling, left, right, who=who, why=why, time=time, detached=detached)
        recorded = proposal.record(state) or [each for each in all_decisions(store) if proposal.is_about(each)]
    return recorded[-1]


def preview_decision(store: Store, ruling: Ruling, left: str, right: str) -> Preview:
    """What `decide` would replace, and what it would do to the clusters. Nothing is recorded."""
    with store.reading() as graph:
        return PairRuling(store, graph, ruling, left, right).preview()


def withdraw(store: Store, number: int, *, who: str = "", why: str = "") -> Decision:
    """Leave a decision's two records to the machine again. The decision stays in the journal."""
    with store.reading() as graph:
        return Withdrawal(store, graph, number, who=who, why=why).record()[0]


def pair_of(store: Store, graph: Graph, left: str, right: str) -> Pair:
    """Resolve two records as a user wrote them to their current keys, sorted."""
    left, right = sorted(current_key(graph, store.settings.sources, key) for key in (left, right))
    if left == right:
        raise OnomastError(f"Both names mean {left}. A decision needs two records.")
    return left, right


class PairProposal(Proposal[Decision]):
    """The base of the actions that add decisions on pairs to the journal."""

    topic = DECISIONS

    def __init__(self, store: Store, graph: Graph, who: str, why: str) -> None:
        super().__init__(store, who, why)
        self.graph = graph

    def effect(self, journal: Sequence[Decision], entries: Sequence[Decision]) -> Effect:
        old, new = effective(self.graph, journal), effective(self.graph, [*journal, *entries])
        return Effect() if old == new else effect_of(self.store, self.graph, old, new, entries)

    def _is_colleagues_on(self, members: Collection[str], entry: Decision) -> bool:
        """Whether someone else's entry can change the cluster of these records."""
        return entry.who != self.who and entry.ruling != "unsure" and (entry.left in members or entry.right in members)

    def _withdrawal(self, number: int, pair: Pair) -> Decision:
        return Decision(number, *pair, "withdrawn", now(), self.who, self.why)


class PairRuling(PairProposal):
    """A cataloguer's decision that two records are the same person, are different persons, or that it is unsure."""

    def __init__(
        self,
        store: Store,
        graph: Graph,
        ruling: Ruling,
        left: str,
        right: str,
        *,
        who: str = "",
        why: str = "",
        time: str = "",
        detached: str = "",
    ) -> None:
        super().__init__(store, graph, who, why)
        if ruling not in ("same", "different", "unsure"):
            raise OnomastError(f"{ruling!r} is no ruling. Give same, different or unsure.")
        self.pair = pair_of(store, graph, left, right)
        self._decision = Decision(0, *self.pair, ruling, time or now(), self.who, self.why, detached)

    def entries(self, journal: Sequence[Decision]) -> list[Decision]:
        decision = replace(self._decision, number=len(journal) + 1)
        check_consistent(decision, effective(self.graph, journal))
        return [decision]

    def is_about(self, entry: Decision) -> bool:
        return entry.subject == self.pair

    def concerns(self, entry: Decision) -> bool:
        return self.is_about(entry) or self._is_colleagues_on(self._members, entry)

    @cached_property
    def _members(self) -> set[str]:
        found = clusters(self.graph, placements(self.graph, self.pair).values())
        return {*self.pair, *(key for cluster in found.values() for key in cluster.keys)}

    def is_recorded(self, journal: Sequence[Decision]) -> bool:
        last = next((each for each in reversed(journal) if each.subject == self.pair), None)
        return last is not None and (last.ruling, last.who, last.why) == (self._decision.ruling, self.who, self.why)

    def shown(self) -> object:
        return shown_of_pair(self.graph, self.pair)


def shown_of_pair(graph: Graph, pair: Pair) -> object:
    """Return what a decision on this pair is checked against: the two authority records as last linked.

    Titles are left out, because a new title is no reason to ask again.
    """
    return {key: record.authority for key, record in enhanced_authorities(graph, pair).items()}


class Detachment(PairProposal):
    """Takes a record out of its cluster by ruling it different from every other member.

    If one member were left out, a link to it would keep the record in the cluster.
    """

    def __init__(self, store: Store, graph: Graph, record: str, *, who: str = "", why: str = "") -> None:
        super().__init__(store, graph, who, why)
        self.key = current_key(graph, store.settings.sources, record)
        self.members = found.keys if (found := cluster_of(graph, [self.key])) else ()
        self._pairs = [(min(self.key, key), max(self.key, key)) for key in sorted(self.members) if key != self.key]

    def entries(self, journal: Sequence[Decision]) -> list[Decision]:
        if not self._pairs:
            raise NotJoinedError(f"{self.key} is not joined to any other record, so there is nothing to detach.")
        entries: list[Decision] = []
        # Withdrawing one can bring back an older one, made when a record had another number.
        while holding := self._holding([*journal, *entries]):
            for each in holding:
                entries.append(self._withdrawal(len(journal) + len(entries) + 1, journal[each.number - 1].subject))
        for pair in self._pairs:
            number = len(journal) + len(entries) + 1
            entries.append(Decision(number, *pair, "different", now(), self.who, self.why, self.key))
        return entries

    def _holding(self, journal: Sequence[Decision]) -> list[Decision]:
        return [each for each in effective(self.graph, journal) if each.ruling == "same" and self.key in each.subject]

    def concerns(self, entry: Decision) -> bool:
        return self._is_colleagues_on(self.members, entry)

    def is_recorded(self, journal: Sequence[Decision]) -> bool:
        own = {each.subject for each in in_force(journal) if (each.detached, each.who) == (self.key, self.who)}
        return bool(self._pairs) and own.issuperset(self._pairs)

    def shown(self) -> object:
        return self.members


class Withdrawal(PairProposal):
    """Withdraws one decision, which leaves its pair to the machine again."""

    def __init__(self, store: Store, graph: Graph, number: int, *, who: str = "", why: str = "") -> None:
        super().__init__(store, graph, who, why)
        self._number = number

    def entries(self, journal: Sequence[Decision]) -> list[Decision]:
        if later := _endings(journal).get(self._number):
            raise NotInForceError(self._number, later)
        exists = 0 < self._number <= len(journal)
        if not exists or journal[self._number - 1].ruling == "withdrawn":
            cause = "is not in force" if exists else "does not exist"
            raise NotFoundError(f"Decision {self._number} {cause}. `onomast decide list` shows those in force.")
        return [self._withdrawal(len(journal) + 1, journal[self._number - 1].subject)]

    def is_recorded(self, journal: Sequence[Decision]) -> bool:
        later = _endings(journal).get(self._number)
        return later is not None and (later.ruling, later.who) == ("withdrawn", self.who)

    def effect(self, journal: Sequence[Decision], entries: Sequence[Decision]) -> Effect:
        """Report no effect: a withdrawal asks for whatever the machine decides, so there is nothing to warn of."""
        return Effect()


class Undo(PairProposal):
    """Put back what was in force before the entries of one act, in the name of whoever undoes it."""

    def __init__(self, store: Store, graph: Graph, numbers: Sequence[int], *, who: str) -> None:
        super().__init__(store, graph, who, "")
        self._numbers = numbers

    def entries(self, journal: Sequence[Decision]) -> list[Decision]:
        made = {each.subject: each for each in journal if each.number in self._numbers}
        if not made:
            raise NotFoundError(f"Decision {self._numbers[0]} does not exist.")
        latest = {each.subject: each for each in journal}
        for pair, each in made.items():
            if _origin(latest[pair]) != _origin(each):
                raise NotInForceError(each.number, latest[pair])
        before = {each.subject: each for each in in_force(journal[: self._numbers[0] - 1])}
        entries = [
            replace(old, number=number, time=now(), who=self.who, restores=_origin(old))
            if (old := before.get(pair))
            else self._withdrawal(number, pair)
            for number, pair in enumerate(made, len(journal) + 1)
        ]
        standing = effective(self.graph, [*journal, *entries])
        for each in standing:
            if each.number > len(journal):
                check_consistent(each, standing)
        return entries


def _origin(entry: Decision) -> int:
    """The decision that is in force on a pair by this entry, however often it has been undone and put back."""
    return 0 if entry.ruling == "withdrawn" else entry.restores or entry.number


def check_consistent(new: Decision, standing: Iterable[Decision]) -> None:
    """Raise ContradictionError if `new` cannot stand beside the decisions in force on other pairs."""
    others = [each for each in standing if each.subject != new.subject]
    same: dict[str, list[Decision]] = defaultdict(list)
    for each in others:
        if each.ruling == "same":
            same[each.left].append(each)
            same[each.right].append(each)
    ours, theirs = _chains(new.left, same), _chains(new.right, same)
    against: list[Decision] = ours.get(new.right, []) if new.ruling == "different" else []
    for each in others if new.ruling == "same" else ():
        for one, other in (each.left, each.right), (each.right, each.left):
            if each.ruling == "different" and one in ours and other in theirs:
                against = [each, *ours[one], *theirs[other]]
    if against:
        raise ContradictionError(new, against)


def _chains(start: str, same: dict[str, list[Decision]]) -> dict[str, list[Decision]]:
    """The records decided to be the same as `start`, each with the decisions that lead to it."""
    chains: dict[str, list[Decision]] = {start: []}
    reached = [start]
    for key in reached:
        for each in same.get(key, ()):
            other = each.right if each.left == key else each.left
            if other not in chains:
                chains[other] = [*chains[key], each]
                reached.append(other)
    return chains
