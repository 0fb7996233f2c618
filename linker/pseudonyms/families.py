"""Gather from the graph what it takes to judge the titles of related records."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from ...cypher.graph import PAGE, Graph, batched
from ...cypher.state import read_state
from ...cypher.stored.clusters import placements
from ...cypher.stored.dependencies import dependents
from ...cypher.stored.records import authorities, decode_authority, record_keys, texts, title_records
from ...ontology.records import Authority, TitleRecord, source_of
from ...ontology.sources import Sources
from ..core.citations import Citations
from ..core.credits import Credits, credits_of
from ..core.run import LinkState
from ..kinds.person.neighbours import name_keys
from ..titles.decisions import Decided, effective, last_word
from ..titles.work_groups import components
from .family_results import Family
from .persons import Step
from .rulings import Where
from .tracings import Tie, converse, ties_of

# Under a commoner name than this, some namesake would fit any title by chance.
MOST_NAMESAKES = 50
_FAMILIES_PER_SWEEP = 1_000


def loaded_since(graph: Graph, after: int, having: str = "") -> Iterator[Authority]:
    """The live authorities written after a serial. With `having`, only those with that attribute are decoded."""
    for rows in record_keys(graph, "authority", after):
        for page in batched((row[0] for row in rows if row[1]), PAGE):
            for _, text in sorted(texts(graph, "authority_facts", page).items()):
                if (not having or f'"{having}"' in text) and isinstance(found := decode_authority(text), Authority):
                    yield found


def current(graph: Graph, keys: Iterable[str]) -> tuple[dict[str, Authority], Citations]:
    found = {key: each for key, each in authorities(graph, keys).items() if isinstance(each, Authority)}
    citations = Citations(graph, records=found)
    return {key: each for key, each in found.items() if citations.is_current(key)}, citations


def seeking_keys(record: Authority) -> list[str]:
    return [
        key for key, seeks in name_keys(record).items() if seeks and key.startswith(("name:", "initial:", "single:"))
    ]


class Kindred:
    """The given records, and all that tracings lead to or from. `tracers` are those that the graph lacks as yet."""

    def __init__(self, graph: Graph, sources: Sources, keys: Iterable[str], tracers: Mapping[str, set[str]]) -> None:
        self._graph, self._sources = graph, sources
        self.asked: set[str] = set()
        self.records: dict[str, Authority] = {}
        self._steps: dict[str, list[Step[str]]] = defaultdict(list)
        wanted = set(keys)
        while wanted:
            self.asked |= wanted
            records, citations = current(graph, wanted)
            self.records |= records
            for key, ties in ties_of(graph, sources, records.values()).items():
                self._steps[key] = [Step(records[key], tie, tie.target.key if tie.target else None) for tie in ties]
            references = {reference for known in citations.references_of.values() for reference in known}
            wanted = {step.end for key in records for step in self._steps.get(key, ()) if step.end}
            wanted.update(
                *dependents(graph, "tracers", references).values(), *(tracers.get(each, ()) for each in references)
            )
            wanted -= self.asked
        self._answer()

    def _answer(self) -> None:
        """A relation that only the new record states holds for the old one too."""
        for key, steps in sorted(self._steps.items()):
            for tracer, tie, end in list(steps):
                if end and tie.target and all(step.end != key for step in self._steps[end]):
                    back = Tie(tracer.heading, converse(tie.relation, tracer), tracer, tie.bare)
                    self._steps[end].append(Step(tie.target, back, key))

    def families(self, decided: Decided, time: str) -> Iterator[Family]:
        ends = {key: [key, *(step.end for step in steps if step.end)] for key, steps in self._steps.items() if steps}
        unlinked = _unlinked_holders(self._graph, {name for key in ends for name in seeking_keys(self.records[key])})
        for groups in batched(components(ends, ends.__getitem__), _FAMILIES_PER_SWEEP):
            members = [key for group in groups for key in group]
            bearers = self._bearers(members, unlinked)
            records, citations = current(self._graph, set(members).union(*bearers.values()))
            placed = placements(self._graph, records)
            credits = credits_of(self._graph, self._sources, citations, records)
            for group in groups:
                # A duplicate that a cataloguer has joined to one of the identities is not another person.
                same = {placed[key] for key in group if key in placed}
                others = {other for key in group for other in bearers[key] if placed.get(other) not in same}
                namesakes = {key: records[key] for key in others.difference(group) if key in records}
                own: Credits = {key: credits[key] for key in (*group, *namesakes) if key in credits}
                titles = titles_with_parents(self._graph, (title for each in own.values() for title in each))
                steps = {key: self._steps[key] for key in group}
                decisions = _decisions(self._graph, decided, titles)
                yield Family({key: records[key] for key in group}, steps, namesakes, own, titles, decisions, time)

    def _bearers(self, keys: list[str], unlinked: Mapping[str, set[str]]) -> dict[str, set[str]]:
        """For each record, those of its file that share one of its names."""
        names = {key: seeking_keys(self.records[key]) for key in keys}
        holders: dict[str, set[str]] = {name: set(unlinked.get(name, ())) for some in names.values() for name in some}
        for name, holder, _ in self._graph.each("name_key_holders", list(holders)):
            holders[name].add(holder)
        found: dict[str, set[str]] = {}
        for key, some in names.items():
            crowds = ({each for each in holders[name] if source_of(each) == source_of(key)} for name in some)
            found[key] = set[str]().union(*(crowd for crowd in crowds if len(crowd) <= MOST_NAMESAKES))
        return found


def _unlinked_holders(graph: Graph, names: set[str]) -> dict[str, set[str]]:
    """The graph has name keys only for the records that `link` has seen."""
    found: dict[str, set[str]] = defaultdict(set)
    for record in loaded_since(graph, read_state(graph, LinkState).serial) if names else ():
        for name in names.intersection(name_keys(record)):
            found[name].add(record.key)
    return found


def titles_with_parents(graph: Graph, keys: Iterable[str]) -> dict[str, TitleRecord]:
    titles = title_records(graph, keys)
    parents = {each.parent for each in titles.values() if each.parent} - titles.keys()
    return titles | title_records(graph, parents) if parents else titles


def _decisions(graph: Graph, decided: Decided, titles: Mapping[str, TitleRecord]) -> dict[Where, str]:
    records = [titles[key] for key in titles if key in decided]
    found: dict[Where, str] = {}
    for title, decisions in effective(graph, decided, records).items() if records else ():
        for each in decisions:
            settling, _ = last_word(decisions, each.position, each.name)
            if settling and settling.ruling == "same":
                found[title, each.position] = settling.authority
    return found
