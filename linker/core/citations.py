"""Which live authority a number or heading leads to, through redirects and merges."""

from collections import defaultdict
from collections.abc import Iterable

from ...cypher.graph import Graph
from ...cypher.tables import Row
from ...ontology.handles import Claim, is_heading
from ...ontology.records import source_of

_FORMER = Claim.FORMER.value


class Citations:
    """Knows the given records and handles, and every record that shares a handle with one that it knows."""

    def __init__(self, graph: Graph, *, records: Iterable[str] = (), handles: Iterable[str] = ()) -> None:
        self.handles_of: dict[str, dict[str, str]] = defaultdict(dict)
        self._claimants: dict[str, dict[str, str]] = {}
        self._live: set[str] = set()
        wanted_records, wanted_handles = set(records), set(handles)
        asked: set[str] = set()
        while wanted_records or wanted_handles:
            asked |= wanted_records
            rows = self._learn(graph.each("authority_handles", list(wanted_records)))
            wanted_handles.update(row[1] for row in rows if row[1] not in self._claimants)
            self._claimants.update((handle, {}) for handle in wanted_handles)
            rows = self._learn(graph.each("handle_claims", list(wanted_handles)))
            for key, handle, claim, _ in rows:
                self._claimants[handle][key] = claim
            wanted_records, wanted_handles = {row[0] for row in rows} - asked, set[str]()

    def _learn(self, rows: list[Row]) -> list[Row]:
        for key, handle, claim, live in rows:
            self.handles_of[key][handle] = claim
            if live:
                self._live.add(key)
        return rows

    def is_current(self, key: str) -> bool:
        """Live, and not listed by another record of its file as merged into that one."""
        return key in self._live and not self._absorbers(key)

    def resolve(self, handle: str) -> str | None:
        """The one current record that a handle means. None if there is none, or if there are several."""
        seen: set[str] = set()
        while handle not in seen:
            seen.add(handle)
            if self.is_current(handle):
                return handle
            if len(following := self._following(handle)) != 1:
                return None
            (handle,) = following
        return None

    def _following(self, handle: str) -> set[str]:
        claimants = self._claimants.get(handle, {})
        if is_heading(handle):
            return set(filter(self.is_current, claimants))
        if handle in self._live:
            return self._absorbers(handle)
        moved = {target for target, claim in self.handles_of.get(handle, {}).items() if claim == Claim.MOVED}
        return moved or {key for key, claim in claimants.items() if claim in (Claim.FORMER, Claim.OTHER)}

    def _absorbers(self, key: str) -> set[str]:
        """Two records that list each other absorb neither."""
        claimants = self._claimants.get(key, {})
        if _FORMER not in claimants.values():
            return set()
        return {
            other
            for other, claim in claimants.items()
            if claim == _FORMER and source_of(other) == source_of(key) and self.handles_of[key].get(other) != _FORMER
        }
