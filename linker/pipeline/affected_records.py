"""The records that a run must cluster again: the changed ones, and all that are connected to them."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import msgspec

from ...cypher.graph import LARGE_PAGE, Graph, batched
from ...ontology.links import Decision, Finding
from ..core.profile import Candidate
from ..ids.lasting_ids import OldCluster
from ..ids.lineages import old_clusters

_decode_keys = msgspec.json.Decoder(tuple[str, ...]).decode
_FINDINGS = {None: Finding.NONE, **{each.value: each for each in Finding}}


class Placement(NamedTuple):
    """The cluster that a record is in, or was last in."""

    cluster: int
    rounds: tuple[str, ...]  # the first key of the record's group after each round; the last holds from then on


def read_placements(graph: Graph, keys: Sequence[str]) -> dict[str, Placement]:
    return {key: Placement(number, _decode_keys(rounds)) for key, number, rounds in graph.each("placement", keys)}


class AffectedRecords:
    """The records to cluster again, with their candidates, decisions and old clusters.

    `extend` adds whole components and whole old clusters, so no record outside can end in a cluster with one inside.
    `ended` maps each deleted or merged record to its successor, if it has one.
    """

    def __init__(self, graph: Graph, decisions: Sequence[Decision], ended: Mapping[str, str | None]) -> None:
        self._graph = graph
        self.ended = ended
        self.keys: set[str] = set()
        self.candidates: dict[str, list[Candidate]] = {}
        self.placements: dict[str, Placement] = {}
        self.old_clusters: dict[int, OldCluster] = {}
        self.decisions: dict[str, list[Decision]] = defaultdict(list)
        for decision in decisions:
            self.decisions[decision.left].append(decision)
            self.decisions[decision.right].append(decision)

    def extend(self, seeds: Iterable[str]) -> list[tuple[str, ...]]:
        """Add these records and all that are connected to them. Return the new components, as sorted keys."""
        added: list[str] = []
        wanted = {key for key in seeds if key not in self.keys}
        while wanted:
            self.keys |= wanted
            added += (ordered := sorted(wanted))
            wanted = {
                key for batch in batched(ordered, LARGE_PAGE) for key in self._read(batch) if key not in self.keys
            }
        components: list[tuple[str, ...]] = []
        seen: set[str] = set()
        for start in sorted(added):
            if start in seen or start in self.ended:
                continue
            component = [start]
            if start in self.candidates or start in self.decisions:
                seen.add(start)
                for key in component:
                    component += (found := self._tied_to(key) - seen)
                    seen |= found
            components.append(tuple(sorted(component)))
        return components

    def were_together(self, left: str, right: str) -> bool:
        ours, theirs = self.placements.get(left), self.placements.get(right)
        return ours is not None and theirs is not None and ours.cluster == theirs.cluster

    def _read(self, keys: list[str]) -> set[str]:
        # Many candidates repeat the same keys and conflicts, so interning them saves memory.
        once = sys.intern
        reached: set[str] = set()
        known: dict[tuple[str, str], Candidate] = {}
        for own, other, score, conflict, corroborated, finding in self._graph.each("compared", keys):
            own, other = once(own), once(other)
            pair = (own, other) if own < other else (other, own)
            if (candidate := known.pop(pair, None)) is None:
                # Ladybug reads empty text back as null.
                candidate = known[pair] = Candidate(
                    *pair, score, once(conflict or ""), corroborated, _FINDINGS[finding]
                )
            self.candidates.setdefault(own, []).append(candidate)
            if not conflict:
                reached.add(other)
        reached.update(other for key in self.decisions.keys() & keys for other in self._tied_to(key))
        placed = read_placements(self._graph, keys)
        self.placements |= placed
        return reached | self.read_clusters(each.cluster for each in placed.values())

    def read_clusters(self, numbers: Iterable[int]) -> set[str]:
        """Add these old clusters, and related ones whose ids their records may take. Return their members."""
        members: set[str] = set()
        while wanted := {number for number in numbers if number not in self.old_clusters}:
            found = old_clusters(self._graph, wanted)
            self.old_clusters |= found
            members.update(key for each in found.values() for key in each.members)
            numbers = [each.successor for each in found.values() if each.successor]
            numbers += (number for each in found.values() if each.lineage for number in each.lineage.related)
        return members

    def _tied_to(self, key: str) -> set[str]:
        ties = [each for each in self.candidates.get(key, ()) if not each.conflict]
        same = [each for each in self.decisions.get(key, ()) if each.ruling == "same"]
        return {end for each in (*ties, *same) for end in (each.left, each.right)}
