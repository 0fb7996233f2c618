"""The last step of a run: write the clusters that have changed, and the log."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import cast

import msgspec
from msgspec.structs import replace

from ..cypher.changes import Changes
from ..cypher.clusters import decode_cluster
from ..cypher.graph import PAGE, batched
from ..cypher.records import texts
from ..cypher.schema import CLUSTER, EVENT, LINKED, PLACEMENT, STATE
from ..cypher.state import LogState, read_state, state_row
from ..ontology.clusters import Cluster, Event
from ..ontology.enhanced import EnhancedAuthority
from ..ontology.links import Link
from ..ontology.value import to_json
from .lasting_ids import assign_ids
from .moves import Moves
from .region import Placement, Region
from .run import Run
from .settling import Settlement
from .verdicts import Verdicts


def publish(
    run: Run, changes: Changes, region: Region, settlement: Settlement, ended: Mapping[str, str | None]
) -> Counter[str]:
    """Returns the number of events of each kind, and as `live` how the number of live clusters has changed."""
    log = read_state(run.graph, LogState)
    groups = [group for contest in settlement.contests for group in contest.outcome.groups]
    placed = {key: placement.cluster for key, placement in region.placements.items()}
    succession = assign_ids(groups, region.old_clusters, placed, ended, log.clusters)
    cluster_of = {key: number for number, group in succession.groups.items() for key in group}
    verdicts = Verdicts(run, region, settlement, cluster_of)
    moves = Moves(run.time, region, cluster_of, ended, verdicts)
    dates = _Dates(run, region)
    counts = Counter(live=len(groups) - sum(bool(old.members) for old in region.old_clusters.values()))
    events = log.events
    # Survivors come before the ids that redirect to them.
    numbers = [*sorted(succession.groups), *succession.retired]
    for place, page in enumerate(batched(numbers, PAGE)):
        keys = [key for number in page for key in succession.groups.get(number, ())]
        members, links = texts(run.graph, "enhanced", keys), verdicts.links(keys)
        before = {row[0]: row[1] for row in run.graph.each("cluster", [n for n in page if n in region.old_clusters])}
        olds = {number: decode_cluster(text) for number, text in before.items()}
        dates.learn(olds, keys)
        for number in page:
            group = succession.groups.get(number, ())
            old = olds.get(number) or Cluster(number, run.time, run.time)
            own = {(link.left, link.right): link for key in group for link in links[key]}
            new = replace(
                old,
                # Members are stored as JSON already.
                members=cast(tuple[EnhancedAuthority, ...], tuple(msgspec.Raw(members[key]) for key in group)),
                links=tuple(dates.dated(own[pair]) for pair in sorted(own)),
                successor=succession.retired.get(number),
            )
            if number in before and to_json(new) == before[number]:
                continue
            moved = moves.of(old, group, new.links)
            new = replace(new, changed=run.time, history=old.history + moved)
            action = ("updated" if old.members else "created") if group else "merged" if new.successor else "withdrawn"
            events += 1
            counts[action] += 1
            changes.put(CLUSTER, [(number, to_json(group), new.successor or 0, to_json(new))])
            changes.put(EVENT, [(events, to_json(Event(events, run.time, number, action, moved, new.successor)))])
            changes.cut_from(LINKED, old.keys)
            changes.put(LINKED, (_edge(link) for key in group for link in links[key] if link.left == key))
        run.progress("Publishing", place * PAGE, len(numbers))
    for key, rounds in settlement.rounds.items():
        placement = Placement(cluster_of.get(key) or placed.get(key, 0), rounds)
        if placement.cluster and placement != region.placements.get(key):
            changes.put(PLACEMENT, [(key, placement.cluster, to_json(rounds))])
    if events > log.events:
        changes.put(STATE, [state_row(LogState(succession.last_id, events, run.time))])
    return counts


def _edge(link: Link) -> tuple[object, ...]:
    return link.left, link.right, link.verdict.value, link.finding.value, link.score, link.joined


class _Dates:
    """A link keeps its date for as long as its verdict stands, also when its records change clusters."""

    def __init__(self, run: Run, region: Region) -> None:
        self._run = run
        self._region = region
        self._old: dict[tuple[str, str], Link] = {}

    def learn(self, olds: Mapping[int, Cluster], keys: Sequence[str]) -> None:
        placements = self._region.placements
        others = {placements[key].cluster for key in keys if key in placements} - olds.keys()
        found = [*olds.values(), *(decode_cluster(row[1]) for row in self._run.graph.each("cluster", list(others)))]
        self._old = {(link.left, link.right): link for cluster in found for link in cluster.links}

    def dated(self, link: Link) -> Link:
        old = self._old.get((link.left, link.right))
        stands = old is not None and (old.verdict, old.method, old.joined) == (link.verdict, link.method, link.joined)
        return replace(link, date=link.date or (old.date if old and stands else self._run.time))
