"""A person's other identities, as the cluster's own records state them. They are related, and never the same."""

from collections.abc import Iterable, Iterator, Mapping

from ...cypher.clusters import placements
from ...cypher.graph import Graph
from ...linker.citations import Citations
from ...ontology.clusters import Cluster
from ...ontology.handles import LONGEST_KEY, heading_handle
from ...ontology.records import Name, Relation
from ..uris import Uris
from .terms import IRI, PLAIN, Resource, Statement, clean, is_a

# The cluster that a cited number or heading leads to.
Located = Mapping[str, int]

_PROPERTIES = {
    Relation.PSEUDONYM: "ono:pseudonym",
    Relation.SHARED_PSEUDONYM: "ono:sharedPseudonym",
    Relation.REAL_NAME: "ono:realIdentity",
    Relation.OTHER_IDENTITY: "ono:otherIdentity",
}


def _stated(cluster: Cluster) -> Iterator[tuple[Name, list[str]]]:
    for member in cluster.members:
        for name in member.authority.related:
            if name.relation in _PROPERTIES:
                numbers = [link[:LONGEST_KEY] for link in name.links]
                yield name, numbers or [heading_handle(member.authority.source, name)]


def cited_handles(cluster: Cluster) -> set[str]:
    return {handle for _, handles in _stated(cluster) for handle in handles}


def locate(graph: Graph, handles: Iterable[str]) -> Located:
    if not (wanted := set(handles)):
        return {}
    citations = Citations(graph, handles=wanted)
    records = {handle: key for handle in wanted if (key := citations.resolve(handle))}
    placed = placements(graph, records.values())
    return {handle: placed[key] for handle, key in records.items() if key in placed}


def describe_identities(cluster: Cluster, uris: Uris, located: Located) -> tuple[list[Statement], list[Resource]]:
    """An identity that has no cluster here is a part of the document, with its name and its library's URI."""
    statements: list[Statement] = []
    unplaced: dict[tuple[Statement, ...], str] = {}
    for name, handles in _stated(cluster):
        if other := next((located[handle] for handle in handles if handle in located), None):
            if other != cluster.id:
                statements.append((_PROPERTIES[name.relation], uris.person(other), IRI))
            continue
        addresses = dict.fromkeys(filter(None, map(uris.sources.record_uri, name.links)))
        said = (
            is_a("ono:Identity"),
            ("rdfs:label", clean(name.text), PLAIN),
            *[("rdfs:seeAlso", address, IRI) for address in addresses],
        )
        uri = unplaced.setdefault(said, f"{uris.document(cluster.id)}#identity-{len(unplaced) + 1}")
        statements.append((_PROPERTIES[name.relation], uri, IRI))
    return statements, [(uri, list(said)) for said, uri in unplaced.items()]
