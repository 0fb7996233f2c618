"""A published person, and the log of what happened to it."""

from typing import Literal

from .enhanced import EnhancedAuthority
from .links import Link
from .records import Name
from .value import Value

Action = Literal["created", "updated", "merged", "withdrawn", "returned"]


class Move(Value, frozen=True):
    """A record joined or left a cluster."""

    time: str
    record: str
    action: Literal["joined", "left"]
    reason: str
    other: int | None = None  # the cluster that it came from, or went to
    broken: tuple[Link, ...] = ()  # the links that had held it, with their evidence


class Cohort(Value, frozen=True):
    """Records that joined a cluster id in the same run."""

    records: tuple[str, ...]
    parted: tuple[str, ...] = ()  # those that went to another id, and no longer count for this one
    absent: tuple[str, ...] = ()  # those that are deleted; they count again if they come back
    kept: tuple[str, ...] = ()  # those that kept the id at the last split, and keep it if that split recurs
    after: int = 0  # the lineage's `returned_after` when they came; for them, the id counts as younger than that one


class Lineage(Value, frozen=True):
    """The records that an id was made for, and those that joined later.

    It decides where the id goes in a split or merge, and is not published.
    """

    cohorts: tuple[Cohort, ...]  # the oldest first
    related: tuple[int, ...] = ()  # ids that were merged into this one, or that its records came from
    names: tuple[Name, ...] = ()  # its former headings, by which a deleted record is recognised when it comes back
    returned_after: int = 0  # the last id that had been given out when this one last returned


class Cluster(Value, frozen=True):
    """All that is published at one id. It is stored whole, so a reader never sees half of it.

    Without members it is a tombstone: merged into `successor`, or else withdrawn. Either may return to life.
    """

    id: int
    created: str
    changed: str
    members: tuple[EnhancedAuthority, ...] = ()  # in order of their keys
    links: tuple[Link, ...] = ()  # every link and near match that has a member at either end
    history: tuple[Move, ...] = ()
    successor: int | None = None
    lineage: Lineage | None = None  # None when release 0.1 wrote the cluster

    @property
    def keys(self) -> list[str]:
        return [member.key for member in self.members]


class Event(Value, frozen=True):
    """An entry of the append-only log, numbered from 1 without gaps: one for each change of a cluster."""

    number: int
    time: str
    cluster: int
    action: Action
    moves: tuple[Move, ...] = ()
    successor: int | None = None
