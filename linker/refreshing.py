"""The first step of a run: bring the enhanced records, their edges and the counts up to date with the loads."""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from ..cypher.changes import Changes, Spool
from ..cypher.columns import rows_of
from ..cypher.graph import SWEEP, sweeps, weighed_batches
from ..cypher.records import record_keys, texts
from ..cypher.schema import ENHANCED, FEATURE, HAS, NAME_KEY, NAMED, TERM, Nodes
from ..cypher.workers import one_ahead
from .candidates import RARE
from .citations import Citations
from .credits import Credits, credits_of
from .deriving import Derivation, derive
from .neighbours import CROWD, HUB
from .rarity import NAME_PREFIX, band
from .run import Census, LinkState, Run

_TITLES_PER_TASK = 4_000
_COUNT_QUERIES = {NAME_KEY: "name_key_count", FEATURE: "feature_count", TERM: "term_count"}


@dataclass
class Refreshed:
    census: Census = field(default_factory=Census)
    touched: set[str] = field(default_factory=set[str])  # records whose pairs must be compared again
    ended: dict[str, str | None] = field(default_factory=dict[str, str | None])  # no longer current: the successor


def refresh(run: Run, changes: Changes, state: LinkState) -> Refreshed:
    result = Refreshed()
    sources = Counter[str]() if run.full else Counter(state.census.sources)
    key_changes, feature_changes, term_changes = (changes.spool(table.columns) for table in _COUNT_QUERIES)
    for derived in run.workers.map(derive, _tasks(run, state, result)):
        changes.put(ENHANCED, derived.enhanced)
        changes.put(NAMED, derived.named)
        changes.put(HAS, derived.has)
        changes.cut_from(NAMED, derived.renamed)
        changes.cut_from(HAS, derived.rewired)
        key_changes.add(derived.name_key_changes)
        feature_changes.add(derived.feature_changes)
        term_changes.add(derived.term_changes)
        result.touched.update(map(sys.intern, derived.changed))
        sources.update(derived.sources)
    drift = state.census.drift + _drift(run, key_changes)
    crowded = [key for key, old, new in _recount(run, changes, NAME_KEY, key_changes) if _crosses(old, new, CROWD)]
    capped: list[str] = []
    banded: list[str] = []
    for key, old, new in _recount(run, changes, FEATURE, feature_changes):
        capped += [key] if _crosses(old, new, RARE) or _crosses(old, new, HUB) else []
        banded += [key] if old and band(old) != band(new) else []
    terms = [key for key, old, new in _recount(run, changes, TERM, term_changes) if band(old) != band(new)]
    for query, keys in (
        ("name_key_holders", crowded),
        ("feature_holders", capped),
        ("feature_weighers", banded),
        ("term_weighers", terms),
    ):
        result.touched.update(row[1] for row in run.graph.each(query, keys))
    result.census = Census(dict(sorted((+sources).items())), state.census.shared, drift)
    return result


def _crosses(old: int, new: int, cap: int) -> bool:
    return (old <= cap) != (new <= cap)


def _tasks(run: Run, state: LinkState, result: Refreshed) -> Iterator[Derivation]:
    graph = run.graph
    if run.full:
        stale = sorted(row[0] for rows in record_keys(graph, "authority") for row in rows)
    else:
        stale = sorted(row[0] for row in graph.read("stale_authorities", after=state.serial))
    done: set[str] = set()
    count = 0
    for sweep in one_ahead(partial(_sweep, run), sweeps(stale)):
        result.ended.update(sweep.ended)
        keys = [key for key in sweep.keys if key not in done]
        for page in weighed_batches(keys, sweep.weight, _TITLES_PER_TASK):
            own = {key: sweep.credited[key] for key in page if key in sweep.credited}
            yield Derivation(
                page,
                texts(graph, "authority_facts", (key for key in page if key not in sweep.ended)),
                own,
                texts(graph, "title_facts", (title for titles in own.values() for title in titles)),
                texts(graph, "enhanced", page) if state.time else {},
                afresh=run.full,
            )
            done.update(() if run.full else page)
            count += len(page)
            run.progress("Enhancing", min(count, len(stale)), len(stale))


@dataclass(frozen=True)
class _Sweep:
    keys: list[str]
    ended: dict[str, str | None]
    credited: Credits

    def weight(self, key: str) -> int:
        return 2 + len(self.credited.get(key, ()))


def _sweep(run: Run, stale: list[str]) -> _Sweep:
    citations = Citations(run.graph, records=stale)
    # A redirect passes titles on, so whoever shares a handle with a stale record may have changed too.
    keys = stale if run.full else sorted(citations.handles_of)
    ended = {key: citations.resolve(key) for key in keys if not citations.is_current(key)}
    current = (key for key in keys if key not in ended)
    return _Sweep(keys, ended, credits_of(run.graph, run.store.settings.sources, citations, current))


def _drift(run: Run, differences: Spool) -> int:
    """At most this many records have gained or lost a namesake in another source."""
    if run.full:
        return 0
    names = [row for piece in differences.pieces() for row in rows_of(piece) if row[0].startswith(NAME_PREFIX)]
    held = run.graph.each("name_key_count", list({key for key, _ in names}))
    return sum(abs(difference) for _, difference in names) + sum(count for _, count in held)


def _recount(run: Run, changes: Changes, table: Nodes, differences: Spool) -> Iterator[tuple[str, int, int]]:
    """Put the new counts. Unless the run is full, yield each key with its old and its new one."""
    query = _COUNT_QUERIES[table]
    if run.full:
        for rows in run.graph.scan(table):
            differences.add((key, 0) for key, holders in rows if holders)
    for sums in changes.totals(differences, "holders"):
        if run.full:
            changes.put(table, sums)
            continue
        for batch in sums.filter(pc.field("holders") != 0).to_batches(SWEEP):
            rows = rows_of(pa.Table.from_batches([batch]))
            old = {row[0]: row[1] for row in run.graph.each(query, [key for key, _ in rows])}
            counts = [(key, old.get(key, 0), old.get(key, 0) + difference) for key, difference in rows]
            changes.put(table, ((key, new) for key, _, new in counts))
            yield from counts
