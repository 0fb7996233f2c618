"""The first step of `link`: update the enhanced records, the graph's edges and the counts from what was loaded."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

from ...cypher.bookkeeping import TERM, WEIGHS
from ...cypher.changes import Changes
from ...cypher.columns import Columnar, columnar, rows_of
from ...cypher.edge_updates import EdgeUpdate, Listener
from ...cypher.graph import LARGE_PAGE, PAGE, Graph, batched, on, weighed_batches
from ...cypher.model import AUTHORITY, NAME_KEY, NEIGHBOURS, RELATED_TO, TITLE, TITLE_HAS, WROTE_WITH, authority_row
from ...cypher.stored.clusters import member_texts
from ...cypher.stored.dependencies import add_dependents, dependents
from ...cypher.stored.neighbours import EVIDENCE
from ...cypher.stored.records import authorities, record_keys, texts
from ...cypher.stored.viaf_links import authority_texts
from ...cypher.tables import Edges, Nodes, Row
from ...ontology.records import Authority
from ...ontology.title_links import TitleLink
from ...workers.pool import one_ahead
from ..core.citations import Citations
from ..core.credits import Credits, credits_of, undisputed_credits
from ..core.rarity import NAME_PREFIX, band
from ..core.run import LinkState, Run, SourceCounts
from ..kinds.person.neighbours import MAX_BLOCK_SIZE, MAX_NEIGHBOUR_HOLDERS
from ..pseudonyms.tracings import references_traced, relations_of
from ..titles.results import attributions, has_title_links, outdated_authorities
from .candidates import MAX_RARE_HOLDERS
from .graph_rows import AUTHORITY_EDGES, TITLE_EDGES, GraphRows, RowsTask, graph_rows
from .holders import Holders, Recount

_TITLES_PER_TASK = 4_000


@dataclass
class Update:
    """What the first step has changed, which tells the later steps what to redo."""

    source_counts: SourceCounts = field(default_factory=SourceCounts)
    touched: set[str] = field(default_factory=set[str])  # records whose pairs must be compared again
    ended: dict[str, str | None] = field(default_factory=dict[str, str | None])  # no longer current: the successor
    # Records to cluster again without comparing them again: former co-authors, and those with other title links.
    affected: set[str] = field(default_factory=set[str])
    unheld: dict[Nodes, list[str]] = field(default_factory=dict[Nodes, list[str]])  # see `remove_unused`


def update_graph(run: Run, changes: Changes, state: LinkState) -> Update:
    """Enhance again the authorities that loads or title links have affected, and write their edges and counts."""
    return _Updater(run, changes, state).run()


def remove_unused(graph: Graph, changes: Changes, update: Update) -> None:
    """Once the update is applied: remove the nodes that no authority holds any more, unless a title has them."""
    for table, keys in update.unheld.items():
        used = {row[1] for row in graph.each(on(TITLE_HAS[table], "edges_into"), keys)} if table in TITLE_HAS else ()
        changes.remove(table, (key for key in keys if key not in used))


class _Updater:
    def __init__(self, run: Run, changes: Changes, state: LinkState) -> None:
        self._run = run
        self._graph = graph = run.graph
        self._changes = changes
        self._state = state
        self._update = Update()
        self._sources = Counter[str]() if run.full else Counter(state.census.sources)
        self._drift = state.census.drift
        self._stale: set[str] = set()  # the authorities that this run enhances
        self._known: list[str] = []  # those of them that an earlier run has enhanced too
        self._tracing: set[str] = set()
        self._coauthors = changes.spool(WROTE_WITH.columns)
        self._moved_names: set[str] = set()
        self._holders = {
            table: Holders(graph, changes, table, afresh=run.full) for table in (NAME_KEY, TERM, *NEIGHBOURS)
        }
        self._edges = {
            table: EdgeUpdate(graph, changes, table, afresh=run.full, listener=self._counter(table))
            for table in (*AUTHORITY_EDGES, *TITLE_EDGES)
        }
        if run.full:
            changes.clear(WEIGHS)

    def run(self) -> Update:
        for rows in self._run.workers.map(graph_rows, self._tasks()):
            self._take(rows)
        for edges in self._edges.values():
            edges.finish()
        self._restore_nodes()
        self._write_coauthors()
        self._write_relations()
        for table, holders in self._holders.items():
            self._note_recounts(table, holders.write())
        sources = dict(sorted((+self._sources).items()))
        self._update.source_counts = SourceCounts(sources, self._state.census.shared, self._drift)
        return self._update

    def _counter(self, table: Edges) -> Listener | None:
        """Edges from authorities count as holders. Those from titles only say which neighbours to look at."""
        if table.end not in self._holders:
            return None

        def count(keys: Columnar, sign: int) -> None:
            if table.start is AUTHORITY or sign < 0:
                self._holders[table.end].add(keys, sign if table.start is AUTHORITY else 0)
            if table.end is NAME_KEY and not self._run.full:
                names = [key for (key,) in rows_of(keys) if key.startswith(NAME_PREFIX)]
                self._moved_names.update(names)
                self._drift += len(names)

        return count

    def _tasks(self) -> Iterator[RowsTask]:
        graph, run = self._graph, self._run
        new_titles, deleted_titles = self._loaded_titles()
        relinking = has_title_links(run.store, graph)
        if run.full:
            stale = sorted(row[:2] for rows in record_keys(graph, "authority") for row in rows)
        else:
            stale = sorted(graph.read("stale_authorities", after=self._state.serial))
            if relinking:
                loaded, keys = chain(new_titles, deleted_titles), {key for key, _ in stale}
                outdated = outdated_authorities(run.store, graph, loaded, keys, self._state.titles_decided)
                stale += sorted(row[:2] for row in graph.each("authority_version", list(outdated - keys)))
        # Large batches keep a title's authors together, so that the title is decoded only once.
        batches = batched(stale, min(max(len(stale) // 2 + 1, 5 * PAGE), LARGE_PAGE // 2))
        for batch in one_ahead(partial(_read_batch, run, relinking), batches):
            self._update.ended.update(batch.ended)
            keys = [key for key in batch.keys if key not in self._stale]
            for page in weighed_batches(keys, batch.weight, _TITLES_PER_TASK):
                credits = {key: batch.credits[key] for key in page if key in batch.credits}
                links = {key: batch.title_links[key] for key in page if key in batch.title_links}
                titles = {title for own in credits.values() for title in own}
                titles.update(link.title for own in links.values() for link in own)
                new = titles & new_titles
                new_titles -= new
                yield RowsTask(
                    page,
                    authority_texts(graph, (key for key in page if key not in batch.ended)),
                    credits,
                    links,
                    texts(graph, "title_facts", titles),
                    sorted(new),
                    {} if run.full else member_texts(graph, page),
                    run.full,
                )
                self._stale.update(page)
                run.progress("Enhancing", min(len(self._stale), len(stale)), len(stale))
        for page in batched(sorted(new_titles), _TITLES_PER_TASK):
            yield RowsTask([], {}, {}, {}, texts(graph, "title_facts", page), page, {}, run.full)

    def _loaded_titles(self) -> tuple[set[str], list[str]]:
        """The title records loaded since the last run: the live ones, and the deleted ones, which leave the graph."""
        new: set[str] = set()
        deleted: list[str] = []
        for rows in record_keys(self._graph, "title", 0 if self._run.full else self._state.serial):
            new.update(key for key, live, name_title in rows if live and not name_title)
            deleted += (key for key, live, _ in rows if not live)
        self._changes.remove(TITLE, deleted)
        for table in TITLE_EDGES:
            self._edges[table].replace(deleted, columnar(table.columns, []))
        return new, deleted

    def _take(self, rows: GraphRows) -> None:
        self._run.enhanced.add(changed := {sys.intern(key): text for key, text in rows.enhanced.items()})
        for table, edges in self._edges.items():
            edges.replace(rows.known if table.start is AUTHORITY else rows.new_titles, rows.edges[table.id])
        for table in NEIGHBOURS:
            self._holders[table].add_labels(rows.labels[table.id])
        self._holders[TERM].add_differences(rows.terms)
        self._coauthors.add(rows.edges[WROTE_WITH.id])
        self._known += rows.known
        self._tracing.update(rows.tracing)
        self._sources.update(rows.sources)
        self._update.touched.update(changed.keys() - rows.relinked)
        self._update.affected.update(rows.relinked)

    def _restore_nodes(self) -> None:
        """A record that another had absorbed can become current again without being loaded, and needs its node."""
        if not self._state.time:
            return
        new = self._stale.difference(self._known, self._update.ended)
        for keys in batched(sorted(new), LARGE_PAGE):
            missing = set(keys).difference(row[0] for row in self._graph.each(on(AUTHORITY, "nodes"), keys))
            records = authorities(self._graph, missing).values()
            self._changes.put(AUTHORITY, (authority_row(each) for each in records if isinstance(each, Authority)))

    def _write_coauthors(self) -> None:
        graph, changes, stale, ended = self._graph, self._changes, self._stale, self._update.ended
        if self._run.full:
            changes.clear(WROTE_WITH)
        else:
            self._update.affected.update(row[1] for row in graph.each("coauthors", self._known))
            changes.cut_from(WROTE_WITH, self._known)
            changes.cut_to(WROTE_WITH, self._known)
        for piece in self._coauthors.pieces():
            pairs = rows_of(piece)
            # Of the authorities that this run does not look at, only the current ones have a node.
            outside = [] if self._run.full else list({other for _, other in pairs if other not in stale})
            current = {row[0] for row in graph.each(on(AUTHORITY, "nodes"), outside)}
            # If this run enhances both, the pair comes twice, so only one direction is written.
            changes.put(WROTE_WITH, ((a, b) for a, b in pairs if a < b and b in stale and b not in ended))
            changes.put(WROTE_WITH, ((min(pair), max(pair)) for pair in pairs if pair[1] in current))

    def _write_relations(self) -> None:
        """A see-also tracing is looked at again when its record changes, or a record that it may mean."""
        graph, tracing = self._graph, self._tracing
        if not self._run.full:
            references = {row[0] for row in graph.read("stale_references", after=self._state.serial)}
            # A tracing may cite a record that only redirects to a changed one.
            references.update(row[1] for row in graph.each("authority_references", list(self._stale)))
            tracing = tracing.union(*dependents(graph, "tracers", references).values())
        edges = EdgeUpdate(graph, self._changes, RELATED_TO, afresh=self._run.full)
        edges.replace([key for key in self._known if key not in tracing], columnar(RELATED_TO.columns, []))
        tracers: dict[str, set[str]] = defaultdict(set)
        for page in batched(sorted(tracing), 10 * PAGE):
            records = [each for each in authorities(graph, page).values() if isinstance(each, Authority)]
            edges.replace(
                page, columnar(RELATED_TO.columns, relations_of(graph, self._run.store.settings.sources, records))
            )
            for record in records:
                for reference in (each for name in record.related for each in references_traced(record, name)):
                    tracers[reference].add(record.key)
        edges.finish()
        add_dependents(graph, self._changes, "tracers", tracers)

    def _note_recounts(self, table: Nodes, recounts: list[Recount]) -> None:
        """Mark for a new comparison the records that depend on a count which has crossed a band or a cap."""
        banded = [each for each in recounts if band(each.old) != band(each.new)]
        asked: dict[str, list[str]] = {}
        if table is TERM:
            asked["term_weighers"] = [each.key for each in banded]
        elif table is NAME_KEY:
            asked["name_key_holders"] = [each.key for each in recounts if _crosses(each, MAX_BLOCK_SIZE)]
            # At most this many records have gained or lost a namesake in another source.
            self._drift += sum(each.old for each in recounts if each.key in self._moved_names)
        elif table in EVIDENCE.values():
            shared = [each for each in banded if 1 < each.old <= MAX_NEIGHBOUR_HOLDERS] + [
                e for e in recounts if _crosses(e, MAX_NEIGHBOUR_HOLDERS)
            ]
            asked[on(table, "neighbour_holders")] = [each.key for each in recounts if _crosses(each, MAX_RARE_HOLDERS)]
            asked[on(table, "neighbour_sharers")] = list({each.key for each in shared})
        for query, keys in asked.items():
            self._update.touched.update(row[1] for row in self._graph.each(query, keys))
        if table is not TERM:
            self._update.unheld[table] = [each.key for each in recounts if not each.new]


def _crosses(recount: Recount, cap: int) -> bool:
    return (recount.old <= cap) != (recount.new <= cap)


@dataclass(frozen=True)
class _AuthorityBatch:
    keys: list[str]
    ended: dict[str, str | None]
    credits: Credits
    title_links: dict[str, list[TitleLink]]

    def weight(self, key: str) -> int:
        return 2 + len(self.credits.get(key, ()))


def _read_batch(run: Run, relinking: bool, stale: list[Row]) -> _AuthorityBatch:
    """Find the titles of a batch of authorities to enhance. `stale` has a row of (key, live) for each."""
    graph, sources = run.graph, run.store.settings.sources
    keys = {key for key, _ in stale}
    disputed = [row[0] for row in graph.each("disputed_authorities", list(keys))]
    citations = Citations(graph, records=disputed + [key for key, live in stale if not live])
    involved = citations.references_of.keys()
    if not run.full:
        # A redirect passes titles on, so whoever shares a reference with a stale record may have changed too.
        keys.update(involved)
    ended = {key: citations.resolve(key) for key in sorted(keys & involved) if not citations.is_current(key)}
    credits = credits_of(graph, sources, citations, (keys & involved) - ended.keys())
    credits |= undisputed_credits(graph, sources, list(keys - involved))
    links: dict[str, list[TitleLink]] = defaultdict(list)
    for _, link in attributions(run.store, graph, keys - ended.keys()) if relinking else ():
        for key in {link.authority, link.former} & keys:
            links[key].append(link)
    # The authors of one title stand together, so that one task takes the title apart for all of them.
    return _AuthorityBatch(
        sorted(keys, key=lambda key: (min(credits.get(key, ()), default=""), key)), ended, credits, links
    )
