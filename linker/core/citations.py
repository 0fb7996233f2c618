"""Resolving a reference (a record number or a heading) to the current authority, through redirects and merges."""

from collections import defaultdict
from collections.abc import Iterable

from ...cypher.graph import Graph
from ...cypher.tables import Row
from ...ontology.records import source_of
from ...ontology.references import ReferenceClaim, is_heading

_FORMER = ReferenceClaim.FORMER.value


class Citations:
    """Resolves references. It reads the given records and references, and all that are connected to them."""

    def __init__(self, graph: Graph, *, records: Iterable[str] = (), references: Iterable[str] = ()) -> None:
        self.references_of: dict[str, dict[str, str]] = defaultdict(dict)
        self._claimants: dict[str, dict[str, str]] = {}
        self._live: set[str] = set()
        wanted_records, wanted_references = set(records), set(references)
        asked: set[str] = set()
        while wanted_records or wanted_references:
            asked |= wanted_records
            rows = self._learn(graph.each("authority_references", list(wanted_records)))
            wanted_references.update(row[1] for row in rows if row[1] not in self._claimants)
            self._claimants.update((reference, {}) for reference in wanted_references)
            rows = self._learn(graph.each("reference_claims", list(wanted_references)))
            for key, reference, claim, _ in rows:
                self._claimants[reference][key] = claim
            wanted_records, wanted_references = {row[0] for row in rows} - asked, set[str]()

    def _learn(self, rows: list[Row]) -> list[Row]:
        for key, reference, claim, live in rows:
            self.references_of[key][reference] = claim
            if live:
                self._live.add(key)
        return rows

    def is_current(self, key: str) -> bool:
        """Whether the record is live, and no other record of its source lists it as merged into that one."""
        return key in self._live and not self._absorbers(key)

    def resolve(self, reference: str) -> str | None:
        """The one current record that a reference means. None if there is none, or if there are several."""
        seen: set[str] = set()
        while reference not in seen:
            seen.add(reference)
            if self.is_current(reference):
                return reference
            if len(following := self._following(reference)) != 1:
                return None
            (reference,) = following
        return None

    def _following(self, reference: str) -> set[str]:
        claimants = self._claimants.get(reference, {})
        if is_heading(reference):
            return set(filter(self.is_current, claimants))
        if reference in self._live:
            return self._absorbers(reference)
        moved = {
            target for target, claim in self.references_of.get(reference, {}).items() if claim == ReferenceClaim.MOVED
        }
        return moved or {
            key for key, claim in claimants.items() if claim in (ReferenceClaim.FORMER, ReferenceClaim.OTHER)
        }

    def _absorbers(self, key: str) -> set[str]:
        """Return the records that list this one as merged into them. If two list each other, neither counts."""
        claimants = self._claimants.get(key, {})
        if _FORMER not in claimants.values():
            return set()
        return {
            other
            for other, claim in claimants.items()
            if claim == _FORMER and source_of(other) == source_of(key) and self.references_of[key].get(other) != _FORMER
        }
