"""The `link` command: runs the pipeline's steps, which bring the clusters up to date with loads and decisions."""

from collections import Counter
from collections.abc import Generator, Iterable
from contextlib import contextmanager, suppress
from dataclasses import replace as replace_fields
from itertools import chain

from msgspec.structs import replace

from ...cypher.bookkeeping import RELINKED, STATE
from ...cypher.changes import Changes
from ...cypher.graph import Graph, Writer
from ...cypher.model import AUTHORITY
from ...cypher.state import GraphState, LoadState, read_state, state_row
from ...cypher.store import Store
from ...ontology.errors import StoreBusyError
from ...ontology.value import Value, now, to_json
from ...workers.pool import Workers
from ..core.decisions import all_decisions, effective
from ..core.fingerprints import linker_rules
from ..core.profile import LinkOptions
from ..core.rarity import count_sources, weighs_alike
from ..core.run import LinkState, Progress, Run, has_unlinked_load, last_options, profile_for
from ..titles.decisions import all_title_decisions
from .affected_records import AffectedRecords
from .candidates import write_candidates
from .cluster_update import publish
from .comparisons import compare
from .enhanced_records import EnhancedRecords
from .graph_update import remove_unused, update_graph
from .rounds import settle


class LinkReport(Value, frozen=True, omit_defaults=False):
    authorities: int
    clusters: int  # live ones, in the whole store
    examined: int  # the authorities that this run looked at
    compared: int  # pairs
    created: int
    updated: int
    merged: int
    withdrawn: int
    returned: int = 0  # merged or withdrawn ids that are live again


def link(
    store: Store,
    options: LinkOptions | None = None,
    *,
    full: bool = False,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> LinkReport:
    """Link the records that have changed since the last run, or with `full` all records, and publish the clusters.

    Without `options`, those of the last run hold.
    """
    with store.writing("link") as writer, Workers(workers, scheduler) as pool:
        return link_as_writer(store, writer, pool, options, full=full, progress=progress)


def link_as_writer(
    store: Store,
    writer: Writer,
    pool: Workers,
    options: LinkOptions | None = None,
    *,
    full: bool = False,
    progress: Progress | None = None,
) -> LinkReport:
    """Do what `link` does, for a caller that already holds the store's write lock."""
    options = options or last_options(writer)
    profile_for(options)  # unusable options stop the run before it writes
    counts: Counter[str] = Counter()
    # Decisions do not wait for the writer, so more may have come by the end of a pass.
    while full or options != last_options(writer) or is_behind(store, writer):
        with _run(store, writer, pool, options, full, progress) as run:
            counts.update(_pass(run))
        full = False
    state = read_state(writer, LinkState)
    kinds = ("examined", "compared", "created", "updated", "merged", "withdrawn", "returned")
    return LinkReport(state.authorities, state.clusters, *(counts[kind] for kind in kinds))


def apply_decisions(store: Store, *, workers: int = 1, wait: float = 0) -> bool:
    """Publish the waiting decisions. Do nothing and return False if a load has not been linked yet.

    Such a load may be the first of several, and only whoever loads knows when they are complete.
    """
    # Looking first keeps the lock free for the next load.
    with store.reading() as graph:
        if has_unlinked_load(graph):
            return False
    with store.writing("link", wait=wait) as writer, Workers(workers) as pool:
        if has_unlinked_load(writer):
            return False
        link_as_writer(store, writer, pool)
    return True


def publish_title_links(store: Store, writer: Writer, pool: Workers, progress: Progress | None = None) -> None:
    """Bring the title links that have changed into the graph and the clusters. After a load, `link` does that."""
    if writer.has(RELINKED) and not has_unlinked_load(writer):
        link_as_writer(store, writer, pool, progress=progress)


def is_behind(store: Store, graph: Graph) -> bool:
    """Whether `link` has anything to do."""
    state = read_state(graph, LinkState)
    return (
        state.unfinished
        or has_unlinked_load(graph)
        or (bool(state.time) and state.rules != _rules(store, state))
        or has_waiting_decisions(store, graph)
        or graph.has(RELINKED)
    )


def has_waiting_decisions(store: Store, graph: Graph) -> bool:
    """Whether a decision on a pair or on a title has yet to be published."""
    state, entries = read_state(graph, LinkState), store.journal.entries
    return bool(entries("decisions", state.decided) or entries("title-decisions", state.titles_decided))


def _rules(store: Store, state: LinkState) -> str:
    sources = store.settings.sources
    return to_json([linker_rules(), [code for code in state.census.sources if sources.get(code).unique_headings]])


def complete_graph(store: Store, *, workers: int = 1) -> None:
    """After an upgrade, make the edges and counts that `link` derives, without changing what is published.

    Pages and exports do not need them, so this gives way to another writer.
    """
    if not store.is_incomplete():
        return
    with suppress(StoreBusyError), store.writing("upgrade", wait=0) as writer, Workers(workers) as pool:
        old = read_state(writer, LinkState)
        # A store that was never linked had none of this.
        if old.time and read_state(writer, GraphState).incomplete:
            with _run(store, writer, pool, old.options, True, None) as run:
                with _step(run, old) as changes:
                    touched = update_graph(run, changes, old).touched
                with _step(run, old) as changes:
                    write_candidates(run, changes, touched)
        with store.changes() as changes:
            # With a load waiting, the graph is now ahead of the clusters, and stays unfinished until `link`.
            changes.put(STATE, map(state_row, [GraphState()] if has_unlinked_load(writer) else [GraphState(), old]))
            writer.apply(changes)


@contextmanager
def _run(
    store: Store, writer: Writer, pool: Workers, options: LinkOptions, full: bool, progress: Progress | None
) -> Generator[Run]:
    with store.scratch_file() as file:
        enhanced = EnhancedRecords(file)
        yield Run(store, writer, pool, options, full, progress or (lambda step, done, total: None), now(), enhanced)


@contextmanager
def _step(run: Run, old: LinkState) -> Generator[Changes]:
    """Collect one step's changes and apply them, so that the next step can read them.

    Until the last step, the run counts as unfinished.
    """
    with run.store.changes() as changes:
        yield changes
        if changes:
            changes.put(STATE, [state_row(replace(old, unfinished=True, time=old.time or run.time))])
            run.graph.apply(changes)


def _pass(run: Run) -> Counter[str]:
    """Run all steps once: update the graph, find candidates, compare, cluster and publish."""
    graph, store = run.graph, run.store
    old = read_state(graph, LinkState)
    incomplete = read_state(graph, GraphState).incomplete
    run = replace_fields(run, full=run.full or incomplete or old.unfinished or old.rules != _rules(store, old))
    # Counted before they are read, so that one which comes meanwhile waits for another pass.
    titles_decided = len(all_title_decisions(store))
    with _step(run, old) as changes:
        update = update_graph(run, changes, old)

    touched, ended = update.touched, update.ended
    source_counts = count_sources(graph, update.source_counts, afresh=run.full)
    if not run.full and (run.options != old.options or not weighs_alike(old.census, source_counts)):
        run = replace_fields(run, full=True)
        touched = touched.union(row[0] for row in graph.read("current_authorities"))
    with _step(run, old) as changes:
        remove_unused(graph, changes, update)
        owners = write_candidates(run, changes, touched)
    with _step(run, old) as changes:
        partners, compared = compare(run, changes, touched, owners, source_counts)
    if not run.full:
        # Whether two co-authors are candidates bears on the pairs of those whom they wrote with.
        partners.update(update.affected, (row[1] for row in graph.each("coauthors", list(touched))))

    journal = all_decisions(store)
    decisions = effective(graph, journal)
    decided = {key for each in set(decisions) ^ set(old.decisions) for key in (each.left, each.right)}
    seeds = chain(touched, partners, decided, ended, filter(None, ended.values()))
    with store.changes() as changes:
        counts = _cluster(run, changes, AffectedRecords(graph, decisions, ended), seeds)
        changes.remove(AUTHORITY, ended)
        changes.clear(RELINKED)
        state = LinkState(
            serial=read_state(graph, LoadState).serial,
            decided=len(journal),
            titles_decided=titles_decided,
            decisions=decisions,
            options=run.options,
            census=source_counts,
            authorities=sum(source_counts.sources.values()),
            clusters=old.clusters + counts["live"],
            time=run.time,
        )
        changes.put(STATE, [state_row(replace(state, rules=_rules(store, state))), state_row(GraphState())])
        graph.apply(changes)
    counts.update(compared=compared)
    return counts


def _cluster(run: Run, changes: Changes, affected: AffectedRecords, seeds: Iterable[str]) -> Counter[str]:
    """Cluster and publish. This is a function of its own so that `affected` is freed before changes are applied."""
    counts = publish(run, changes, affected, settle(run, affected, seeds))
    counts.update(examined=len(affected.keys))
    return counts
