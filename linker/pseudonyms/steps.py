"""Run `titles pseudonyms`: update the results for the titles of related identities after loads and decisions."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import msgspec

from ...cypher.bookkeeping import STATE
from ...cypher.changes import Changes
from ...cypher.graph import PAGE, Graph, Writer, batched
from ...cypher.state import LoadState, read_state, state_row
from ...cypher.store import Store
from ...cypher.stored.dependencies import add_dependents, dependents
from ...cypher.stored.records import record_keys
from ...cypher.stored.title_links import judged_titles, put_links, stored_links
from ...ontology.errors import NotFoundError
from ...ontology.records import source_of
from ...ontology.title_links import Status, TitleDecision, TitleLink
from ...ontology.value import Value, now, to_json
from ...workers.pool import Workers
from ..core.fingerprints import linker_rules
from ..core.run import Progress
from ..kinds.person.neighbours import name_keys
from ..pipeline.steps import publish_title_links
from ..titles.decisions import all_title_decisions, in_force
from ..titles.summary import Count, Outcome, counts, outcomes
from .families import RelatedRecords, loaded_since, namesake_keys
from .family_results import Family, judge
from .tracings import references_traced, tracings

_decode = msgspec.json.Decoder(TitleLink).decode


class PseudonymsState(Value, frozen=True):
    """How far the titles of all sources have been judged."""

    serial: int = 0
    decided: int = 0
    rules: str = ""


class PseudonymsReport(Value, frozen=True, omit_defaults=False):
    identities: int = 0  # the records that this run looked at
    right: int = 0  # their name fields, by the machine's result
    moved: int = 0
    review: int = 0
    undecidable: int = 0
    changed: int = 0  # results that are new, changed or withdrawn
    results: tuple[Count, ...] = ()


@dataclass
class _Dependencies:
    """What a run adds to the dependency index, so that the next can find the records that a change affects.

    `tracers` has the records that trace each number or heading, `watchers` the records whose results depend on each
    record or name key, and `judged` the titles that were judged for each record.
    """

    tracers: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    watchers: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    judged: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    identities: int = 0

    def noted(self, families: Iterable[Family]) -> Iterator[Family]:
        """Pass the families through, and note what the results of each depend on."""
        for family in families:
            self.identities += len(family.records)
            parents = {each.parent for each in family.titles.values() if each.parent}
            names = {name for record in family.records.values() for name in namesake_keys(record)}
            for subject in (*family.namesakes, *parents, *names):
                self.watchers[subject].update(family.records)
            for key in family.records:
                self.watchers[key].update(family.records)
            yield family


def move_titles(
    store: Store, source: str = "", *, workers: int = 1, progress: Progress | None = None
) -> PseudonymsReport:
    """Judge every title that links to one of a person's several identities, or only the titles of one source."""
    with store.writing("titles pseudonyms") as writer, Workers(workers) as pool:
        if source and not any(row[0] == source for row in writer.read("title_counts")):
            raise NotFoundError(f"{source}: no title records are loaded under this code. `onomast status` lists them.")
        report = _run(store, writer, pool, progress, PseudonymsState(), source)
        publish_title_links(store, writer, pool, progress)
    return report


def update_pseudonyms(
    store: Store, writer: Writer, pool: Workers, progress: Progress | None = None
) -> PseudonymsReport:
    """Judge the titles of the persons whose records, titles or decisions have changed. The first call judges all."""
    state = read_state(writer, PseudonymsState)
    latest = _latest(store, writer, all_title_decisions(store))
    if state == latest:
        return PseudonymsReport()
    return _run(store, writer, pool, progress, state if state.rules == latest.rules else PseudonymsState(), "")


def _latest(store: Store, graph: Graph, journal: list[TitleDecision]) -> PseudonymsState:
    codes = sorted({row[0] for query in ("title_counts", "authority_counts") for row in graph.read(query)})
    unique = [code for code in codes if store.settings.sources.get(code).unique_headings]
    return PseudonymsState(read_state(graph, LoadState).serial, len(journal), to_json([linker_rules(), unique]))


def _run(
    store: Store, graph: Writer, pool: Workers, progress: Progress | None, since: PseudonymsState, source: str
) -> PseudonymsReport:
    journal, dependencies = all_title_decisions(store), _Dependencies()
    related = RelatedRecords(
        graph, store.settings.sources, _touched(graph, since, journal, dependencies), dependencies.tracers
    )
    found: dict[str, list[str]] = defaultdict(list)
    counted: Counter[Outcome] = Counter()
    for links in pool.map(judge, dependencies.noted(related.families(in_force(journal), now()))):
        links = [link for link in links if source in ("", source_of(link.title))]
        counted += outcomes(links)
        for link in links:
            found[link.title].append(to_json(link))
            dependencies.judged[link.former].add(link.title)
        if progress:
            progress("Judging titles", dependencies.identities, len(related.records))
    with store.changes() as changes:
        changed = _put(graph, changes, found, related.asked if since.rules else None, source)
        add_dependents(graph, changes, "tracers", dependencies.tracers)
        add_dependents(graph, changes, "watchers", dependencies.watchers)
        add_dependents(graph, changes, "judged", dependencies.judged)
        if not source:
            changes.put(STATE, [state_row(_latest(store, graph, journal))])
        graph.apply(changes)
    statuses = (Status.RIGHT, Status.MOVED, Status.REVIEW, Status.UNDECIDABLE)
    right, moved, review, rest = (sum(n for each, n in counted.items() if each[0] is status) for status in statuses)
    return PseudonymsReport(dependencies.identities, right, moved, review, rest, changed, counts(counted))


def _touched(
    graph: Graph, since: PseudonymsState, journal: list[TitleDecision], dependencies: _Dependencies
) -> set[str]:
    """The authority records whose titles may have other results now. Their families are judged again."""
    keys: set[str] = set()
    subjects: set[str] = set()
    for record in loaded_since(graph, since.serial, "" if since.rules else "related"):
        for name in tracings(record):
            keys.add(record.key)
            for reference in references_traced(record, name):
                dependencies.tracers[reference].add(record.key)
        if since.rules:
            subjects.update(name_keys(record))
    if not since.rules:
        return keys
    stale = [row[0] for row in graph.read("stale_authorities", after=since.serial)]
    references = {row[1] for row in graph.each("authority_references", stale)}
    subjects.update(stale, (row[0] for rows in record_keys(graph, "title", since.serial) for row in rows))
    ruled = stored_links(graph, "pseudonyms", (each.title for each in journal[since.decided :]))
    keys.update(link.former for links in ruled.values() for link in links)
    return keys.union(
        *dependents(graph, "watchers", subjects).values(), *dependents(graph, "tracers", references).values()
    )


def _put(graph: Graph, changes: Changes, found: dict[str, list[str]], asked: set[str] | None, source: str) -> int:
    """Store the new results.

    Old ones stay if their link is to a record that was not `asked` about; with None, none stays.
    """
    if asked is None:
        titles = judged_titles(graph, source, "pseudonyms")
    else:
        titles = set[str]().union(*dependents(graph, "judged", asked).values())
    changed = 0
    for page in batched(sorted(titles.union(found)), PAGE):
        links = {title: list(map(_decode, found.get(title, ()))) for title in page}
        for title, old in stored_links(graph, "pseudonyms", page).items() if asked is not None else ():
            links[title] += (link for link in old if asked is not None and link.former not in asked)
        changed += put_links(graph, changes, "pseudonyms", links)
    return changed
