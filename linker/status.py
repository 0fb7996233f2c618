"""The `status` command: a store's counts, and whether it is up to date."""

from collections import Counter, defaultdict

from ..cypher.migrations import FORMAT
from ..cypher.state import LoadState, LogState, read_state
from ..cypher.store import Store
from ..cypher.stored.records import needs_rereading
from ..ontology.value import Value
from .core.decisions import all_decisions, in_force
from .core.profile import LinkOptions
from .core.run import LinkState
from .ids.lineages import strays
from .pipeline.steps import is_behind


class RecordCounts(Value, frozen=True, omit_defaults=False):
    persons: int = 0
    titles: int = 0
    name_titles: int = 0
    deleted: int = 0


class StoreStatus(Value, frozen=True, omit_defaults=False):
    store: str
    engine: str
    format: int
    persons: int
    titles: int
    sources: dict[str, RecordCounts]
    clusters: int
    retired_ids: int
    links: dict[str, int]  # by verdict
    findings: dict[str, int]
    decisions: int
    waiting_decisions: int
    events: int
    loaded: str
    linked: str
    options: LinkOptions
    up_to_date: bool
    stray_ids: int = 0


def status(store: Store) -> StoreStatus:
    """Gather the store's counts. This counts every record, so it is too slow for a health check."""
    store.verify()
    journal = all_decisions(store)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    links: Counter[str] = Counter()
    findings: Counter[str] = Counter()
    with store.reading() as graph:
        for source, live, count in graph.read("authority_counts"):
            counts[source]["persons" if live else "deleted"] += count
        for source, live, name_title, count in graph.read("title_counts"):
            counts[source]["deleted" if not live else "name_titles" if name_title else "titles"] += count
        for verdict, finding, _, count in graph.read("link_counts"):
            links[verdict] += count
            findings.update({finding: count} if finding else {})
        state, log = read_state(graph, LinkState), read_state(graph, LogState)
        loaded, behind = read_state(graph, LoadState).time, is_behind(store, graph) or needs_rereading(graph)
        astray = len(strays(graph))
    return StoreStatus(
        store=str(store.folder),
        engine=store.neo4j or "embedded",
        format=FORMAT,
        persons=sum(own["persons"] for own in counts.values()),
        titles=sum(own["titles"] for own in counts.values()),
        sources={source: RecordCounts(**counts[source]) for source in sorted(counts)},
        clusters=state.clusters,
        retired_ids=log.clusters - state.clusters,
        links=dict(sorted(links.items())),
        findings=dict(sorted(findings.items())),
        decisions=len(in_force(journal)),
        waiting_decisions=max(len(journal) - state.decided, 0),
        events=log.events,
        loaded=loaded,
        linked=state.time,
        options=state.options,
        up_to_date=not behind,
        stray_ids=astray,
    )
