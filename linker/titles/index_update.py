"""The first step: index the records that have changed, update the value counts, and mark the match keys affected."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc
from msgspec.structs import replace

from ...cypher.bookkeeping import HAS_MATCH_KEY, INDEX_ENTRY, INDEXED_UNDER, TITLE_FEATURES, VALUE_COUNT
from ...cypher.changes import Changes, Spool
from ...cypher.columns import columnar, rows_of
from ...cypher.graph import LARGE_PAGE, PAGE, batched
from ...cypher.state import LoadState, LogState, read_state
from ...cypher.stored.clusters import events
from ...cypher.stored.outside import OutsideState, decode_outside
from ...cypher.stored.records import decode_authority, decode_title, record_keys, texts
from ...cypher.tables import Row
from ...ontology.records import Deletion, TitleRecord, source_of
from ...ontology.title_links import TitleDecision
from ...ontology.value import to_json
from ..core.citations import Citations
from .features import IndexEntry, decode_features, decode_index_entry, features_of, index_entry_of
from .persons import cluster_members
from .run import ChangedKeys, TitleRun, TitlesState, by_match_key


@dataclass(frozen=True)
class _Page:
    """Changed records of one kind, with what the index held for them `before`. All values are stored JSON."""

    kind: str
    facts: dict[str, str]
    before: dict[str, str]
    round: int


@dataclass
class _Indexed:
    """The rows that one page adds to the index."""

    kind: str
    nodes: list[Row]
    edges: pa.Table
    replaced: list[str]
    changed_keys: set[str]
    counts: pa.Table
    size: int


def update_index(
    run: TitleRun, changes: Changes, state: TitlesState, journal: list[TitleDecision], afresh: bool
) -> TitlesState:
    """Index what has changed since `state`, or everything if `afresh`. Returns the state for the new round."""
    graph = run.graph
    since = TitlesState() if afresh else state
    changed_keys = ChangedKeys(run, changes, state.round + 1)
    counts = changes.spool(VALUE_COUNT.columns)
    sources, changed = set(state.sources), 0
    for indexed in run.workers.map(_index_page, _pages(run, since, state.round + 1)):
        nodes, edges = (TITLE_FEATURES, HAS_MATCH_KEY) if indexed.kind == "title" else (INDEX_ENTRY, INDEXED_UNDER)
        changes.put(nodes, indexed.nodes)
        changes.cut_from(edges, indexed.replaced)
        changes.put(edges, indexed.edges)
        changed_keys.add(indexed.changed_keys)
        counts.add(indexed.counts)
        changed += 0 if indexed.kind == "outside" else indexed.size
        sources.update(source_of(row[0]) for row in indexed.nodes if indexed.kind == "authority")
    _recount(run, changes, counts)
    if since.round:
        changed_keys.add_authorities(_stale_authorities(run, state))
        papers = (row[0] for row in graph.read("outside_since", after=state.outside) if row[0].startswith("doi:"))
        cited = {title for titles in by_match_key(graph, "match_key_titles", papers).values() for title in titles}
        changed_keys.add_titles(cited.union(each.title for each in journal[state.decided :]))
    changed_keys.put()
    return replace(
        state,
        serial=read_state(graph, LoadState).serial,
        outside=read_state(graph, OutsideState).serial,
        events=read_state(graph, LogState).events,
        decided=len(journal),
        round=state.round + 1,
        sources=tuple(sorted(sources)),
        changes=state.changes + changed,
    )


def _pages(run: TitleRun, since: TitlesState, round_: int) -> Iterator[_Page]:
    graph = run.graph
    total, done = read_state(graph, LoadState).serial - since.serial, 0
    for kind, stored in ("authority", "index_entry"), ("title", "title_features"):
        for rows in record_keys(graph, "title" if kind == "title" else "authority", since.serial):
            for page in batched((row[0] for row in rows), PAGE):
                yield _Page(kind, texts(graph, f"{kind}_facts", page), texts(graph, stored, page), round_)
                run.progress("Indexing", done := done + len(page), total)
    for page in batched(sorted(row[0] for row in graph.read("outside_since", after=since.outside)), PAGE):
        yield _Page(
            "outside", texts(graph, "outside", page), texts(graph, "index_entry", map(_outside_entry_key, page)), round_
        )


def _outside_entry_key(key: str) -> str:
    """The key of an outside record's index entry. No source code has a space, so it cannot be an authority's key."""
    return f"outside {key}"


def outside_key(index_entry: str) -> str:
    """The key of the outside record that an index entry stands for. Empty for an authority's entry."""
    return index_entry[8:] if index_entry.startswith("outside ") else ""


def _index_page(page: _Page) -> _Indexed:
    nodes: list[Row] = []
    edges: list[Row] = []
    replaced: list[str] = []
    changed_keys: set[str] = set()
    counts: Counter[str] = Counter()
    for key, text in page.facts.items():
        if page.kind == "title":
            facts = decode_title(text)
            new = features_of(facts) if isinstance(facts, TitleRecord) else None
            old = decode_features(page.before[key]) if key in page.before else None
            match_keys, old_match_keys = (each.match_keys() if each else {} for each in (new, old))
            counted, old_counted = (each.counted(source_of(key)) if each else () for each in (new, old))
            nodes.append((key, page.round, to_json(new) if new else ""))
            key_edges: list[Row] = [(key, match_key, unlinked) for match_key, unlinked in match_keys.items()]
        else:
            record = decode_outside(text) if page.kind == "outside" else decode_authority(text)
            key = _outside_entry_key(key) if page.kind == "outside" else key
            index_entry = IndexEntry() if isinstance(record, Deletion) else index_entry_of(record)
            before = decode_index_entry(page.before[key]) if key in page.before else IndexEntry()
            match_keys, old_match_keys = index_entry.clues, before.clues
            counted, old_counted = index_entry.counted, before.counted
            nodes.append((key, to_json(index_entry)))
            key_edges = [(key, match_key) for match_key in match_keys]
        if match_keys != old_match_keys:
            replaced += [key] if old_match_keys else []
            edges += key_edges
        changed_keys.update(match_keys, old_match_keys)
        counts.update(counted)
        counts.subtract(old_counted)
    columns = (HAS_MATCH_KEY if page.kind == "title" else INDEXED_UNDER).columns
    differences = columnar(VALUE_COUNT.columns, [change for change in counts.items() if change[1]])
    return _Indexed(page.kind, nodes, columnar(columns, edges), replaced, changed_keys, differences, len(nodes))


def _recount(run: TitleRun, changes: Changes, differences: Spool) -> None:
    is_first = not run.graph.each("value_count", ["#titles", "#authorities"])
    for piece in changes.totals(differences):
        sums = piece.filter(pc.field("holders") != 0)
        if is_first:
            changes.put(VALUE_COUNT, sums)
            continue
        for batch in sums.to_batches(LARGE_PAGE):
            rows = rows_of(pa.Table.from_batches([batch]))
            old = {row[0]: row[1] for row in run.graph.each("value_count", [key for key, _ in rows])}
            changes.put(VALUE_COUNT, ((key, old.get(key, 0) + difference) for key, difference in rows))


def _stale_authorities(run: TitleRun, state: TitlesState) -> set[str]:
    """The authorities that have changed, whose titles have changed, or whose cluster has gained or lost a record."""
    graph = run.graph
    stale: set[str] = set()
    for batch in batched((row[0] for row in graph.read("stale_authorities", after=state.serial)), LARGE_PAGE):
        stale.update(Citations(graph, records=batch).references_of)
    moved = [event for event in events(graph, state.events) if event.moves]
    stale.update(move.record for event in moved for move in event.moves)
    return stale.union(*cluster_members(graph, (event.cluster for event in moved)).values())
