"""The clusters that related names lead to."""

from collections.abc import Iterable, Mapping

from ...cypher.graph import Graph
from ...cypher.stored.clusters import clusters as stored_clusters
from ...cypher.stored.clusters import placements
from ...linker.pseudonyms.tracings import see_alsos_of
from ...ontology.clusters import Cluster
from ...ontology.records import Name
from ...ontology.sources import Sources

RelatedClusters = Mapping[str, int]

_WELL_KNOWN = Sources()


def related_clusters(graph: Graph, clusters: Iterable[Cluster], sources: Sources = _WELL_KNOWN) -> RelatedClusters:
    """The clusters that the related names of these clusters lead to. Read the result with `leads_to`.

    It takes a few queries for any number of clusters, and none if they have no related names.
    """
    tracers = [(each.id, member.authority) for each in clusters for member in each.members if member.authority.related]
    if not tracers:
        return {}
    see_alsos = see_alsos_of(graph, sources, (record for _, record in tracers))
    cited = [(number, name, key) for number, record in tracers for name in record.related for key in name.links]
    # The pseudonyms of LC's records are traced by heading alone.
    for number, record in tracers:
        cited += [
            (number, see_also.name, see_also.target.key)
            for see_also in see_alsos.get(record.key, ())
            if see_also.target
        ]
    placed = placements(graph, (key for _, _, key in cited))
    live = {key for other in stored_clusters(graph, placed.values()).values() for key in other.keys}
    return {_tracing(number, name): placed[key] for number, name, key in cited if key in live and key in placed}


def leads_to(placed: RelatedClusters, cluster: Cluster, name: Name) -> int | None:
    """The id of the other cluster that one of this cluster's related names means, if it is known."""
    other = placed.get(_tracing(cluster.id, name))
    return None if other == cluster.id else other


def _tracing(number: int, name: Name) -> str:
    return f"{number} {name.text}"
