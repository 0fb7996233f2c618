"""Which id each group of records takes."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .region import OldCluster

Group = tuple[str, ...]


@dataclass(frozen=True)
class Succession:
    groups: dict[int, Group]
    retired: dict[int, int | None]  # an old id's successor; None when it is withdrawn
    last_id: int


def assign_ids(
    groups: Sequence[Group],
    old: Mapping[int, OldCluster],
    placed: Mapping[str, int],
    successors: Mapping[str, str | None],
    last_id: int,
) -> Succession:
    """Each old id goes to the group with most of its records, and a group that gets several keeps the oldest.

    When an id has no record left, it follows one that comes back, or else one that its library merged into another.
    New ids are given in the order of the groups' keys, so the order of loading does not matter.
    """
    group_of = {key: group for group in groups for key in group}
    votes: dict[int, dict[int, Counter[Group]]] = defaultdict(lambda: defaultdict(Counter))
    for key, number in placed.items():
        if old[number].successor is None:
            if key in group_of:
                votes[number][0 if key in old[number].members else 1][group_of[key]] += 1
            elif (successor := successors.get(key)) and successor in group_of:
                votes[number][2][group_of[successor]] += 1
    ids: dict[Group, int] = {}
    retired: dict[int, int | None] = {}
    for number in sorted(old):
        if number in votes:
            counts = votes[number][min(votes[number])]
            heir = min((-count, group) for group, count in counts.items())[1]
            if ids.setdefault(heir, number) != number:
                retired[number] = ids[heir]
        elif old[number].members:
            retired[number] = None
    for group in sorted(groups):
        if group not in ids:
            last_id += 1
            ids[group] = last_id
    return Succession({number: group for group, number in ids.items()}, retired, last_id)
