"""Assigning lasting ids to the groups of records that a run has formed. `lineages.py` reads the input for it.

An id follows the records that it was made for. Records that joined later hold it only while none of those is live.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from ...ontology.clusters import Cohort, Lineage

Group = tuple[str, ...]
_Finder = Callable[[str], Group | None]  # the group that a record is in now; None when it is deleted


class OldCluster(NamedTuple):
    """A cluster as it was published before this run."""

    members: Group
    successor: int | None = None
    lineage: Lineage | None = None  # None saves memory in the commonest case: the id was made for just these members


@dataclass(frozen=True)
class RecordChanges:
    """What has happened to records, as far as it bears on their ids."""

    # The record into which its library has merged each of these.
    successors: Mapping[str, str] = field(default_factory=dict[str, str])
    # A record that a cataloguer has detached, and one that it was detached from.
    detached: Collection[tuple[str, str]] = frozenset[tuple[str, str]]()
    # An id, and a deleted record of it whose number has come back for another person.
    reused: Collection[tuple[int, str]] = frozenset[tuple[int, str]]()


@dataclass(frozen=True)
class Succession:
    """The result of `assign_ids`: the group at each live id, the retired ids and the changed lineages."""

    groups: dict[int, Group]
    retired: dict[int, int | None]  # ids that now end or lead elsewhere: the survivor, or None when withdrawn
    lineages: dict[int, Lineage]  # those that differ from `lineage_of` the old cluster, or `founded` for a new one
    last_id: int


def founded(records: Group) -> Lineage:
    """Make the lineage of a new id that is given to these records."""
    return Lineage((Cohort(records),))


def lineage_of(old: OldCluster) -> Lineage:
    return old.lineage or founded(old.members)


def is_astray(lineage: Lineage) -> bool:
    """Whether the id has lost all the records that it was made for. Only release 0.1 let that happen."""
    return len(lineage.cohorts[0].parted) == len(lineage.cohorts[0].records)


def assign_ids(
    groups: Sequence[Group],
    old: Mapping[int, OldCluster],
    placed: Mapping[str, int],
    last_id: int,
    changes: RecordChanges,
    reclaimed: Collection[int] = (),
) -> Succession:
    """Give each group an id. A group that inherits several keeps the oldest, and the others redirect to it.

    `old` holds merged ids too, so that they return when their records part from the survivor's. `placed` is the id that
    each record was last at. The `reclaimed` ids have gone astray, and go back to the records they were made for. New
    ids are given in the order of the groups' keys, so the order of loading does not matter.
    """
    group_of = {key: group for group in groups for key in group}

    def finder(number: int) -> _Finder:
        return lambda key: None if (number, key) in changes.reused else group_of.get(changes.successors.get(key, key))

    claims: list[tuple[tuple[int, bool], int, Group]] = []
    lineages: dict[int, Lineage] = {}
    for number, cluster in old.items():
        if cluster.lineage is None and group_of.get(cluster.members[0]) == cluster.members:
            claims.append(((number, False), number, cluster.members))
            continue
        lineage, find = lineage_of(cluster), finder(number)
        cohorts = lineage.cohorts
        if number in reclaimed:
            cohorts = (Cohort(cohorts[0].records), *cohorts[1:])
        heir = None
        for cohort in cohorts:
            if heir := _heir(cohort, find, changes):
                claims.append(((cohort.after or number, bool(cohort.after)), number, heir))
                break
        first, *later = (_updated(cohort, find, heir) for cohort in cohorts)
        lineages[number] = replace(lineage, cohorts=(first, *(c for c in later if len(c.parted) < len(c.records))))

    ids: dict[Group, int] = {}
    destinations = {number: ids.setdefault(group, number) for _, number, group in sorted(claims)}
    retired = _retired(old, destinations)
    absorbed: dict[int, set[int]] = defaultdict(set)
    for number, cluster in old.items():
        if successor := retired.get(number, None if destinations.get(number) == number else cluster.successor):
            absorbed[successor].add(number)

    newest = last_id
    for group in sorted(groups):
        if group not in ids:
            newest += 1
            ids[group] = newest
        number = ids[group]
        related = {placed.get(key, number) for key in group}.union(absorbed.get(number, ())) - {number}
        if related or number in lineages:
            lineage = lineages.get(number) or (lineage_of(old[number]) if number in old else founded(group))
            if number in old and not old[number].members:
                lineage = replace(lineage, returned_after=last_id)
            lineages[number] = _joined(lineage, group, related)
    changed = {n: lineage for n, lineage in lineages.items() if n not in old or lineage != lineage_of(old[n])}
    return Succession({number: group for group, number in ids.items()}, retired, changed, newest)


def _heir(cohort: Cohort, find: _Finder, changes: RecordChanges) -> Group | None:
    """Choose the group that inherits the id from this cohort. None when no record of it that holds the id is live."""
    parts: dict[Group, list[str]] = defaultdict(list)
    for key in cohort.records:
        if key not in cohort.parted and (group := find(key)):
            parts[group].append(key)
    if len(parts) < 2:
        return next(iter(parts), None)
    kept = {find(key) for key in cohort.kept if key not in cohort.parted} - {None}

    def preference(group: Group) -> tuple[bool, bool, bool, int, int, Group]:
        own = parts[group]
        others = [key for other, keys in parts.items() if other != group for key in keys]
        return (
            any((key, other) in changes.detached for key in own for other in others),
            kept != {group},
            # A record that stayed live goes before one that comes back, or that was merged into another.
            all(key in cohort.absent or key in changes.successors for key in own),
            -len(own),
            -len(group),
            group,
        )

    return min(parts, key=preference)


def _updated(cohort: Cohort, find: _Finder, heir: Group | None) -> Cohort:
    """Return the cohort as it is after its id has gone to the group `heir`."""
    holders = [key for key in cohort.records if key not in cohort.parted]
    staying = tuple(key for key in holders if heir and find(key) == heir)
    leaving = {key for key in holders if find(key) not in (None, heir)}
    parted = leaving.union(cohort.parted)
    # A record regains its place only beside one of its own cohort. Otherwise linking it to a later record by
    # mistake, and undoing that, would take the id from that record.
    if staying or not holders:
        parted = {key for key in parted if not heir or find(key) != heir}
    kept = cohort.kept
    if leaving and staying and (not kept or not leaving.isdisjoint(kept)):
        kept = staying
    absent = tuple(key for key in holders if find(key) is None)
    return replace(cohort, parted=tuple(sorted(parted)), absent=absent, kept=kept)


def _joined(lineage: Lineage, group: Group, related: set[int]) -> Lineage:
    """The lineage of a live id, with the members that are new to it as its last cohort."""
    known = {key for each in lineage.cohorts for key in each.records if key not in each.parted + each.absent}
    new = tuple(key for key in group if key not in known)
    cohorts = (*lineage.cohorts, Cohort(new, after=lineage.returned_after)) if new else lineage.cohorts
    return replace(lineage, cohorts=cohorts, related=tuple(sorted(related.union(lineage.related))))


def _retired(old: Mapping[int, OldCluster], destinations: Mapping[int, int]) -> dict[int, int | None]:
    """The ids that end, and the merged ones whose survivor is now another: whoever keeps a copy must be told."""

    def survivor(number: int, known: Mapping[int, int]) -> int:
        while number not in known and (successor := old[number].successor):
            number = successor
        return known.get(number, number)

    retired: dict[int, int | None] = {}
    for number in sorted(number for number in old if destinations.get(number) != number):
        members, successor, _ = old[number]
        target = survivor(number, destinations)
        if target == number:
            if members:
                retired[number] = None
        elif not successor or target != survivor(successor, {}) or target != survivor(successor, destinations):
            retired[number] = target
    return retired
