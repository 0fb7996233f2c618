"""Run `titles link`: update the results for a source's unlinked name fields after loads, links and decisions."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from zlib import crc32

import msgspec
from msgspec.structs import replace

from ...cypher.bookkeeping import STATE
from ...cypher.changes import Changes, Spool
from ...cypher.columns import rows_of
from ...cypher.graph import PAGE, Graph, Writer, batched
from ...cypher.state import LoadState, LogState, read_state, state_row
from ...cypher.store import Store
from ...cypher.stored.outside import OutsideState
from ...cypher.stored.title_links import judged_titles, put_links, stored_links
from ...ontology.errors import NotFoundError
from ...ontology.records import source_of
from ...ontology.title_links import TitleLink
from ...ontology.value import Value, now, to_json
from ...workers.pool import Workers
from ..core.fingerprints import linker_rules
from ..core.run import Progress
from ..pipeline.steps import publish_title_links
from .blocks import TitleTask, tasks
from .decisions import all_title_decisions, in_force
from .features import AUTHORITIES, TITLES, cites
from .field_verdicts import judge_task
from .index_update import update_index
from .names import NAME, name_key
from .number_update import update_numbers
from .run import SourceRun, TitleOptions, TitleRun, TitlesState
from .summary import Count, Outcome, counts, outcomes
from .work_groups import group_works

# Fields that no change affects keep scores based on older value counts. All are judged again once more than this share
# of the records, and this many, have changed.
DRIFT_SHARE, DRIFT_FLOOR = 0.05, 200
_NAME_KEYS_PER_SPOOL = 20_000
_decode = msgspec.json.Decoder(TitleLink).decode


class TitlesReport(Value, frozen=True, omit_defaults=False):
    source: str
    judged: int  # the names that this run looked at
    changed: int  # and those with another result than before
    results: tuple[Count, ...] = ()  # of the names that it looked at


def link_titles(
    store: Store,
    source: str,
    options: TitleOptions | None = None,
    *,
    full: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> TitlesReport:
    """Judge the names that a change touches. With `full`, or with other options than last time, judge all."""
    with store.writing("titles link") as writer, Workers(workers) as pool:
        if not any(row[0] == source for row in writer.read("title_counts")):
            raise NotFoundError(f"{source}: no title records are loaded under this code. `onomast status` lists them.")
        report = _link(prepare_run(store, writer, pool, progress, afresh=full), source, options or TitleOptions(), full)
        publish_title_links(store, writer, pool, progress)
    return report


def update_titles(store: Store, writer: Writer, pool: Workers, progress: Progress | None = None) -> list[TitlesReport]:
    """Repeat the runs made so far, each with its last options."""
    runs = read_state(writer, TitlesState).runs
    if not runs:
        return []
    run = prepare_run(store, writer, pool, progress)
    return [_link(run, source, last.options, False) for source, last in sorted(runs.items())]


def is_behind(graph: Graph) -> bool:
    """Whether records have been loaded or clustered since the oldest of the sources' last runs."""
    state = read_state(graph, TitlesState)
    return bool(state.runs) and (_has_changes(graph, state) or any(e.round < state.round for e in state.runs.values()))


def _has_changes(graph: Graph, state: TitlesState) -> bool:
    """Whether records have been loaded or have changed cluster since the index was updated."""
    latest = read_state(graph, LoadState).serial, read_state(graph, OutsideState).serial
    return (state.serial, state.outside) != latest or state.events < read_state(graph, LogState).last_move


def prepare_run(
    store: Store, graph: Writer, pool: Workers, progress: Progress | None, *, afresh: bool = False
) -> TitleRun:
    """Run the three steps that all sources share, where they are behind: the index, the works, and the numbers."""
    journal = all_title_decisions(store)
    run = TitleRun(store, graph, pool, progress or (lambda step, done, total: None), now(), in_force(journal))
    state = read_state(graph, TitlesState)
    sources = sorted({row[0] for row in graph.read("title_counts")})
    rules = to_json([linker_rules(), [code for code in sources if store.settings.sources.get(code).unique_headings]])
    afresh = afresh or rules != state.rules
    if afresh or state.decided != len(journal) or _has_changes(graph, state):
        with store.changes() as changes:
            state = _apply(run, changes, replace(update_index(run, changes, state, journal, afresh), rules=rules))
    if state.bundled < state.round:
        with store.changes() as changes:
            group_works(run, changes, state)
            state = _apply(run, changes, replace(state, bundled=state.round))
    if state.numbered < state.round:
        with store.changes() as changes:
            update_numbers(run, changes, state)
            _apply(run, changes, replace(state, numbered=state.round))
    return run


def _apply(run: TitleRun, changes: Changes, state: TitlesState) -> TitlesState:
    changes.put(STATE, [state_row(state)])
    run.graph.apply(changes)
    return state


def _link(run: TitleRun, source: str, options: TitleOptions, full: bool) -> TitlesReport:
    graph = run.graph
    state = read_state(graph, TitlesState)
    last = state.runs.get(source, SourceRun())
    size = sum(row[1] for row in graph.each("value_count", [TITLES, AUTHORITIES]))
    new = SourceRun(options, state.round, state.rules, preferred_sources(graph, source), state.changes, size)
    drifted = state.changes - last.counted > max(DRIFT_FLOOR, DRIFT_SHARE * last.size)
    full = full or drifted or (options, new.rules, new.preferred) != (last.options, last.rules, last.preferred)
    if not full and last.round == state.round:
        return TitlesReport(source, 0, 0)
    after = 0 if full else last.round
    keys = sorted(row[0] for row in graph.read("match_keys_since", after=after, prefix=NAME))
    if full:
        touched = judged_titles(graph, source, "link")
    else:
        new = replace(new, counted=last.counted, size=last.size)
        touched = {
            row[0]
            for query in ("title_features_since", "work_memberships_since")
            for row in graph.read(query, after=after)
        }
    with run.store.changes() as changes:
        # One title's fields are judged in different blocks. Partition the results by title, so that they can be merged
        # in memory.
        spools = [changes.spool({"title": str, "link": str}) for _ in range(len(keys) // _NAME_KEYS_PER_SPOOL + 1)]
        _partition(spools, ((title, "") for title in touched if source_of(title) == source))
        judged: Counter[Outcome] = Counter()
        for count, rows in run.workers.map(_judge, tasks(run, keys, source, options, new.preferred)):
            judged += count
            _partition(spools, rows)
        rejudged = set(keys)
        changed = sum(_merge(graph, changes, spool, None if full else rejudged) for spool in spools)
        _apply(run, changes, replace(state, runs=state.runs | {source: new}))
    return TitlesReport(source, judged.total(), changed, counts(judged))


def preferred_sources(graph: Graph, source: str) -> tuple[str, ...]:
    """The authority files that the source's titles cite, the most cited first; then its own; then the rest."""
    codes = read_state(graph, TitlesState).sources
    cited = {row[0]: row[1] for row in graph.each("value_count", [cites(source, code) for code in codes])}
    return tuple(sorted(codes, key=lambda code: (-cited.get(cites(source, code), 0), code != source, code)))


def _judge(task: TitleTask) -> tuple[Counter[Outcome], list[tuple[str, str]]]:
    """Judge a task.

    Returns the counts, and rows of title and link; an empty link means that the title has no result.
    """
    links = judge_task(task)
    here = {title for block in task.blocks for title in block.titles if source_of(title) == task.source}
    without_result = here.difference(link.title for link in links)
    return outcomes(link for link in links if link.method != "decision"), [
        *((link.title, to_json(link)) for link in links),
        *((title, "") for title in without_result),
    ]


def _partition(spools: list[Spool], rows: Iterable[tuple[str, str]]) -> None:
    for row in rows:
        spools[crc32(row[0].encode()) % len(spools)].add([row])


def _merge(graph: Graph, changes: Changes, spool: Spool, rejudged: set[str] | None) -> int:
    """Store one partition's results. Old results stay, unless their name key was `rejudged`, or that is None."""
    results: dict[str, list[str]] = defaultdict(list)
    for piece in spool.pieces():
        for title, link in rows_of(piece):
            results[title] += [link] if link else []
    changed = 0
    for page in batched(sorted(results), PAGE):
        links = {title: list(map(_decode, results[title])) for title in page}
        if rejudged is not None:
            for title, old in stored_links(graph, "link", page).items():
                links[title] += (link for link in old if name_key(link.name) not in rejudged)
        changed += put_links(graph, changes, "link", links)
    return changed
