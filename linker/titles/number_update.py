"""The third step: work out again whose each ORCID and ISNI is, where a change touches it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from ...cypher.bookkeeping import NUMBER, WATCHES
from ...cypher.changes import Changes
from ...cypher.graph import LARGE_PAGE, batched
from ...cypher.stored.outside import researchers
from ...cypher.stored.records import authorities, title_records
from ...ontology.outside import Researcher
from ...ontology.records import Mention, TitleRecord, source_of
from ...ontology.references import cited
from ...ontology.value import to_json
from ..core.citations import Citations
from .decisions import Decided, effective, last_word
from .index_update import outside_key
from .names import AGREEING, NAME, best_agreement, filing_keys
from .number_owners import Case, NameField, find_owner, watched
from .persons import persons_of
from .run import Run, Stamps, TitlesState, by_clue
from .sketches import SCHEMES, Sketch, numbers, sketches, work_clues
from .stored_numbers import Finding, findings
from .works import work_keys

MOST_NAMESAKES = 500  # under a name with more, only a linked field tells whose an ORCID is
_NUMBERS_PER_SWEEP = 5_000


def number(run: Run, changes: Changes, state: TitlesState) -> None:
    graph = run.graph
    stale = {row[0] for each in SCHEMES for row in graph.read("clues_since", after=state.numbered, prefix=f"{each}:")}
    if state.numbered:
        for sweep in batched(graph.read("clues_since", after=state.numbered, prefix=NAME), LARGE_PAGE):
            stale.update(row[1] for row in graph.each("clue_watchers", [row[0] for row in sweep]))
    stamps = Stamps(run, changes, state.round)
    for done, keys in enumerate(batched(sorted(stale), _NUMBERS_PER_SWEEP)):
        before = findings(graph, keys)
        for case in _cases(run, keys):
            old = before.get(case.key, Finding(case.key))
            new = _with_old_dates(find_owner(case, run.time), old)
            if new == old:
                continue
            changes.put(NUMBER, [(new.key, bool(new.found), len(new.draft.records) if new.draft else 0, to_json(new))])
            if new.watched != old.watched:
                changes.cut_from(WATCHES, [new.key] if old.watched else [])
                changes.put(WATCHES, ((new.key, clue) for clue in new.watched))
            stamps.clues(holding.name_key for holding in (*new.holdings, *old.holdings))
        run.progress("Standard numbers", done * _NUMBERS_PER_SWEEP + len(keys), len(stale))
    stamps.put()


def _with_old_dates(new: Finding, old: Finding) -> Finding:
    dates = {each.authority: each.date for each in old.found}
    return replace(new, found=tuple(replace(each, date=dates.get(each.authority, each.date)) for each in new.found))


def _cases(run: Run, keys: list[str]) -> Iterator[Case]:
    graph = run.graph
    profiles = researchers(graph, keys)
    claims = {key: _claim_clues(profile) for key, profile in profiles.items()}
    bearers = by_clue(graph, "clue_bearers", set(keys).union(*claims.values()))
    titles = sketches(graph, (title for some in bearers.values() for title in some))
    places = _places(titles)
    for key, clues in claims.items():
        for title in {title for clue in clues for title in bearers.get(clue, ())}:
            for position in _claimed(profiles[key], titles[title]):
                places[key].setdefault((title, position), True)
    linked = _linked(run, {place for some in places.values() for place in some}, titles)
    cases = [Case(key, profiles.get(key), _fields(places[key], titles, linked), (), (), (), {}, {}) for key in keys]
    filed = by_clue(graph, "clue_filings", (clue for case in cases for clue in watched(case)))
    everyone = {each for some in filed.values() for each in some}
    persons, _ = persons_of(graph, (each for each in everyone if not outside_key(each)))
    records = authorities(graph, (member for members in persons.values() for member in members))
    others = researchers(graph, (key for key in map(outside_key, everyone) if key.startswith("orcid:")))
    crowded = {clue: set(some) for clue, some in filed.items() if len(some) > MOST_NAMESAKES}
    for case in cases:
        # Under an initial, all namesakes gather; they matter only where a field writes the name so.
        written = {field.sketch.names[field.position] for field in case.fields}
        clues = [clue for clue in watched(case) if clue != case.key and (clue in written or clue[-1] != ".")]
        crowds = [crowded[clue] for clue in clues if clue in crowded]
        cited_here = {field.linked for field in case.fields if any(field.linked in crowd for crowd in crowds)}
        near = sorted(cited_here.union(*(filed.get(clue, ()) for clue in clues if clue not in crowded)))
        yield Case(
            case.key,
            case.researcher,
            case.fields,
            [each for each in filed.get(case.key, ()) if each in persons],
            [each for each in near if each in persons],
            [others[key] for key in map(outside_key, near) if key in others and key != case.key],
            persons,
            records,
            bool(crowds),
        )


def _places(titles: Mapping[str, Sketch]) -> dict[str, dict[tuple[str, int], bool]]:
    """For each number, the fields that give it. None of them is only claimed."""
    places: dict[str, dict[tuple[str, int], bool]] = defaultdict(dict)
    for title, sketch in titles.items():
        for position, mention in enumerate(sketch.mentions):
            for key in numbers(mention.identifiers):
                places[key][title, position] = False
    return places


def _fields(
    places: Mapping[tuple[str, int], bool], titles: Mapping[str, Sketch], linked: Mapping[tuple[str, int], str]
) -> list[NameField]:
    return [NameField(*at, titles[at[0]], claimed, linked.get(at, "")) for at, claimed in sorted(places.items())]


def _claim_clues(researcher: Researcher) -> set[str]:
    mentions = tuple(map(Mention, researcher.names))
    found: set[str] = set()
    for work in researcher.works if mentions else ():
        found.update(f"doi:{doi}"[:300] for doi in work.dois)
        found.update(work_clues(work_keys(TitleRecord("", "", (work.title,), mentions=mentions, isbns=work.isbns))))
    return found


def _claimed(researcher: Researcher, sketch: Sketch) -> Sequence[int]:
    """The field that names the claimant. One name may stand twice in two roles; two persons are too many."""
    keys = filing_keys(researcher.names)
    fitting = [
        position
        for position, (key, mention) in enumerate(zip(sketch.names, sketch.mentions, strict=True))
        if key in keys
        and mention.entry != "subject"
        and all(each.value == researcher.orcid for each in mention.identifiers if each.scheme == "orcid")
        and best_agreement(mention, researcher.names)[0].closeness >= AGREEING
    ]
    named = [sketch.mentions[position] for position in fitting]
    one_person = len({each.name.plain for each in named}) == 1 and len({each.roles for each in named}) == len(named)
    return fitting if one_person else ()


def _linked(run: Run, places: set[tuple[str, int]], titles: Mapping[str, Sketch]) -> dict[tuple[str, int], str]:
    """The authority that a person has linked each field to. A machine's link proves nothing."""
    sources = run.store.settings.sources
    references = {
        (title, position): cited(source_of(title), mention)
        for title, position in places
        if not (mention := titles[title].mentions[position]).machine_process
        and (mention.name.links or sources.get(source_of(title)).unique_headings)
    }
    citations = Citations(run.graph, references=(reference for some in references.values() for reference in some))
    linked = {place: next(filter(None, map(citations.resolve, some)), "") for place, some in references.items()}
    decided: Decided = effective(run.graph, run.decided, title_records(run.graph, titles.keys() & run.decided).values())
    for title, position in (place for place in places if place[0] in decided):
        settling, excluded = last_word(decided[title], position, titles[title].mentions[position].name)
        if settling and settling.ruling == "same":
            linked[title, position] = settling.authority
        elif linked.get((title, position)) in excluded:
            del linked[title, position]
    return linked
