"""The last step of `link`: give the groups their ids, and write the changed clusters and the log of events."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import cast

import msgspec
from msgspec.structs import replace

from ...cypher.bookkeeping import EVENT, PLACEMENT, STATE, STORED_CLUSTER
from ...cypher.changes import Changes
from ...cypher.columns import columnar
from ...cypher.graph import PAGE, batched
from ...cypher.model import LINKED
from ...cypher.state import LogState, read_state, state_row
from ...cypher.stored.clusters import decode_cluster
from ...cypher.tables import Row
from ...ontology.clusters import Action, Cluster, Event, Lineage
from ...ontology.enhanced import EnhancedAuthority
from ...ontology.links import Link
from ...ontology.value import to_json
from ..core.run import Run
from ..ids.lasting_ids import Succession, assign_ids, founded, lineage_of
from ..ids.lineages import record_changes, strays, with_names
from .affected_records import AffectedRecords
from .cluster_nodes import ClusterNodes
from .moves import Moves
from .rounds import RoundsResult
from .verdicts import Verdicts

_encode = msgspec.json.encode


def publish(
    run: Run, changes: Changes, affected: AffectedRecords, settlement: RoundsResult, reclaimed: Collection[int] = ()
) -> Counter[str]:
    """Add the changed clusters, links, placements and events to `changes`.

    Returns the number of events of each kind, and under `live` the change in the number of live clusters. `reclaimed`
    are stray ids to give back to the records that they were made for.
    """
    log = read_state(run.graph, LogState)
    groups = settlement.groups()
    placed = {key: placement.cluster for key, placement in affected.placements.items()}
    decisions = (each for own in affected.decisions.values() for each in own)
    changed = record_changes(run.graph, affected.old_clusters, {key for group in groups for key in group}, decisions)
    succession = assign_ids(groups, affected.old_clusters, placed, log.clusters, changed, reclaimed)
    cluster_of = {key: number for number, group in succession.groups.items() for key in group}
    verdicts = Verdicts(run, affected, settlement, cluster_of)
    moves = Moves(run.time, affected, cluster_of, verdicts, repair=bool(reclaimed))
    dates = _Dates(run, affected)
    counts = Counter(live=len(groups) - sum(bool(old.members) for old in affected.old_clusters.values()))
    events, last_move = log.events, log.last_move
    # Survivors come before the ids that redirect to them.
    numbers = list(dict.fromkeys([*sorted(succession.groups), *succession.retired, *sorted(succession.lineages)]))
    for place, page in enumerate(batched(numbers, PAGE)):
        keys = [key for number in page for key in succession.groups.get(number, ())]
        members, links = run.enhanced.texts(run.graph, keys), verdicts.links(keys)
        before = {row[0]: row[1] for row in run.graph.each("cluster", [n for n in page if n in affected.old_clusters])}
        olds = {number: decode_cluster(text) for number, text in before.items()}
        dates.learn(olds, keys)
        rows: list[Row] = []
        entries: list[Row] = []
        edges: list[Row] = []
        cut: list[str] = []
        shown = ClusterNodes(changes)
        for number in page:
            group = succession.groups.get(number, ())
            old = olds.get(number) or Cluster(number, run.time, run.time)
            own = {(link.left, link.right): link for key in group for link in links.get(key, ())}
            dated = tuple([dates.dated(own[pair]) for pair in sorted(own)]) if own else ()
            # Members are stored as JSON already.
            raw = cast("tuple[EnhancedAuthority, ...]", tuple([msgspec.Raw(members[key]) for key in group]))
            successor = None if group else succession.retired.get(number, old.successor)
            if number in before and number not in succession.retired:
                same = replace(old, members=raw, links=dated, successor=successor)
                if to_json(same) == before[number]:
                    # A lineage is not published, so its change is no event.
                    if lineage := succession.lineages.get(number):
                        rows.append((number, _encode(group), successor or 0, _encode(replace(same, lineage=lineage))))
                    continue
            cut += old.keys
            moved = moves.of(old, group, dated)
            lineage = _lineage(old, succession, affected)
            new = Cluster(number, old.created, run.time, raw, dated, old.history + moved, successor, lineage)
            action = _action(old, new)
            shown.add(old, group, [members[key] for key in group], successor)
            events += 1
            last_move = events if moved else last_move
            counts["redirected" if action == "merged" and old.successor else action] += 1
            rows.append((number, _encode(group), successor or 0, _encode(new)))
            entries.append((events, _encode(Event(events, run.time, number, action, moved, successor))))
            edges += [_edge(link) for key in group for link in links.get(key, ()) if link.left == key]
        changes.put(STORED_CLUSTER, columnar(STORED_CLUSTER.columns, rows))
        shown.write()
        changes.put(EVENT, columnar(EVENT.columns, entries))
        changes.cut_from(LINKED, cut)
        changes.put(LINKED, edges)
        run.progress("Publishing", place * PAGE, len(numbers))
    placements = ((key, cluster_of.get(key) or placed.get(key, 0), rounds) for key, rounds in settlement.rounds.items())
    news = (each for each in placements if each[1] and each[1:] != affected.placements.get(each[0]))
    changes.put(PLACEMENT, ((key, number, _encode(rounds)) for key, number, rounds in news))
    if events > log.events or log.strays is None:
        astray = tuple(strays(run.graph)) if log.strays is None else tuple(sorted(set(log.strays) - set(reclaimed)))
        time = run.time if events > log.events else log.time
        changes.put(STATE, [state_row(LogState(succession.last_id, events, time, astray, last_move))])
    return counts


def _lineage(old: Cluster, succession: Succession, affected: AffectedRecords) -> Lineage:
    lineage = succession.lineages.get(old.id)
    if old.id not in affected.old_clusters:
        return lineage or founded(succession.groups[old.id])
    return with_names(lineage or lineage_of(affected.old_clusters[old.id]), old)


def _action(old: Cluster, new: Cluster) -> Action:
    if not new.members:
        return "merged" if new.successor else "withdrawn"
    return "updated" if old.members else "returned" if old.history else "created"


def _edge(link: Link) -> Row:
    return link.left, link.right, link.verdict.value, link.finding.value, link.score, link.joined


class _Dates:
    """A link keeps its date for as long as its verdict stands, also when its records change clusters."""

    def __init__(self, run: Run, affected: AffectedRecords) -> None:
        self._run = run
        self._affected = affected
        self._old: dict[tuple[str, str], Link] = {}

    def learn(self, olds: Mapping[int, Cluster], keys: Sequence[str]) -> None:
        placements = self._affected.placements
        others = {placements[key].cluster for key in keys if key in placements} - olds.keys()
        found = [*olds.values(), *(decode_cluster(row[1]) for row in self._run.graph.each("cluster", list(others)))]
        self._old = {(link.left, link.right): link for cluster in found for link in cluster.links}

    def dated(self, link: Link) -> Link:
        old = self._old.get((link.left, link.right))
        stands = old is not None and (old.verdict, old.method, old.joined) == (link.verdict, link.method, link.joined)
        return replace(link, date=link.date or (old.date if old and stands else self._run.time))
