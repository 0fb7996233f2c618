"""Counts over all clusters, kept up with the log a little at a time so that no page has to sweep the store."""

import threading
from collections import Counter
from itertools import combinations
from typing import NamedTuple

from ...cypher.clusters import clusters, events
from ...cypher.graph import Graph
from ...cypher.state import LoadState, LogState, read_state
from ...cypher.store import Store
from ...linker.status import SourceCounts, status
from ...ontology.clusters import Cluster
from ...ontology.links import Link
from ..service import graph, service
from .comparison import grounds

_STEP = 4_000  # clusters in one turn of the follower
_AT_ONCE = 500  # a page waits for no more
_EXAMPLES = 6
_WEIGHTY = 1.0


class Share(NamedTuple):
    """What one cluster adds to the counts."""

    sources: tuple[str, ...] = ()
    links: int = 0
    kinds: tuple[str, ...] = ()  # of evidence, once for each link that it speaks for


class Totals(NamedTuple):
    persons: int
    sizes: dict[int, int]  # persons, by their number of libraries
    overlap: Counter[tuple[str, str]]  # persons that two libraries share; with itself, those that one has
    links: int
    kinds: list[tuple[str, int]]
    counted: float  # the share of the clusters that these cover


def _kinds(link: Link) -> list[str]:
    """Every link has a name, and nearly every one a language: only what weighs counts."""
    if link.method == "decision":
        return ["decision"]
    return [kind for kind in grounds(link, _WEIGHTY) if kind != "name"] or ["name and small signs"]


class Tallies:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._lock = threading.Lock()
        self._events: int | None = None
        self._clusters = 0
        self._shares: list[Share] = []  # by id; equal shares are one object, so a cluster costs a pointer
        self._known: dict[Share, Share] = {}
        self._counts: Counter[Share] = Counter()
        self._fullest: dict[int, tuple[int, int]] = {}
        self._sources: tuple[int, dict[str, SourceCounts]] | None = None

    def catch_up(self) -> None:
        with self._store.reading() as reading:
            for _ in range(1 if self._events is None else _STEP // _AT_ONCE):
                if self.advance(reading):
                    break

    def close(self) -> None:
        pass

    def advance(self, reading: Graph) -> bool:
        """One step on. True when nothing is left."""
        with self._lock:
            log = read_state(reading, LogState)
            # A page may read an older generation than the follower did.
            if self._events is not None and log.events < self._events:
                return True
            after = log.events if self._events is None else self._events
            self._events, self._clusters = min(log.events, after + _AT_ONCE), log.clusters
            done = len(self._shares)
            changed = {each.cluster for each in events(reading, after, self._events) if each.cluster <= done}
            new = range(done + 1, min(log.clusters, done + _AT_ONCE) + 1)
            self._shares += [Share()] * len(new)
            for cluster in clusters(reading, [*changed, *new]).values():
                self._count(cluster)
            self._fullest = dict(sorted(self._fullest.items(), key=lambda each: each[1], reverse=True)[: 8 * _EXAMPLES])
            return self._events == log.events and len(self._shares) == log.clusters

    def _count(self, cluster: Cluster) -> None:
        keys = cluster.keys
        links = [link for link in cluster.links if link.joined and link.left in keys]
        kinds = [kind for link in links for kind in _kinds(link)]
        sources = sorted({member.authority.source for member in cluster.members})
        share = Share(tuple(sources), len(links), tuple(sorted(kinds)))
        self._counts[self._shares[cluster.id - 1]] -= 1
        self._shares[cluster.id - 1] = self._known.setdefault(share, share)
        self._counts[share] += 1
        self._fullest[cluster.id] = len(sources), sum(len(member.records) for member in cluster.members)

    def fullest(self) -> list[int]:
        """The persons with the most libraries and titles."""
        return [number for number, (sources, _) in self._fullest.items() if sources][:_EXAMPLES]

    def totals(self) -> Totals:
        with self._lock:
            counts = [(share, count) for share, count in self._counts.items() if share.sources and count]
            counted = len(self._shares) / self._clusters if self._clusters else 1
        sizes: Counter[int] = Counter()
        overlap: Counter[tuple[str, str]] = Counter()
        kinds: Counter[str] = Counter()
        for share, count in counts:
            sizes[len(share.sources)] += count
            for one, other in (*combinations(share.sources, 2), *zip(share.sources, share.sources, strict=True)):
                overlap[one, other] = overlap[other, one] = overlap[one, other] + count
            for kind in share.kinds:
                kinds[kind] += count
        links = sum(share.links * count for share, count in counts)
        return Totals(sizes.total(), dict(sorted(sizes.items())), overlap, links, kinds.most_common(), counted)

    def sources(self, reading: Graph) -> dict[str, SourceCounts]:
        serial = read_state(reading, LoadState).serial
        if self._sources is None or self._sources[0] != serial:
            self._sources = serial, status(self._store).sources
        return self._sources[1]


def tallies() -> Tallies:
    found = next(each for each in service().followers if isinstance(each, Tallies))
    found.advance(graph())
    return found
