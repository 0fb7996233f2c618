"""The other identities of a published cluster, and the titles of one identity or of all.

Identities are looked up when they are asked for, so a cluster gets no event when only the other end changes. Whoever
follows the log and keeps relations should, at an event, also refresh the clusters that `related_identities` gives for
it. An id that has been merged in the meantime still redirects.
"""

from collections.abc import Iterable
from typing import NamedTuple

from ..cypher.graph import Graph
from ..cypher.store import Store
from ..cypher.stored.clusters import clusters as stored_clusters
from ..cypher.stored.clusters import placements
from ..cypher.stored.records import title_records
from ..ontology.clusters import Cluster
from ..ontology.naco import naco
from ..ontology.records import Authority, Name, Relation, TitleRecord
from ..ontology.sources import Sources
from ..ontology.title_links import TitleLink
from .pseudonyms.persons import Reached, SeeAlsoStep, has_several_writers, reach
from .pseudonyms.tracings import IDENTITIES, see_alsos_of, tracings
from .titles.results import attributions

_MOST_HOPS = 4


class RelatedIdentity(NamedTuple):
    name: Name  # its record's heading, or else the tracing
    relation: Relation  # what it is to the cluster: pseudonym, real name, shared pseudonym or other identity
    cluster: int | None  # None where its record is not loaded, or not yet linked
    record: str
    stated_by: tuple[str, ...]  # the cluster's records that trace it; none if it is reached through another identity
    writer: bool = False  # one of the several persons behind the cluster, which is a shared pseudonym


class HeldTitle(NamedTuple):
    record: TitleRecord
    cluster: int
    link: TitleLink | None  # where the link is not the library's own


def related_identities(graph: Graph, sources: Sources, cluster: Cluster) -> list[RelatedIdentity]:
    """List a cluster's pseudonyms and real names. It makes no query unless a member traces another name."""
    return related_identities_of(graph, sources, [cluster]).get(cluster.id, [])


def related_identities_of(
    graph: Graph, sources: Sources, clusters: Iterable[Cluster]
) -> dict[int, list[RelatedIdentity]]:
    """Like `related_identities` for many clusters, in a few queries. Those with none are left out."""
    starts = [each for each in clusters if any(map(tracings, _records(each)))]
    steps: dict[int, list[SeeAlsoStep[int]]] = {}
    wanted = starts
    for _ in range(_MOST_HOPS):
        if not wanted:
            break
        steps.update(_steps(graph, sources, wanted))
        ends = {step.end for each in wanted for step in steps[each.id] if step.end is not None}
        wanted = list(stored_clusters(graph, ends - steps.keys()).values()) if ends - steps.keys() else []
    found = {
        each.id: _identities(reach(each.id, lambda end: steps.get(end, ())), has_several_writers(steps[each.id]))
        for each in starts
    }
    return {number: identities for number, identities in found.items() if identities}


def _records(cluster: Cluster) -> list[Authority]:
    return [member.authority for member in cluster.members]


def _steps(graph: Graph, sources: Sources, clusters: list[Cluster]) -> dict[int, list[SeeAlsoStep[int]]]:
    see_alsos = see_alsos_of(graph, sources, (record for each in clusters for record in _records(each)))
    targets = [see_also.target.key for some in see_alsos.values() for see_also in some if see_also.target]
    placed = placements(graph, targets) if targets else {}
    return {
        each.id: [
            SeeAlsoStep(record, see_also, placed.get(see_also.target.key) if see_also.target else None)
            for record in _records(each)
            for see_also in see_alsos.get(record.key, ())
        ]
        for each in clusters
    }


def _identities(found: list[Reached[int]], shared: bool) -> list[RelatedIdentity]:
    """One for each cluster. A name without a record counts for the cluster that another library has under it."""
    ends = {naco(each.step.see_also.name.plain): each.step.end for each in found if each.step.end is not None}
    groups: dict[int | str, list[Reached[int]]] = {}
    for each in sorted(found, key=lambda each: each.step.end is None):
        name = naco(each.step.see_also.name.plain)
        groups.setdefault(each.step.end or ends.get(name) or name, []).append(each)
    identities: list[RelatedIdentity] = []
    for group in groups.values():
        _, see_also, end = group[0].step
        relation = min((each.relation for each in group), key=IDENTITIES.index)
        tracers = tuple(sorted({each.step.tracer.key for each in group if each.direct}))
        name, record = (see_also.target.heading, see_also.target.key) if see_also.target else (see_also.name, "")
        identities.append(RelatedIdentity(name, relation, end, record, tracers, shared))
    return sorted(identities, key=lambda each: (each.relation is not Relation.REAL_NAME, each.name.text, each.record))


def titles_of(store: Store, graph: Graph, cluster: Cluster, *, all_identities: bool = False) -> list[HeldTitle]:
    """The title records, latest first, with the links that were made or moved.

    All identities of a writer include a shared pseudonym. Those of a shared pseudonym do not include its writers.
    """
    wanted = [cluster]
    if all_identities:
        others = related_identities(graph, store.settings.sources, cluster)
        numbers = [each.cluster for each in others if each.cluster and not each.writer]
        wanted += [each for _, each in sorted(stored_clusters(graph, numbers).items())]
    made = attributions(store, graph, (key for each in wanted for key in each.keys))
    records = title_records(graph, (key for each in wanted for member in each.members for key in member.records))
    found: list[HeldTitle] = []
    for each in wanted:
        keys = set(each.keys)
        here = {record.key: HeldTitle(record, each.id, link) for record, link in made if link.authority in keys}
        gone = {record.key for record, link in made if link.former in keys}
        own = {key for member in each.members for key in member.records} & records.keys() - gone - here.keys()
        found += [*here.values(), *(HeldTitle(records[key], each.id, None) for key in own)]
    return sorted(found, key=lambda each: (each.record.year is None, -(each.record.year or 0), each.record.key))
