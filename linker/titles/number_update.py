"""The third step: find the owner of each ORCID and ISNI that a change affects."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from ...cypher.bookkeeping import DEPENDS_ON_KEY, NUMBER
from ...cypher.changes import Changes
from ...cypher.graph import LARGE_PAGE, batched
from ...cypher.stored.outside import researchers
from ...cypher.stored.records import authorities, title_records
from ...ontology.outside import Researcher
from ...ontology.records import Mention, TitleRecord, source_of
from ...ontology.references import cited
from ...ontology.value import to_json
from ..core.citations import Citations
from .decisions import Decided, final_decision, resolved_decisions
from .features import SCHEMES, TitleFeatures, numbers, title_features, work_match_keys
from .index_update import outside_key
from .names import AGREEING, NAME, best_agreement, index_keys
from .number_owners import CaseField, NumberCase, dependency_keys, find_owner
from .persons import persons_of
from .run import ChangedKeys, TitleRun, TitlesState, by_match_key
from .stored_numbers import NumberOwnership, ownerships
from .works import work_keys

MOST_NAMESAKES = 500  # with more authorities under a name, only a linked field can identify an ORCID's owner
_NUMBERS_PER_BATCH = 5_000


def update_numbers(run: TitleRun, changes: Changes, state: TitlesState) -> None:
    """Work out the affected numbers again, and mark the name keys of the fields whose result may change."""
    graph = run.graph
    stale = {
        row[0] for each in SCHEMES for row in graph.read("match_keys_since", after=state.numbered, prefix=f"{each}:")
    }
    if state.numbered:
        for batch in batched(graph.read("match_keys_since", after=state.numbered, prefix=NAME), LARGE_PAGE):
            stale.update(row[1] for row in graph.each("match_key_numbers", [row[0] for row in batch]))
    changed_keys = ChangedKeys(run, changes, state.round)
    for done, keys in enumerate(batched(sorted(stale), _NUMBERS_PER_BATCH)):
        before = ownerships(graph, keys)
        for case in _cases(run, keys):
            old = before.get(case.key, NumberOwnership(case.key))
            new = _with_old_dates(find_owner(case, run.time), old)
            if new == old:
                continue
            changes.put(NUMBER, [(new.key, bool(new.found), len(new.draft.records) if new.draft else 0, to_json(new))])
            if new.watched != old.watched:
                changes.cut_from(DEPENDS_ON_KEY, [new.key] if old.watched else [])
                changes.put(DEPENDS_ON_KEY, ((new.key, match_key) for match_key in new.watched))
            changed_keys.add(numbered_field.name_key for numbered_field in (*new.holdings, *old.holdings))
        run.progress("Standard numbers", done * _NUMBERS_PER_BATCH + len(keys), len(stale))
    changed_keys.put()


def _with_old_dates(new: NumberOwnership, old: NumberOwnership) -> NumberOwnership:
    dates = {each.authority: each.date for each in old.found}
    return replace(new, found=tuple(replace(each, date=dates.get(each.authority, each.date)) for each in new.found))


def _cases(run: TitleRun, keys: list[str]) -> Iterator[NumberCase]:
    graph = run.graph
    profiles = researchers(graph, keys)
    claims = {key: _claimed_keys(profile) for key, profile in profiles.items()}
    titles_by_key = by_match_key(graph, "match_key_titles", set(keys).union(*claims.values()))
    titles = title_features(graph, (title for some in titles_by_key.values() for title in some))
    places = _places(titles)
    for key, match_keys in claims.items():
        for title in {title for match_key in match_keys for title in titles_by_key.get(match_key, ())}:
            for position in _claimed(profiles[key], titles[title]):
                places[key].setdefault((title, position), True)
    linked = _linked(run, {place for some in places.values() for place in some}, titles)
    cases = [
        NumberCase(key, profiles.get(key), _fields(places[key], titles, linked), (), (), (), {}, {}) for key in keys
    ]
    indexed = by_match_key(
        graph, "match_key_entries", (match_key for case in cases for match_key in dependency_keys(case))
    )
    everyone = {each for some in indexed.values() for each in some}
    persons, _ = persons_of(graph, (each for each in everyone if not outside_key(each)))
    records = authorities(graph, (member for members in persons.values() for member in members))
    others = researchers(graph, (key for key in map(outside_key, everyone) if key.startswith("orcid:")))
    crowded = {match_key: set(some) for match_key, some in indexed.items() if len(some) > MOST_NAMESAKES}
    for case in cases:
        # A key with only an initial (it ends in ".") has very many authorities, so use it only if a field writes the
        # name that way.
        written = {field.features.names[field.position] for field in case.fields}
        match_keys = [
            match_key
            for match_key in dependency_keys(case)
            if match_key != case.key and (match_key in written or match_key[-1] != ".")
        ]
        crowds = [crowded[match_key] for match_key in match_keys if match_key in crowded]
        cited_here = {field.linked for field in case.fields if any(field.linked in crowd for crowd in crowds)}
        near = sorted(
            cited_here.union(*(indexed.get(match_key, ()) for match_key in match_keys if match_key not in crowded))
        )
        yield NumberCase(
            case.key,
            case.researcher,
            case.fields,
            [each for each in indexed.get(case.key, ()) if each in persons],
            [each for each in near if each in persons],
            [others[key] for key in map(outside_key, near) if key in others and key != case.key],
            persons,
            records,
            bool(crowds),
        )


def _places(titles: Mapping[str, TitleFeatures]) -> dict[str, dict[tuple[str, int], bool]]:
    """For each number, the fields that give it.

    The value tells whether a field is merely claimed, so here it is False.
    """
    places: dict[str, dict[tuple[str, int], bool]] = defaultdict(dict)
    for title, features in titles.items():
        for position, mention in enumerate(features.mentions):
            for key in numbers(mention.identifiers):
                places[key][title, position] = False
    return places


def _fields(
    places: Mapping[tuple[str, int], bool], titles: Mapping[str, TitleFeatures], linked: Mapping[tuple[str, int], str]
) -> list[CaseField]:
    return [CaseField(*at, titles[at[0]], claimed, linked.get(at, "")) for at, claimed in sorted(places.items())]


def _claimed_keys(researcher: Researcher) -> set[str]:
    """The match keys of the works that an ORCID record claims."""
    mentions = tuple(map(Mention, researcher.names))
    found: set[str] = set()
    for work in researcher.works if mentions else ():
        found.update(f"doi:{doi}"[:300] for doi in work.dois)
        found.update(
            work_match_keys(work_keys(TitleRecord("", "", (work.title,), mentions=mentions, isbns=work.isbns)))
        )
    return found


def _claimed(researcher: Researcher, features: TitleFeatures) -> Sequence[int]:
    """The positions of the fields that name the researcher in a claimed title.

    One name may occur twice in different roles. If two different persons fit, none is returned.
    """
    keys = index_keys(researcher.names)
    fitting = [
        position
        for position, (key, mention) in enumerate(zip(features.names, features.mentions, strict=True))
        if key in keys
        and mention.entry != "subject"
        and all(each.value == researcher.orcid for each in mention.identifiers if each.scheme == "orcid")
        and best_agreement(mention, researcher.names)[0].closeness >= AGREEING
    ]
    named = [features.mentions[position] for position in fitting]
    one_person = len({each.name.plain for each in named}) == 1 and len({each.roles for each in named}) == len(named)
    return fitting if one_person else ()


def _linked(
    run: TitleRun, places: set[tuple[str, int]], titles: Mapping[str, TitleFeatures]
) -> dict[tuple[str, int], str]:
    """The authority that a library or cataloguer has linked each field to. Links made by machine are not evidence."""
    sources = run.store.settings.sources
    references = {
        (title, position): cited(source_of(title), mention)
        for title, position in places
        if not (mention := titles[title].mentions[position]).machine_process
        and (mention.name.links or sources.get(source_of(title)).unique_headings)
    }
    citations = Citations(run.graph, references=(reference for some in references.values() for reference in some))
    linked = {place: next(filter(None, map(citations.resolve, some)), "") for place, some in references.items()}
    decided: Decided = resolved_decisions(
        run.graph, run.decided, title_records(run.graph, titles.keys() & run.decided).values()
    )
    for title, position in (place for place in places if place[0] in decided):
        final, excluded = final_decision(decided[title], position, titles[title].mentions[position].name)
        if final and final.ruling == "same":
            linked[title, position] = final.authority
        elif linked.get((title, position)) in excluded:
            del linked[title, position]
    return linked
