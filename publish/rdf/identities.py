"""A person's other identities as RDF. They are stated as related to the person, never as the same."""

from collections.abc import Iterable, Sequence

from ...cypher.graph import Graph
from ...linker.identities import RelatedIdentity, related_identities_of
from ...ontology.clusters import Cluster
from ...ontology.records import Relation
from ..web.uris import Uris
from .terms import IRI, PLAIN, Resource, Statement, clean, is_a

_PROPERTIES = {
    Relation.PSEUDONYM: "ono:pseudonym",
    Relation.SHARED_PSEUDONYM: "ono:sharedPseudonym",
    Relation.REAL_NAME: "ono:realIdentity",
}


def stated_identities(graph: Graph, uris: Uris, clusters: Iterable[Cluster]) -> dict[int, list[RelatedIdentity]]:
    """The other identities that each cluster's own records state, without those reached only through another."""
    found = related_identities_of(graph, uris.sources, clusters)
    return {number: [one for one in identities if one.stated_by] for number, identities in found.items()}


def describe_identities(
    document: str, identities: Sequence[RelatedIdentity], uris: Uris
) -> tuple[list[Statement], list[Resource]]:
    """The statements that relate a person to their other identities, and a resource for each that has no cluster.

    Such a resource is a fragment of the document, with the identity's name and its library's URI.
    """
    statements: list[Statement] = []
    resources: list[Resource] = []
    for identity in identities:
        uri = uris.person(identity.cluster) if identity.cluster else f"{document}#identity-{len(resources) + 1}"
        statements.append((_PROPERTIES.get(identity.relation, "ono:otherIdentity"), uri, IRI))
        if not identity.cluster:
            addresses = dict.fromkeys(uris.sources.record_uri(key) for key in identity.name.links)
            said = [is_a("ono:Identity"), ("rdfs:label", clean(identity.name.text), PLAIN)]
            resources.append((uri, said + [("rdfs:seeAlso", address, IRI) for address in addresses if address]))
    return statements, resources
