"""Reading what decides where an id goes: the lineage of each id, and what has become of its records."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import groupby, takewhile

import msgspec
from msgspec.structs import replace

from ...cypher.graph import LARGE_PAGE, PAGE, Graph, batched
from ...cypher.state import LogState, read_state
from ...cypher.stored.clusters import events, placements
from ...cypher.stored.records import authorities
from ...ontology.clusters import Cluster, Cohort, Lineage, Move
from ...ontology.links import Decision
from ...ontology.names.agreement import compare_names
from ...ontology.records import Authority, Name
from ...ontology.value import Value
from ..core.citations import Citations
from .lasting_ids import Group, OldCluster, RecordChanges, founded, is_astray, lineage_of


class _Stored(Value, frozen=True):
    """The small parts of a stored cluster."""

    lineage: Lineage | None = None
    history: msgspec.Raw = msgspec.Raw(b"[]")


_decode_stored = msgspec.json.Decoder(_Stored).decode
_decode_moves = msgspec.json.Decoder(list[Move]).decode
_decode_keys = msgspec.json.Decoder(tuple[str, ...]).decode


def old_clusters(graph: Graph, numbers: Iterable[int]) -> dict[int, OldCluster]:
    """Read these clusters as they are published, with their lineages."""
    found = _without_lineages(graph, numbers)
    histories: dict[int, list[Move]] = {}

    def keep(number: int, lineage: Lineage) -> None:
        if lineage != founded(found[number].members):
            found[number] = found[number]._replace(lineage=lineage)

    for page in batched(list(found), PAGE):
        for number, text in graph.each("cluster", page):
            stored = _decode_stored(text)
            if stored.lineage:
                keep(number, stored.lineage)
            elif len(history := _decode_moves(stored.history)) > 1:
                histories[number] = history
    gone = {move.record for n, history in histories.items() for move in history if move.record not in found[n].members}
    current = _current(graph, gone)
    placed = placements(graph, (current.get(key, key) for key in gone))
    survivors = _survivors(graph, {*placed.values(), *(n for n in histories if not found[n].members)})
    for number, history in histories.items():
        own = {move.record for move in history}.difference(found[number].members)
        survivor = survivors.get(number, number)
        elsewhere = {key for key in own if survivors.get(placed.get(current.get(key, key), 0), survivor) != survivor}
        keep(number, _from_history(history, elsewhere, {key for key in own if key not in current}))
    return found


def _without_lineages(graph: Graph, numbers: Iterable[int]) -> dict[int, OldCluster]:
    rows = graph.each("cluster_members", list(numbers))
    return {number: OldCluster(_decode_keys(members), successor or None) for number, members, successor in rows}


def _survivors(graph: Graph, numbers: set[int]) -> dict[int, int]:
    survivors = {number: number for number in numbers}
    wanted = numbers
    while merged := {n: each.successor for n, each in _without_lineages(graph, wanted).items() if each.successor}:
        survivors = {number: merged.get(last, last) for number, last in survivors.items()}
        wanted = set(merged.values())
    return survivors


def _current(graph: Graph, keys: Iterable[str]) -> dict[str, str]:
    """The live record that each of these is, or has been merged into."""
    found: dict[str, str] = {}
    for batch in batched(keys, LARGE_PAGE):
        citations = Citations(graph, records=batch)
        found.update((key, current) for key in batch if (current := citations.resolve(key)))
    return found


def _from_history(history: Sequence[Move], elsewhere: set[str], deleted: set[str]) -> Lineage:
    """The lineage of a cluster that release 0.1 wrote. It leaves the id where it is, even if it has gone astray."""
    founders = _founders(history)
    parted = elsewhere.intersection(founders)
    leavings = [move for move in history if move.action == "left" and move.record in founders]
    # A founder that is deleted does not hold the id back from one that was still there after it.
    if parted - deleted and deleted.issuperset(set(founders) - parted) and "its library" not in leavings[-1].reason:
        parted = set(founders)
    cohorts = [Cohort(founders, tuple(sorted(parted)))]
    seen = elsewhere.union(founders)
    for _, moves in groupby((move for move in history if move.action == "joined"), lambda move: move.time):
        if new := {move.record for move in moves} - seen:
            cohorts.append(Cohort(tuple(sorted(new))))
            seen |= new
    for place, cohort in enumerate(cohorts):
        cohorts[place] = replace(cohort, absent=tuple(sorted(deleted.intersection(cohort.records) - parted)))
    related = {move.other for move in history if move.action == "joined" and move.other}
    return Lineage(tuple(cohorts), related=tuple(sorted(related)))


def _founders(history: Sequence[Move]) -> Group:
    """The records of the first run. A second run within the same second shows in their order, or in the reason."""
    first = history[0]
    keys = [first.record]
    if first.reason.startswith("linked to"):
        for move in takewhile(lambda move: (move.time, move.action) == (first.time, "joined"), history[1:]):
            if move.record < keys[-1]:
                break
            keys.append(move.record)
    return tuple(keys)


def record_changes(
    graph: Graph, old: Mapping[int, OldCluster], live: Collection[str], decisions: Iterable[Decision]
) -> RecordChanges:
    """Find the merges, detachments and reused numbers that affect where ids go.

    `live` are the records that are being grouped, and `decisions` those in force.
    """
    keys = (key for each in old.values() for cohort in lineage_of(each).cohorts for key in cohort.records)
    current = _current(graph, {key for key in keys if key not in live})
    successors = {key: successor for key, successor in current.items() if successor != key}
    detached = {
        (each.detached, each.left if each.detached == each.right else each.right) for each in decisions if each.detached
    }
    return RecordChanges(successors, detached, set(_reused(graph, old, live, successors)))


def _reused(
    graph: Graph, old: Mapping[int, OldCluster], live: Collection[str], successors: Mapping[str, str]
) -> Iterator[tuple[int, str]]:
    """Deleted records that are back under a name which their id has never had, as when a source code is used anew."""
    returning = (
        (number, key, now, lineage.names)
        for number, (members, _, lineage) in old.items()
        if lineage and lineage.names
        for cohort in lineage.cohorts
        for key in cohort.absent
        if (now := successors.get(key, key)) in live and now not in members
    )
    for page in batched(returning, PAGE):
        records = authorities(graph, (now for _, _, now, _ in page))
        for number, key, now, names in page:
            forms = record.names if isinstance(record := records[now], Authority) else ()
            if not any(_bare(form) == name or compare_names(form, name).compatible for form in forms for name in names):
                yield number, key


def with_names(lineage: Lineage, old: Cluster) -> Lineage:
    """The lineage to store when `old` is replaced: it remembers the headings that were published at the id."""
    names = (*lineage.names, *(_bare(member.authority.heading) for member in old.members))
    return replace(lineage, names=tuple(dict.fromkeys(names)))


def _bare(name: Name) -> Name:
    return Name(name.surname, name.forenames, name.numeration)


def strays(graph: Graph) -> dict[int, Group]:
    """Find the ids that now name another person, each with the live records that it was made for.

    The first `link` on a store of release 0.1 notes them. Until then, this reads the whole log.
    """
    log = read_state(graph, LogState)
    suspects = log.strays
    if suspects is None:
        logged = events(graph) if log.events > log.clusters else ()
        suspects = {each.cluster for each in logged if any(move.action == "left" for move in each.moves)}
    founders = {
        number: lineage.cohorts[0].records
        for page in batched(sorted(suspects), LARGE_PAGE)
        for number, (_, _, lineage) in sorted(old_clusters(graph, page).items())
        if lineage and is_astray(lineage)
    }
    current = _current(graph, {key for keys in founders.values() for key in keys})
    live = {number: tuple(sorted({current[k] for k in keys if k in current})) for number, keys in founders.items()}
    return {number: keys for number, keys in live.items() if keys}
