"""Cataloguers' decisions: a journal that is only ever added to, and that outranks the machine."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal

import msgspec
from msgspec.structs import replace

from ..cypher.graph import Graph
from ..cypher.store import Store
from ..ontology.errors import NotFoundError, OnomastError
from ..ontology.links import Decision
from ..ontology.value import now, to_json
from .citations import Citations
from .lookup import current_key

Ruling = Literal["same", "different", "unsure"]

_TOPIC = "decisions"
_decode = msgspec.json.Decoder(Decision).decode


class ContradictionError(OnomastError):
    """A decision that cannot stand beside those in force."""


def all_decisions(store: Store) -> list[Decision]:
    return [_decode(entry) for entry in store.journal.entries(_TOPIC)]


def in_force(journal: Iterable[Decision]) -> list[Decision]:
    """The last word on each pair of records, `unsure` included."""
    latest = {(decision.left, decision.right): decision for decision in journal}
    return sorted((each for each in latest.values() if each.ruling != "withdrawn"), key=lambda each: each.number)


def effective(graph: Graph, journal: Iterable[Decision]) -> tuple[Decision, ...]:
    """The `same` and `different` decisions in force, between the records that they mean today.

    A decision follows a record that its library merges into another, and sleeps while a record is deleted.
    """
    standing = in_force(journal)
    citations = Citations(graph, handles=(key for each in standing for key in (each.left, each.right)))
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
    time: str = "",
    detached: str = "",
) -> Decision:
    """Record a decision on two records, in place of any earlier one on them. The next `link` applies it."""
    with store.reading() as graph:
        return Decider(store, graph).decide(ruling, left, right, who=who, why=why, time=time, detached=detached)


class Decider:
    """Records any number of decisions, reading the journal again only when someone else has added to it."""

    def __init__(self, store: Store, graph: Graph) -> None:
        self._store = store
        self._graph = graph
        self._read()

    def _read(self) -> None:
        journal = all_decisions(self._store)
        self._count = len(journal)
        self._standing = {(each.left, each.right): each for each in effective(self._graph, journal)}

    def pair(self, left: str, right: str) -> tuple[str, str]:
        left, right = sorted(current_key(self._graph, self._store.settings.sources, key) for key in (left, right))
        if left == right:
            raise OnomastError(f"Both names mean {left}. A decision needs two records.")
        return left, right

    def standing(self, pair: tuple[str, str]) -> Decision | None:
        return self._standing.get(pair)

    def decide(
        self, ruling: Ruling, left: str, right: str, *, who: str, why: str, time: str = "", detached: str = ""
    ) -> Decision:
        pair = self.pair(left, right)
        while True:
            decision = Decision(self._count + 1, *pair, ruling, time or now(), _storable(who), _storable(why), detached)
            _check(decision, self._standing.values())
            if self._store.journal.append(_TOPIC, decision.number, to_json(decision)):
                self._count += 1
                self._standing[pair] = decision
                return decision
            self._read()


def _storable(text: str) -> str:
    """A terminal in another encoding hands over bytes that are no text."""
    return text.encode(errors="replace").decode()


def withdraw(store: Store, number: int, *, who: str = "", why: str = "") -> Decision:
    """Leave a decision's two records to the machine again. The decision stays in the journal."""
    while True:
        journal = all_decisions(store)
        found = next((decision for decision in in_force(journal) if decision.number == number), None)
        if found is None:
            cause = "is not in force" if 0 < number <= len(journal) else "does not exist"
            raise NotFoundError(f"Decision {number} {cause}. `onomast decide list` shows those that are in force.")
        withdrawal = Decision(
            len(journal) + 1, found.left, found.right, "withdrawn", now(), _storable(who), _storable(why)
        )
        if store.journal.append(_TOPIC, withdrawal.number, to_json(withdrawal)):
            return withdrawal


def describe(decision: Decision) -> str:
    by = f" by {decision.who}" if decision.who else ""
    return f"{decision.number} ({decision.left} and {decision.right}: {decision.ruling},{by} on {decision.time[:10]})"


def _check(new: Decision, standing: Iterable[Decision]) -> None:
    others = [each for each in standing if (each.left, each.right) != (new.left, new.right)]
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
        named = " together with ".join(f"decision {describe(each)}" for each in against)
        raise ContradictionError(
            f"{new.left} and {new.right} cannot be {new.ruling}: that contradicts {named}. "
            f"Withdraw {'it' if len(against) == 1 else 'one of them'} first."
        )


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
