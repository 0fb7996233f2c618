"""The second step: gather title records into works and manifestations, by a search along their shared keys."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import msgspec

from ...cypher.bookkeeping import BUNDLE
from ...cypher.changes import Changes
from ...cypher.graph import LARGE_PAGE, PAGE, Graph, batched
from ...cypher.stored.records import texts
from ...cypher.tables import Row
from ...ontology.value import Value, to_json
from .run import Run, Stamps, TitlesState, by_clue

MOST_SIBLINGS = 200  # a larger manifestation is a fault of the keys, and proposes nothing


class Bundle(Value, frozen=True):
    """Works and manifestations go by the key of their first record. A record that is alone has neither."""

    work: str = ""
    manifestation: str = ""
    members: tuple[str, ...] = ()  # of the work, kept with its first record
    unnamed: tuple[str, ...] = ()  # the manifestation's records that name nobody
    named: int = 0  # and how many others it has


class _Keys(Value, frozen=True):
    """The part of a sketch that this step reads."""

    class Entry(Value, frozen=True):
        entry: str = ""

    works: tuple[str, ...] = ()
    manifestations: tuple[str, ...] = ()
    mentions: tuple[Entry, ...] = ()


decode_bundle = msgspec.json.Decoder(Bundle).decode
_decode_keys = msgspec.json.Decoder(_Keys).decode


def bundles(graph: Graph, keys: Iterable[str]) -> dict[str, Bundle]:
    return {key: decode_bundle(text) for key, text in texts(graph, "bundle", keys).items()}


def all_works(graph: Graph) -> Iterator[tuple[str, Bundle]]:
    """The records of every work that has several, work by work."""
    for page in batched(sorted(row[0] for row in graph.read("works")), PAGE // 2):
        heads = bundles(graph, page)
        members = [member for key in page for member in heads[key].members]
        found = bundles(graph, members)
        yield from ((member, found[member]) for member in members)


def bundle(run: Run, changes: Changes, state: TitlesState) -> None:
    graph = run.graph
    changed = sorted(row[0] for row in graph.read("sketches_since", after=state.bundled))
    stamps = Stamps(run, changes, state.round)
    # A work that has lost a record may fall apart, so the search starts from all that it had.
    former = {each.work for page in batched(changed, LARGE_PAGE) for each in bundles(graph, page).values() if each.work}
    starts = sorted({member for each in bundles(graph, former).values() for member in each.members}.union(changed))
    done: set[str] = set()
    for sweep in batched(starts, LARGE_PAGE // 4):
        reached = _reach(graph, [key for key in sweep if key not in done])
        before = bundles(graph, reached)
        rows: list[Row] = [
            (key, state.round, found.work, to_json(found))
            for key, found in _bundles(reached)
            if found.work or before.get(key, found).work
        ]
        changes.put(BUNDLE, rows)
        # In the first round every name is stamped already.
        stamps.titles(row[0] for row in rows if state.bundled)
        done.update(reached)
        run.progress("Gathering works", min(len(done), len(starts)), len(starts))
    stamps.put()


def _reach(graph: Graph, starts: list[str]) -> dict[str, _Keys]:
    reached: dict[str, _Keys] = {}
    asked: set[str] = set()
    while starts:
        for page in batched(starts, PAGE):
            found = texts(graph, "sketch", page)
            reached.update((key, _decode_keys(found[key]) if key in found else _Keys()) for key in page)
        clues = {clue for key in starts for clue in reached[key].works} - asked
        asked |= clues
        starts = list({key for keys in by_clue(graph, "clue_bearers", clues).values() for key in keys} - reached.keys())
    return reached


def _bundles(reached: dict[str, _Keys]) -> Iterator[tuple[str, Bundle]]:
    for work in components(reached, lambda key: reached[key].works):
        if len(work) == 1:
            yield work[0], Bundle()
            continue
        for siblings in components(work, lambda key: reached[key].manifestations):
            unnamed = [key for key in siblings if all(each.entry == "subject" for each in reached[key].mentions)]
            shown = tuple(unnamed) if len(unnamed) < len(siblings) <= MOST_SIBLINGS else ()
            for key in siblings:
                members = tuple(work) if key == work[0] else ()
                manifestation = siblings[0] if len(siblings) > 1 else ""
                yield key, Bundle(work[0], manifestation, members, shown, len(siblings) - len(shown) if shown else 0)


def components(items: Iterable[str], keys_of: Callable[[str], Sequence[str]]) -> Iterator[list[str]]:
    """The groups, each in order, of the items that are joined by shared keys."""
    everything = sorted(items)
    holders: dict[str, list[str]] = defaultdict(list)
    for item in everything:
        for key in keys_of(item):
            holders[key].append(item)
    seen: set[str] = set()
    for start in everything:
        if start in seen:
            continue
        group = [start]
        seen.add(start)
        for item in group:
            for key in keys_of(item):
                fresh = [other for other in dict.fromkeys(holders.pop(key, ())) if other not in seen]
                seen.update(fresh)
                group += fresh
        yield sorted(group)
