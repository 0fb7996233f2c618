"""Listing and repairing stray ids: those that release 0.1 passed on to another person."""

from collections.abc import Collection

from ...cypher.graph import Graph
from ...cypher.state import read_state
from ...cypher.store import Store
from ...cypher.stored.clusters import cluster, survivor
from ...ontology.clusters import Cluster
from ...ontology.errors import NotFoundError, OnomastError
from ...ontology.value import Value, now
from ...workers.pool import Workers
from ..core.lookup import cluster_of
from ..core.run import LinkState, Run, has_unlinked_load
from ..pipeline.affected_records import AffectedRecords
from ..pipeline.cluster_update import publish
from ..pipeline.rounds import settle
from ..pipeline.steps import link_as_writer
from .lineages import strays


class StrayId(Value, frozen=True, omit_defaults=False):
    id: int
    made_for: tuple[str, ...]
    made_for_heading: str
    now_at: int | None  # where those records are
    leads_to: tuple[str, ...]  # the records that the id names instead
    leads_to_heading: str


def stray_ids(graph: Graph) -> list[StrayId]:
    """List the stray ids, each with the records that it was made for and those that it names now."""
    found: list[StrayId] = []
    for number, records in strays(graph).items():
        own, named = cluster_of(graph, records), cluster(graph, number)
        named = named and survivor(graph, named)
        keys = tuple(named.keys) if named else ()
        found.append(StrayId(number, records, _heading(own, records), own and own.id, keys, _heading(named, keys)))
    return found


def _heading(found: Cluster | None, keys: Collection[str]) -> str:
    return next((each.authority.heading.plain for each in (found.members if found else ()) if each.key in keys), "")


def repair_ids(store: Store, numbers: Collection[int] = (), *, workers: int = 1) -> list[StrayId]:
    """Give these stray ids, or all, back to the records that they were made for. Returns them as they were."""
    with store.writing("ids") as writer, Workers(workers) as pool:
        if has_unlinked_load(writer):
            raise OnomastError("A load has not been linked yet. Run `onomast link`, and then repair the ids.")
        link_as_writer(store, writer, pool)
        chosen = [each for each in stray_ids(writer) if not numbers or each.id in numbers]
        reclaimed = {each.id for each in chosen}
        if sound := sorted(set(numbers) - reclaimed):
            raise NotFoundError(f"Id {sound[0]} has not gone astray, so nothing was repaired. See `onomast ids`.")
        if chosen:
            state = read_state(writer, LinkState)
            run = Run(store, writer, pool, state.options, False, lambda step, done, total: None, now())
            affected = AffectedRecords(writer, state.decisions, {})
            seeds = affected.read_clusters(reclaimed).union(*(each.made_for for each in chosen))
            with store.changes() as changes:
                publish(run, changes, affected, settle(run, affected, seeds), reclaimed)
                writer.apply(changes)
    return chosen
