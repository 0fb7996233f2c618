"""A published person, and the log of what happened to it."""

from typing import Literal

from .enhanced import EnhancedAuthority
from .links import Link
from .value import Value


class Move(Value, frozen=True):
    """A record joined or left a cluster."""

    time: str
    record: str
    action: Literal["joined", "left"]
    reason: str
    other: int | None = None  # the cluster that it came from, or went to
    broken: tuple[Link, ...] = ()  # the links that had held it, with their evidence


class Cluster(Value, frozen=True):
    """All that is published at one id. It is stored whole, so a reader never sees half of it.

    Without members it is a tombstone: merged into `successor`, or else withdrawn.
    """

    id: int
    created: str
    changed: str
    members: tuple[EnhancedAuthority, ...] = ()  # in order of their keys
    links: tuple[Link, ...] = ()  # every link and near match that has a member at either end
    history: tuple[Move, ...] = ()
    successor: int | None = None

    @property
    def keys(self) -> list[str]:
        return [member.key for member in self.members]


class Event(Value, frozen=True):
    """An entry of the append-only log, numbered from 1 without gaps: one for each change of a cluster."""

    number: int
    time: str
    cluster: int
    action: Literal["created", "updated", "merged", "withdrawn"]
    moves: tuple[Move, ...] = ()
    successor: int | None = None
