"""Group name fields into blocks by name key, and read from the graph all that a worker needs to judge them."""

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
from .decisions import Decided, resolved_decisions
from .features import AUTHORITIES, TITLES
from .index_update import outside_key
from .names import name_parts
from .persons import Members, persons_of
from .profiles import MOST_TITLES
from .run import TitleOptions, TitleRun, by_match_key
from .stored_numbers import NumberOwnership, ownerships
from .work_groups import WorkMembership, memberships

_KEYS_PER_BATCH = LARGE_PAGE // 4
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
class TitleTask:
    """Several blocks with all their data, so that a worker can judge them without the graph."""

    source: str
    options: TitleOptions
    preferred: tuple[str, ...]
    time: str
    blocks: list[Block]
    title_features: dict[str, str]  # stored JSON
    authorities: dict[str, str]
    credits: Credits
    memberships: dict[str, WorkMembership]
    ownerships: dict[str, NumberOwnership]
    papers: dict[str, Paper]
    decided: Decided
    counts: dict[str, int]


class _Counted(Value, frozen=True):
    """The part of `TitleFeatures` that tells which value counts and papers a task needs."""

    elements: tuple[str, ...] = ()
    dois: tuple[str, ...] = ()
    mentions: tuple[Mention, ...] = ()
    names: tuple[str, ...] = ()


_decode = msgspec.json.Decoder(_Counted).decode


def tasks(
    run: TitleRun, keys: list[str], source: str, options: TitleOptions, preferred: tuple[str, ...]
) -> Iterator[TitleTask]:
    """The tasks that judge the fields of `source` under these name keys."""
    graph = run.graph
    counts: dict[str, int] = {}
    for done, batch in enumerate(batched(keys, _KEYS_PER_BATCH)):
        blocks, credits = _blocks(run, batch, source)
        for page, titles in _pages(blocks, credits):
            members = {member for block in page for person in block.persons for member in person}
            title_features = texts(graph, "title_features", titles)
            wanted, dois = _needs(page, title_features)
            if len(counts) > _REMEMBERED_COUNTS:
                counts.clear()
            counts.update(_value_counts(graph, wanted - counts.keys()))
            yield TitleTask(
                source,
                options,
                preferred,
                run.time,
                page,
                title_features,
                texts(graph, "authority_facts", members),
                {member: credits[member] for member in members if member in credits},
                memberships(graph, titles),
                ownerships(graph, (key for block in page for key in block.numbers)),
                papers(graph, dois.union(*(block.papers for block in page))),
                resolved_decisions(graph, run.decided, title_records(graph, titles & run.decided.keys()).values()),
                {key: counts[key] for key in wanted},
            )
            run.progress("Judging names", done * _KEYS_PER_BATCH + batch.index(page[-1].key) + 1, len(keys))


def _blocks(run: TitleRun, keys: list[str], source: str) -> tuple[list[Block], Credits]:
    """The blocks that have an unlinked name field of this source, or a name to propose to one of its records."""
    graph = run.graph
    titles_by_key: dict[str, list[str]] = {}
    wanted: set[str] = set()
    for key, title, unlinked in sorted(graph.each("match_key_titles", keys), key=tuple):
        titles_by_key.setdefault(key, []).append(title)
        if unlinked and source_of(title) == source:
            wanted.add(key)
    others = memberships(
        graph, (title for key, titles in titles_by_key.items() if key not in wanted for title in titles)
    )
    proposing = {title for title, membership in others.items() if source in map(source_of, membership.unnamed)}
    wanted.update(key for key, titles in titles_by_key.items() if not proposing.isdisjoint(titles))
    indexed, numbers_by_key = (
        by_match_key(graph, "match_key_entries", wanted),
        by_match_key(graph, "match_key_numbers", wanted),
    )
    persons, citations = persons_of(
        graph, {each for some in indexed.values() for each in some if not outside_key(each)}
    )
    members = {member for person in persons.values() for member in person}
    blocks = [
        Block(
            key,
            titles_by_key[key],
            sorted({persons[each] for each in indexed.get(key, ()) if each in persons}),
            numbers_by_key.get(key, []),
            [each for each in map(outside_key, indexed.get(key, ())) if each.startswith("doi:")],
        )
        for key in sorted(wanted)
    ]
    return blocks, credits_of(graph, run.store.settings.sources, citations, members)


def profile_titles(credits: Credits, member: str) -> list[str]:
    """The title records of an authority that go into its profile: at most `MOST_TITLES`."""
    return sorted(credits.get(member, ()))[-MOST_TITLES:]


def _pages(blocks: list[Block], credits: Credits) -> Iterator[tuple[list[Block], set[str]]]:
    page: list[Block] = []
    titles: set[str] = set()
    for block in blocks:
        page.append(block)
        titles.update(block.titles, *(profile_titles(credits, member) for person in block.persons for member in person))
        if len(titles) >= _TITLES_PER_TASK or block is blocks[-1]:
            yield page, titles
            page, titles = [], set()


def _needs(page: list[Block], title_features: dict[str, str]) -> tuple[set[str], set[str]]:
    """The keys of the value counts that judging these blocks may need, and the DOIs of their titles."""
    keys = {block.key for block in page if block.persons}
    weighed: set[str] = {TITLES, AUTHORITIES}
    dois: set[str] = set()
    held: Counter[str] = Counter()
    for features in map(_decode, title_features.values()):
        dois.update(features.dois)
        held.update(features.elements)
        unlinked = [each.name for key, each in zip(features.names, features.mentions, strict=False) if key in keys]
        if unlinked := [name for name in unlinked if not name.links]:
            weighed.update(features.elements)
            weighed.update(
                f"{half}{part}" for name in unlinked for half, part in zip("SF", name_parts(name), strict=True)
            )
    # A value that only one title has cannot match, unless it is a title (t) or subject (s), which authority records
    # list too.
    return {key for key in weighed if held.get(key) != 1 or key[0] in "ts"}, dois


def _value_counts(graph: Graph, keys: set[str]) -> dict[str, int]:
    return dict.fromkeys(keys, 0) | {row[0]: row[1] for row in graph.each("value_count", list(keys))}
