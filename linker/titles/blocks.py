"""All that is needed to judge the fields under some name keys, and how it is gathered from the graph."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import msgspec

from ...cypher.graph import LARGE_PAGE, Graph, batched
from ...cypher.stored.outside import papers
from ...cypher.stored.records import texts, title_records
from ...ontology.outside import Paper
from ...ontology.records import Mention, source_of
from ...ontology.value import Value
from ..core.credits import Credits, credits_of
from .decisions import Decided, effective
from .index_update import outside_key
from .names import name_parts
from .persons import Members, persons_of
from .profiles import MOST_TITLES
from .run import Run, TitleOptions, by_clue
from .sketches import AUTHORITIES, TITLES
from .stored_numbers import Finding, findings
from .work_groups import Bundle, bundles

_KEYS_PER_SWEEP = LARGE_PAGE // 4
_TITLES_PER_TASK = 5_000
_REMEMBERED_COUNTS = 500_000


@dataclass(frozen=True)
class Block:
    """One name key, with the title records, persons, standard numbers and papers under it."""

    key: str
    titles: list[str]
    persons: list[Members]
    numbers: list[str]
    papers: list[str]


@dataclass(frozen=True)
class Task:
    source: str
    options: TitleOptions
    preferred: tuple[str, ...]
    time: str
    blocks: list[Block]
    sketches: dict[str, str]  # stored JSON
    authorities: dict[str, str]
    credits: Credits
    bundles: dict[str, Bundle]
    findings: dict[str, Finding]
    papers: dict[str, Paper]
    decided: Decided
    counts: dict[str, int]


class _Counted(Value, frozen=True):
    """The part of a sketch that tells which tallies and papers a task needs."""

    elements: tuple[str, ...] = ()
    dois: tuple[str, ...] = ()
    mentions: tuple[Mention, ...] = ()
    names: tuple[str, ...] = ()


_decode = msgspec.json.Decoder(_Counted).decode


def tasks(run: Run, keys: list[str], source: str, options: TitleOptions, preferred: tuple[str, ...]) -> Iterator[Task]:
    graph = run.graph
    counts: dict[str, int] = {}
    for done, sweep in enumerate(batched(keys, _KEYS_PER_SWEEP)):
        blocks, credits = _blocks(run, sweep, source)
        for page, titles in _pages(blocks, credits):
            members = {member for block in page for person in block.persons for member in person}
            sketches = texts(graph, "sketch", titles)
            wanted, dois = _needs(page, sketches)
            if len(counts) > _REMEMBERED_COUNTS:
                counts.clear()
            counts.update(_tallies(graph, wanted - counts.keys()))
            yield Task(
                source,
                options,
                preferred,
                run.time,
                page,
                sketches,
                texts(graph, "authority_facts", members),
                {member: credits[member] for member in members if member in credits},
                bundles(graph, titles),
                findings(graph, (key for block in page for key in block.numbers)),
                papers(graph, dois.union(*(block.papers for block in page))),
                effective(graph, run.decided, title_records(graph, titles & run.decided.keys()).values()),
                {key: counts[key] for key in wanted},
            )
            run.progress("Judging names", done * _KEYS_PER_SWEEP + sweep.index(page[-1].key) + 1, len(keys))


def _blocks(run: Run, keys: list[str], source: str) -> tuple[list[Block], Credits]:
    """Those that have a bare name of this source, or a name to propose to one of its records."""
    graph = run.graph
    bearers: dict[str, list[str]] = {}
    wanted: set[str] = set()
    for key, title, bare in sorted(graph.each("clue_bearers", keys), key=tuple):
        bearers.setdefault(key, []).append(title)
        if bare and source_of(title) == source:
            wanted.add(key)
    others = bundles(graph, (title for key, titles in bearers.items() if key not in wanted for title in titles))
    lending = {title for title, bundle in others.items() if source in map(source_of, bundle.unnamed)}
    wanted.update(key for key, titles in bearers.items() if not lending.isdisjoint(titles))
    filed, watchers = by_clue(graph, "clue_filings", wanted), by_clue(graph, "clue_watchers", wanted)
    persons, citations = persons_of(graph, {each for some in filed.values() for each in some if not outside_key(each)})
    members = {member for person in persons.values() for member in person}
    blocks = [
        Block(
            key,
            bearers[key],
            sorted({persons[each] for each in filed.get(key, ()) if each in persons}),
            watchers.get(key, []),
            [each for each in map(outside_key, filed.get(key, ())) if each.startswith("doi:")],
        )
        for key in sorted(wanted)
    ]
    return blocks, credits_of(graph, run.store.settings.sources, citations, members)


def shown_titles(credits: Credits, member: str) -> list[str]:
    return sorted(credits.get(member, ()))[-MOST_TITLES:]


def _pages(blocks: list[Block], credits: Credits) -> Iterator[tuple[list[Block], set[str]]]:
    page: list[Block] = []
    titles: set[str] = set()
    for block in blocks:
        page.append(block)
        titles.update(block.titles, *(shown_titles(credits, member) for person in block.persons for member in person))
        if len(titles) >= _TITLES_PER_TASK or block is blocks[-1]:
            yield page, titles
            page, titles = [], set()


def _needs(page: list[Block], sketches: dict[str, str]) -> tuple[set[str], set[str]]:
    """The keys of the tallies that may be weighed, and the DOIs."""
    keys = {block.key for block in page if block.persons}
    weighed: set[str] = {TITLES, AUTHORITIES}
    dois: set[str] = set()
    held: Counter[str] = Counter()
    for sketch in map(_decode, sketches.values()):
        dois.update(sketch.dois)
        held.update(sketch.elements)
        bare = [each.name for key, each in zip(sketch.names, sketch.mentions, strict=False) if key in keys]
        if bare := [name for name in bare if not name.links]:
            weighed.update(sketch.elements)
            weighed.update(f"{half}{part}" for name in bare for half, part in zip("SF", name_parts(name), strict=True))
    # What no two titles share cannot be weighed, unless an authority record lists it.
    return {key for key in weighed if held.get(key) != 1 or key[0] in "ts"}, dois


def _tallies(graph: Graph, keys: set[str]) -> dict[str, int]:
    return dict.fromkeys(keys, 0) | {row[0]: row[1] for row in graph.each("tally", list(keys))}
