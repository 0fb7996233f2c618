"""The first step of a run: bring the enhanced records, their edges and the counts up to date with the loads."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from ..cypher.changes import Changes, Spool
from ..cypher.columns import rows_of, totals
from ..cypher.graph import PAGE, SWEEP, batched
from ..cypher.records import record_keys, texts
from ..cypher.schema import ENHANCED, FEATURE, HAS, NAME_KEY, NAMED, TERM, Nodes
from .candidates import RARE
from .citations import Citations
from .credits import credits_of
from .deriving import Derivation, derive
from .neighbours import CROWD, HUB
from .rarity import NAME_PREFIX, band
from .run import Census, LinkState, Run

_TITLES_PER_TASK = 10_000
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
        result.touched.update(derived.changed)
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
    for sweep in batched(stale, SWEEP):
        citations = Citations(graph, records=sweep)
        # A redirect passes titles on, so whoever shares a handle with a stale record may have changed too.
        keys = sweep if run.full else sorted(citations.handles_of.keys() - done)
        current = set(filter(citations.is_current, keys))
        result.ended.update((key, citations.resolve(key)) for key in keys if key not in current)
        credited = credits_of(graph, run.store.settings.sources, citations, current)
        del citations
        for page in _pages(keys, credited):
            own = {key: credited[key] for key in page if key in credited}
            yield Derivation(
                page,
                texts(graph, "authority_facts", current.intersection(page)),
                own,
                texts(graph, "title_facts", (title for titles in own.values() for title in titles)),
                texts(graph, "enhanced", page) if state.time else {},
                afresh=run.full,
            )
            done.update(page)
            run.progress("Enhancing", min(len(done), len(stale)), len(stale))


def _pages(keys: list[str], credited: dict[str, dict[str, set[int]]]) -> Iterator[list[str]]:
    page: list[str] = []
    titles = 0
    for key in keys:
        page.append(key)
        titles += len(credited.get(key, ()))
        if len(page) >= PAGE or titles >= _TITLES_PER_TASK:
            yield page
            page, titles = [], 0
    if page:
        yield page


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
        differences.add((key, 0) for key, _ in run.graph.read(f"{query}s"))
    if not (pieces := list(differences.pieces())):
        return
    sums = totals(pieces, "holders")
    if run.full:
        changes.put(table, sums)
        return
    for batch in sums.filter(pc.field("holders") != 0).to_batches(SWEEP):
        rows = rows_of(pa.Table.from_batches([batch]))
        old = {row[0]: row[1] for row in run.graph.each(query, [key for key, _ in rows])}
        counts = [(key, old.get(key, 0), old.get(key, 0) + difference) for key, difference in rows]
        changes.put(table, ((key, new) for key, _, new in counts))
        yield from counts
