"""Finding the current record and cluster for a key, a VIAF sid or a URI that a user gives."""

from collections.abc import Iterable

from ...cypher.graph import Graph
from ...cypher.stored.clusters import cluster, placements, survivor
from ...cypher.stored.records import texts
from ...ontology.clusters import Cluster
from ...ontology.errors import NotFoundError
from ...ontology.records import split_key
from ...ontology.sources import Sources, record_key
from .citations import Citations


def spellings(sources: Sources, text: str) -> list[str]:
    """The keys that `SOURCE:ID`, VIAF's `SOURCE|ID` or a record's URI may stand for."""
    text = text.strip()
    source, number = split_key(text)
    found = (text, number and record_key(source, number), sources.key_of_uri(text), *sources.keys_of_sid(text))
    # Bytes that a shell could not decode cannot be sent to an engine.
    return [key for key in dict.fromkeys(found) if key and key.encode(errors="replace").decode() == key]


def current_key(graph: Graph, sources: Sources, text: str) -> str:
    """The live record that is meant, also by a former number. Raises NotFoundError."""
    keys = spellings(sources, text)
    citations = Citations(graph, references=keys)
    if found := next(filter(None, map(citations.resolve, keys)), None):
        return found
    if texts(graph, "authority_facts", keys):
        raise NotFoundError(f"{text}: this record is deleted or split. `onomast history` shows what became of it.")
    raise NotFoundError(f"{text}: no such person's record. Write it as SOURCE:ID, as `onomast export members` does.")


def cluster_of(graph: Graph, keys: Iterable[str]) -> Cluster | None:
    """The published cluster of the first key that has one, following former numbers.

    A deleted record leads to the cluster that it was last in, which may be withdrawn.
    """
    keys = list(keys)
    last = None
    for key, number in placements(graph, keys).items():
        if found := cluster(graph, number):
            if key in found.keys:
                return found
            last = last or survivor(graph, found)
    citations = Citations(graph, references=keys)
    for number in placements(graph, filter(None, map(citations.resolve, keys))).values():
        if found := cluster(graph, number):
            return survivor(graph, found)
    return last
