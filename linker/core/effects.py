"""What decisions on pairs would do to the clusters, found by clustering with and without them. Nothing is written."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

from ...cypher.graph import Graph
from ...cypher.state import GraphState, read_state
from ...cypher.store import Store
from ...cypher.stored.clusters import member_texts
from ...ontology.links import Decision
from ...ontology.records import source_of
from ...ontology.value import Value
from ...workers.pool import Workers
from ..pipeline.affected_records import AffectedRecords
from ..pipeline.rounds import settle
from .run import LinkState, ReadingRun

Group = tuple[str, ...]


class Effect(Value, frozen=True, omit_defaults=False):
    """How decisions would change the clusters, judged on the records as they were last linked."""

    before: tuple[Group, ...] = ()  # the clusters that change
    after: tuple[Group, ...] = ()  # and what becomes of them
    parted: Group = ()  # records that leave their cluster, although no decision says that they should
    duplicates: tuple[Group, ...] = ()  # records of one file that come together, although no decision names both
    known: bool = True  # False for a record that has never been linked, and while the graph is half built


def effect_of(
    store: Store, graph: Graph, old: Sequence[Decision], new: Sequence[Decision], made: Sequence[Decision]
) -> Effect:
    """Cluster with the `old` and the `new` decisions in force, and compare. `made` are the entries being added."""
    state = read_state(graph, LinkState)
    if state.unfinished or read_state(graph, GraphState).incomplete:
        return Effect(known=False)
    differing = _records(set(old) ^ set(new))
    # Only records that `link` has seen can be clustered.
    recent = _records({*old, *new}.difference(state.decisions))
    unlinked = recent - member_texts(graph, recent).keys()
    with Workers() as workers:
        run = ReadingRun(store, graph, workers, state.options, False, lambda step, done, total: None, "")

        def groups(decisions: Sequence[Decision], seeds: Iterable[str]) -> set[Group]:
            usable = [each for each in decisions if unlinked.isdisjoint(each.subject)]
            return set(settle(run, AffectedRecords(graph, usable, {}), seeds).groups())

        # A change can reach further records through linked co-authors, so the seeds grow until both sides agree.
        seeds = differing - unlinked
        while True:
            after = groups(new, seeds)
            seeds = {key for group in after for key in group}
            before = groups(old, seeds)
            if (reached := {key for group in before for key in group}) == seeds:
                break
            seeds = reached
    before, after = sorted(before - after), sorted(after - before)
    known = unlinked.isdisjoint(differing)
    return Effect(tuple(before), tuple(after), _parted(before, after, made), _duplicates(before, after, made), known)


def _records(decisions: Iterable[Decision]) -> set[str]:
    return {key for each in decisions for key in each.subject}


def _parted(before: Sequence[Group], after: Sequence[Group], made: Sequence[Decision]) -> Group:
    """Find the records that would leave their cluster as a side effect.

    They are those outside the cluster's main part, or its two main parts where a decision divides it.
    """
    group_of = {key: group for group in after for key in group}
    rulings = [each for each in made if each.ruling != "withdrawn"]
    named = {key for each in rulings for key in ((each.detached,) if each.detached else each.subject)}
    divided = [set(each.subject) for each in rulings if each.ruling != "same"]
    parted: list[str] = []
    for cluster in before:
        parts: dict[Group, list[str]] = defaultdict(list)
        for key in cluster:
            parts[group_of[key]].append(key)
        ranked = sorted(parts.values(), key=lambda part: (named.isdisjoint(part), -len(part), part))
        meant = 1
        if any(pair.issubset(cluster) for pair in divided):
            meant = max(2, sum(not named.isdisjoint(part) for part in ranked))
        parted += (key for part in ranked[meant:] for key in part)
    return tuple(sorted(parted))


def _duplicates(before: Sequence[Group], after: Sequence[Group], made: Sequence[Decision]) -> tuple[Group, ...]:
    group_of = {key: group for group in before for key in group}
    named = {each.subject for each in made}
    return tuple(
        (one, other)
        for group in after
        for one, other in combinations(group, 2)
        if source_of(one) == source_of(other) and group_of[one] != group_of[other] and (one, other) not in named
    )
