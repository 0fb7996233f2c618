"""Reading what is published: clusters, the links between records, and the log."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import msgspec

from ...ontology.clusters import Cluster, Event
from ...ontology.links import Finding, Verdict
from ...ontology.value import Value
from ..graph import PAGE, Graph, batched
from ..state import LogState, read_state

decode_cluster = msgspec.json.Decoder(Cluster).decode
_decode_event = msgspec.json.Decoder(Event).decode
_LARGEST_ID = 2**63 - 1


class _Members(Value, frozen=True):
    """A stored cluster's members, left as JSON."""

    members: tuple[msgspec.Raw, ...] = ()


_decode_members = msgspec.json.Decoder(_Members).decode
_decode_keys = msgspec.json.Decoder(list[str]).decode


class LinkSummary(NamedTuple):
    """A link without its evidence, which is in the cluster of either record."""

    left: str
    right: str
    verdict: Verdict
    finding: Finding
    score: float
    joined: bool


def clusters(graph: Graph, ids: Iterable[int]) -> dict[int, Cluster]:
    """Read the clusters with these ids, including merged and withdrawn ones."""
    wanted = list({number for number in ids if 0 < number <= _LARGEST_ID})
    return {number: decode_cluster(text) for number, text in graph.each("cluster", wanted)}


def cluster(graph: Graph, number: int) -> Cluster | None:
    return clusters(graph, [number]).get(number)


def survivor(graph: Graph, start: Cluster) -> Cluster:
    """The cluster at the end of a chain of merges: `start` itself unless it was merged. It may be withdrawn."""
    found, seen = start, {start.id}
    # The stored chain has no loop, but on Neo4j a read during a write can mix old and new links, and so see one.
    while found.successor and found.successor not in seen and (following := cluster(graph, found.successor)):
        found = following
        seen.add(found.id)
    return found


def all_clusters(graph: Graph, after: int = 0) -> Iterator[Cluster]:
    """Every cluster and tombstone with an id above `after`, in order, a page in memory at a time."""
    for page in batched(range(after + 1, read_state(graph, LogState).clusters + 1), PAGE // 4):
        for _, text in sorted(graph.each("cluster", page)):
            yield decode_cluster(text)


def placements(graph: Graph, keys: Iterable[str]) -> dict[str, int]:
    """The cluster that each record is in, or was last in."""
    return {key: number for key, number, _ in graph.each("placement", list(set(keys)))}


def member_texts(graph: Graph, keys: Iterable[str]) -> dict[str, bytes]:
    """The enhanced records of those that are members of a cluster, as JSON."""
    placed = placements(graph, keys)
    found: dict[str, bytes] = {}
    for members, facts in graph.each("cluster_with_members", list(set(placed.values()))):
        pairs = zip(_decode_keys(members), _decode_members(facts).members, strict=True)
        found.update((key, bytes(text)) for key, text in pairs if key in placed)
    return found


def events(graph: Graph, after: int = 0, until: int | None = None) -> Iterator[Event]:
    """The log's entries numbered above `after`, up to and including `until`."""
    last = read_state(graph, LogState).events
    for page in batched(range(after + 1, (last if until is None else min(until, last)) + 1), PAGE):
        for _, text in sorted(graph.each("event", page)):
            yield _decode_event(text)


def links(graph: Graph, verdicts: Sequence[Verdict] = (), findings: Sequence[Finding] = ()) -> list[LinkSummary]:
    """The links and near matches that have one of the verdicts or one of the findings, best first."""
    # Ladybug cannot tell the type of an empty list.
    rows = graph.read("links", verdicts=["-", *map(str, verdicts)], findings=["-", *map(str, findings)])
    found = [LinkSummary(a, b, Verdict(verdict), Finding(finding), *rest) for a, b, verdict, finding, *rest in rows]
    return sorted(found, key=lambda link: (-link.score, link.left, link.right))
