"""Merging records into groups, link by link. A link is refused if it would bring two conflicting records together."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ...ontology.links import Finding
from ...ontology.records import source_of
from .profile import Component


class Obstacle(NamedTuple):
    reason: str
    finding: Finding = Finding.NONE


class Grouping:
    """The groups of one component. Decisions and kept links apply at once; offer other links to `join`, best first.

    `conflict` says why two records, given in the order of their keys, cannot be one person. It is asked about those
    that a chain would bring together although they are not a candidate pair.
    """

    def __init__(self, component: Component, conflict: Callable[[str, str], str] = lambda left, right: "") -> None:
        self._group: dict[str, tuple[str, ...]] = {key: (key,) for key in component.records}
        self._conflict = conflict
        self._conflicts = {(each.left, each.right): each.conflict for each in component.candidates}
        self._different: set[tuple[str, str]] = set()
        self._same: list[tuple[str, str]] = []
        self._links: dict[tuple[str, str], None] = {}
        # Where decisions contradict each other, the later one holds.
        for decision in sorted(component.decisions, key=lambda each: -each.number):
            left, right = sorted((decision.left, decision.right))
            if self.together(left, right):
                continue
            if decision.ruling == "different":
                self._different.add((left, right))
            elif decision.ruling == "same" and self._different.isdisjoint(self._across(left, right)):
                self._same.append((left, right))
                self._merge(left, right)
        for left, right in component.kept:
            if self.together(left, right) or self._may_keep(left, right):
                self._accept(left, right)

    def members(self, key: str) -> tuple[str, ...]:
        return self._group[key]

    def together(self, left: str, right: str) -> bool:
        return self._group[left] is self._group[right]

    def groups(self) -> tuple[tuple[str, ...], ...]:
        return tuple(members for key, members in sorted(self._group.items()) if key == members[0])

    def links(self) -> tuple[tuple[str, str], ...]:
        return tuple(self._links)

    def obstacle(self, left: str, right: str) -> Obstacle | None:
        """What keeps the groups of two records apart."""
        if self.together(left, right):
            return None
        pairs = self._across(left, right)
        for one, other in pairs:
            if (one, other) in self._different:
                return Obstacle(f"a cataloguer decided that {one} and {other} are different persons")
        for one, other in pairs:
            if conflict := self._conflict_of(one, other):
                direct = {one, other} == {left, right}
                return Obstacle(conflict if direct else f"it would join {one} and {other}: {conflict}")
        for one, other in pairs:
            if source_of(one) == source_of(other):
                reason = f"it would join {one} and {other}, two records of one file that may be duplicates"
                return Obstacle(reason, Finding.DUPLICATE)
        return None

    def join(self, left: str, right: str) -> Obstacle | None:
        """Join the groups of two records, or say why not."""
        if (obstacle := self.obstacle(left, right)) is None:
            self._accept(left, right)
        return obstacle

    def join_all(self, scored: Iterable[tuple[float, str, str]]) -> dict[tuple[str, str], Obstacle]:
        """Join (score, left, right) from the highest score down, equal ones by their keys. Returns those refused."""
        ordered = sorted(scored, key=lambda link: (-link[0], link[1], link[2]))
        return {(left, right): obstacle for _, left, right in ordered if (obstacle := self.join(left, right))}

    def _may_keep(self, left: str, right: str) -> bool:
        """Whether a link survives the `same` decisions that have joined other records to its ends.

        Two records of one file are no obstacle here, since only a decision can have brought them together. Nor is a
        conflict that the decided pair has itself, such as a wrong year of birth: the cataloguer has overruled it.
        """
        members = {*self._group[left], *self._group[right]}
        overruled = {"", *(self._conflict_of(*pair) for pair in self._same if pair[0] in members)}
        pairs = self._across(left, right)
        return self._different.isdisjoint(pairs) and all(self._conflict_of(*pair) in overruled for pair in pairs)

    def _conflict_of(self, one: str, other: str) -> str:
        if (one, other) not in self._conflicts:
            self._conflicts[one, other] = self._conflict(one, other)
        return self._conflicts[one, other]

    def _accept(self, left: str, right: str) -> None:
        self._links[left, right] = None
        if not self.together(left, right):
            self._merge(left, right)

    def _across(self, left: str, right: str) -> list[tuple[str, str]]:
        return sorted((min(a, b), max(a, b)) for a in self._group[left] for b in self._group[right])

    def _merge(self, left: str, right: str) -> None:
        members = tuple(sorted(self._group[left] + self._group[right]))
        self._group.update(dict.fromkeys(members, members))
