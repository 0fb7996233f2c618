"""The second step: group title records that share work keys into works and manifestations."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import msgspec

from ...cypher.bookkeeping import WORK_MEMBERSHIP
from ...cypher.changes import Changes
from ...cypher.graph import LARGE_PAGE, PAGE, Graph, batched
from ...cypher.stored.records import texts
from ...cypher.tables import Row
from ...ontology.value import Value, to_json
from .run import ChangedKeys, TitleRun, TitlesState, by_match_key

MOST_SIBLINGS = 200  # a larger manifestation comes from faulty keys, so no names are proposed from it


class WorkMembership(Value, frozen=True):
    """The work and the manifestation of one title record.

    Each is identified by the key of its first record, and is empty if it has no other record.
    """

    work: str = ""
    manifestation: str = ""
    members: tuple[str, ...] = ()  # the work's records; stored only with the first of them
    unnamed: tuple[str, ...] = ()  # the manifestation's records that name nobody
    named: int = 0  # how many other records the manifestation has


class _Keys(Value, frozen=True):
    """The part of `TitleFeatures` that this step reads."""

    class Entry(Value, frozen=True):
        entry: str = ""

    works: tuple[str, ...] = ()
    manifestations: tuple[str, ...] = ()
    mentions: tuple[Entry, ...] = ()


decode_membership = msgspec.json.Decoder(WorkMembership).decode
_decode_keys = msgspec.json.Decoder(_Keys).decode


def memberships(graph: Graph, keys: Iterable[str]) -> dict[str, WorkMembership]:
    return {key: decode_membership(text) for key, text in texts(graph, "work_membership", keys).items()}


def all_works(graph: Graph) -> Iterator[tuple[str, WorkMembership]]:
    """The records of every work that has several, work by work."""
    for page in batched(sorted(row[0] for row in graph.read("works")), PAGE // 2):
        heads = memberships(graph, page)
        members = [member for key in page for member in heads[key].members]
        found = memberships(graph, members)
        yield from ((member, found[member]) for member in members)


def group_works(run: TitleRun, changes: Changes, state: TitlesState) -> None:
    """Group again the works of the title records that have changed, and mark the name keys that this affects."""
    graph = run.graph
    changed = sorted(row[0] for row in graph.read("title_features_since", after=state.bundled))
    changed_keys = ChangedKeys(run, changes, state.round)
    # A work that has lost a record may fall apart, so the search starts from all its former records.
    former = {
        each.work for page in batched(changed, LARGE_PAGE) for each in memberships(graph, page).values() if each.work
    }
    starts = sorted({member for each in memberships(graph, former).values() for member in each.members}.union(changed))
    done: set[str] = set()
    for batch in batched(starts, LARGE_PAGE // 4):
        reached = _reach(graph, [key for key in batch if key not in done])
        before = memberships(graph, reached)
        rows: list[Row] = [
            (key, state.round, found.work, to_json(found))
            for key, found in _memberships(reached)
            if found.work or before.get(key, found).work
        ]
        changes.put(WORK_MEMBERSHIP, rows)
        # In the first round every name key is marked already.
        changed_keys.add_titles(row[0] for row in rows if state.bundled)
        done.update(reached)
        run.progress("Gathering works", min(len(done), len(starts)), len(starts))
    changed_keys.put()


def _reach(graph: Graph, starts: list[str]) -> dict[str, _Keys]:
    """These title records and all that a chain of shared work keys leads to."""
    reached: dict[str, _Keys] = {}
    asked: set[str] = set()
    while starts:
        for page in batched(starts, PAGE):
            found = texts(graph, "title_features", page)
            reached.update((key, _decode_keys(found[key]) if key in found else _Keys()) for key in page)
        match_keys = {match_key for key in starts for match_key in reached[key].works} - asked
        asked |= match_keys
        starts = list(
            {key for keys in by_match_key(graph, "match_key_titles", match_keys).values() for key in keys}
            - reached.keys()
        )
    return reached


def _memberships(reached: dict[str, _Keys]) -> Iterator[tuple[str, WorkMembership]]:
    for work in components(reached, lambda key: reached[key].works):
        if len(work) == 1:
            yield work[0], WorkMembership()
            continue
        for siblings in components(work, lambda key: reached[key].manifestations):
            unnamed = [key for key in siblings if all(each.entry == "subject" for each in reached[key].mentions)]
            shown = tuple(unnamed) if len(unnamed) < len(siblings) <= MOST_SIBLINGS else ()
            for key in siblings:
                members = tuple(work) if key == work[0] else ()
                manifestation = siblings[0] if len(siblings) > 1 else ""
                yield (
                    key,
                    WorkMembership(work[0], manifestation, members, shown, len(siblings) - len(shown) if shown else 0),
                )


def components(items: Iterable[str], keys_of: Callable[[str], Sequence[str]]) -> Iterator[list[str]]:
    """The connected components of items that share keys, each sorted."""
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
