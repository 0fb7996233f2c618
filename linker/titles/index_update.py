"""The first step: bring sketches, filings and tallies up to date, and stamp every clue that a change touches."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc
from msgspec.structs import replace

from ...cypher.bookkeeping import BEARS, FILED, FILING, SKETCH, TALLY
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
from .persons import cluster_members
from .run import Run, Stamps, TitlesState, by_clue
from .sketches import Filing, decode_filing, decode_sketch, filing_of, sketch_of


@dataclass(frozen=True)
class _Page:
    """All values are stored JSON."""

    kind: str
    facts: dict[str, str]
    before: dict[str, str]
    round: int


@dataclass
class _Indexed:
    kind: str
    nodes: list[Row]
    edges: pa.Table
    rewired: list[str]
    stamped: set[str]
    counts: pa.Table
    size: int


def index(run: Run, changes: Changes, state: TitlesState, journal: list[TitleDecision], afresh: bool) -> TitlesState:
    graph = run.graph
    since = TitlesState() if afresh else state
    stamps = Stamps(run, changes, state.round + 1)
    counts = changes.spool(TALLY.columns)
    sources, changed = set(state.sources), 0
    for indexed in run.workers.map(_index_page, _pages(run, since, state.round + 1)):
        nodes, edges = (SKETCH, BEARS) if indexed.kind == "title" else (FILING, FILED)
        changes.put(nodes, indexed.nodes)
        changes.cut_from(edges, indexed.rewired)
        changes.put(edges, indexed.edges)
        stamps.clues(indexed.stamped)
        counts.add(indexed.counts)
        changed += 0 if indexed.kind == "outside" else indexed.size
        sources.update(source_of(row[0]) for row in indexed.nodes if indexed.kind == "authority")
    _recount(run, changes, counts)
    if since.round:
        stamps.authorities(_stale_authorities(run, state))
        papers = (row[0] for row in graph.read("outside_since", after=state.outside) if row[0].startswith("doi:"))
        cited = {title for titles in by_clue(graph, "clue_bearers", papers).values() for title in titles}
        stamps.titles(cited.union(each.title for each in journal[state.decided :]))
    stamps.put()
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


def _pages(run: Run, since: TitlesState, round_: int) -> Iterator[_Page]:
    graph = run.graph
    total, done = read_state(graph, LoadState).serial - since.serial, 0
    for kind, stored in ("authority", "filing"), ("title", "sketch"):
        for rows in record_keys(graph, "title" if kind == "title" else "authority", since.serial):
            for page in batched((row[0] for row in rows), PAGE):
                yield _Page(kind, texts(graph, f"{kind}_facts", page), texts(graph, stored, page), round_)
                run.progress("Indexing", done := done + len(page), total)
    for page in batched(sorted(row[0] for row in graph.read("outside_since", after=since.outside)), PAGE):
        yield _Page("outside", texts(graph, "outside", page), texts(graph, "filing", map(_filed_as, page)), round_)


def _filed_as(key: str) -> str:
    """An outside record's filing. No source code has a space, so it is no authority's."""
    return f"outside {key}"


def outside_key(filing: str) -> str:
    return filing[8:] if filing.startswith("outside ") else ""


def _index_page(page: _Page) -> _Indexed:
    nodes: list[Row] = []
    edges: list[Row] = []
    rewired: list[str] = []
    stamped: set[str] = set()
    counts: Counter[str] = Counter()
    for key, text in page.facts.items():
        if page.kind == "title":
            facts = decode_title(text)
            new = sketch_of(facts) if isinstance(facts, TitleRecord) else None
            old = decode_sketch(page.before[key]) if key in page.before else None
            clues, old_clues = (each.clues() if each else {} for each in (new, old))
            counted, old_counted = (each.counted(source_of(key)) if each else () for each in (new, old))
            nodes.append((key, page.round, to_json(new) if new else ""))
            wires: list[Row] = [(key, clue, bare) for clue, bare in clues.items()]
        else:
            record = decode_outside(text) if page.kind == "outside" else decode_authority(text)
            key = _filed_as(key) if page.kind == "outside" else key
            filing = Filing() if isinstance(record, Deletion) else filing_of(record)
            before = decode_filing(page.before[key]) if key in page.before else Filing()
            clues, old_clues, counted, old_counted = filing.clues, before.clues, filing.counted, before.counted
            nodes.append((key, to_json(filing)))
            wires = [(key, clue) for clue in clues]
        if clues != old_clues:
            rewired += [key] if old_clues else []
            edges += wires
        stamped.update(clues, old_clues)
        counts.update(counted)
        counts.subtract(old_counted)
    columns = (BEARS if page.kind == "title" else FILED).columns
    tallies = columnar(TALLY.columns, [change for change in counts.items() if change[1]])
    return _Indexed(page.kind, nodes, columnar(columns, edges), rewired, stamped, tallies, len(nodes))


def _recount(run: Run, changes: Changes, differences: Spool) -> None:
    is_first = not run.graph.each("tally", ["#titles", "#authorities"])
    for piece in changes.totals(differences):
        sums = piece.filter(pc.field("holders") != 0)
        if is_first:
            changes.put(TALLY, sums)
            continue
        for batch in sums.to_batches(LARGE_PAGE):
            rows = rows_of(pa.Table.from_batches([batch]))
            old = {row[0]: row[1] for row in run.graph.each("tally", [key for key, _ in rows])}
            changes.put(TALLY, ((key, old.get(key, 0) + difference) for key, difference in rows))


def _stale_authorities(run: Run, state: TitlesState) -> set[str]:
    """Those that have changed, whose titles have, or that have joined or left a cluster."""
    graph = run.graph
    stale: set[str] = set()
    for sweep in batched((row[0] for row in graph.read("stale_authorities", after=state.serial)), LARGE_PAGE):
        stale.update(Citations(graph, records=sweep).references_of)
    moved = [event for event in events(graph, state.events) if event.moves]
    stale.update(move.record for event in moved for move in event.moves)
    return stale.union(*cluster_members(graph, (event.cluster for event in moved)).values())
