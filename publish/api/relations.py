"""The clusters that related names lead to."""

from collections.abc import Iterable, Mapping

from ...cypher.graph import Graph
from ...cypher.stored.clusters import clusters as stored_clusters
from ...cypher.stored.clusters import placements
from ...linker.pseudonyms.tracings import ties_of
from ...ontology.clusters import Cluster
from ...ontology.records import Name
from ...ontology.sources import Sources

Placed = Mapping[str, int]

_WELL_KNOWN = Sources()


def related_clusters(graph: Graph, clusters: Iterable[Cluster], sources: Sources = _WELL_KNOWN) -> Placed:
    """For many clusters in a few queries, and in none unless they have related names. Read it with `leads_to`."""
    tracers = [(each.id, member.authority) for each in clusters for member in each.members if member.authority.related]
    if not tracers:
        return {}
    ties = ties_of(graph, sources, (record for _, record in tracers))
    cited = [(number, name, key) for number, record in tracers for name in record.related for key in name.links]
    # The pseudonyms of LC's records are traced by heading alone.
    for number, record in tracers:
        cited += [(number, tie.name, tie.target.key) for tie in ties.get(record.key, ()) if tie.target]
    placed = placements(graph, (key for _, _, key in cited))
    live = {key for other in stored_clusters(graph, placed.values()).values() for key in other.keys}
    return {_tracing(number, name): placed[key] for number, name, key in cited if key in live and key in placed}


def leads_to(placed: Placed, cluster: Cluster, name: Name) -> int | None:
    other = placed.get(_tracing(cluster.id, name))
    return None if other == cluster.id else other


def _tracing(number: int, name: Name) -> str:
    return f"{number} {name.text}"
