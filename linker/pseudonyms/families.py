"""Read families from the graph: authority records related as identities, with their titles and their namesakes."""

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
from ..titles.decisions import Decided, final_decision, resolved_decisions
from ..titles.work_groups import components
from .family_results import Family
from .persons import SeeAlsoStep
from .rulings import FieldPosition
from .tracings import SeeAlso, converse, see_alsos_of

# A name with more namesakes than this is not checked against them: one would fit any title by chance.
MOST_NAMESAKES = 50
_FAMILIES_PER_BATCH = 1_000


def loaded_since(graph: Graph, after: int, having: str = "") -> Iterator[Authority]:
    """The live authorities written after a serial. With `having`, only those with that attribute are decoded."""
    for rows in record_keys(graph, "authority", after):
        for page in batched((row[0] for row in rows if row[1]), PAGE):
            for _, text in sorted(texts(graph, "authority_facts", page).items()):
                if (not having or f'"{having}"' in text) and isinstance(found := decode_authority(text), Authority):
                    yield found


def current_authorities(graph: Graph, keys: Iterable[str]) -> tuple[dict[str, Authority], Citations]:
    """Those of these authorities that are neither deleted nor merged, and the `Citations` that told so."""
    found = {key: each for key, each in authorities(graph, keys).items() if isinstance(each, Authority)}
    citations = Citations(graph, records=found)
    return {key: each for key, each in found.items() if citations.is_current(key)}, citations


def namesake_keys(record: Authority) -> list[str]:
    """The name keys under which to look for this record's namesakes."""
    return [
        key for key, seeks in name_keys(record).items() if seeks and key.startswith(("name:", "initial:", "single:"))
    ]


class RelatedRecords:
    """The given authority records, and all that see-also tracings lead to or come from.

    `tracers` gives, for a number or heading, the records that trace it and are not yet in the stored dependency index.
    """

    def __init__(self, graph: Graph, sources: Sources, keys: Iterable[str], tracers: Mapping[str, set[str]]) -> None:
        self._graph, self._sources = graph, sources
        self.asked: set[str] = set()
        self.records: dict[str, Authority] = {}
        self._steps: dict[str, list[SeeAlsoStep[str]]] = defaultdict(list)
        wanted = set(keys)
        while wanted:
            self.asked |= wanted
            records, citations = current_authorities(graph, wanted)
            self.records |= records
            for key, see_alsos in see_alsos_of(graph, sources, records.values()).items():
                self._steps[key] = [
                    SeeAlsoStep(records[key], see_also, see_also.target.key if see_also.target else None)
                    for see_also in see_alsos
                ]
            references = {reference for known in citations.references_of.values() for reference in known}
            wanted = {step.end for key in records for step in self._steps.get(key, ()) if step.end}
            wanted.update(
                *dependents(graph, "tracers", references).values(), *(tracers.get(each, ()) for each in references)
            )
            wanted -= self.asked
        self._add_reverse_steps()

    def _add_reverse_steps(self) -> None:
        """Add the reverse of each tracing that only one record states, as when a new record traces an older one."""
        for key, steps in sorted(self._steps.items()):
            for tracer, see_also, end in list(steps):
                if end and see_also.target and all(step.end != key for step in self._steps[end]):
                    back = SeeAlso(tracer.heading, converse(see_also.relation, tracer), tracer, see_also.uncoded)
                    self._steps[end].append(SeeAlsoStep(see_also.target, back, key))

    def families(self, decided: Decided, time: str) -> Iterator[Family]:
        """Each group of records that tracings connect, with all that is needed to judge its titles."""
        ends = {key: [key, *(step.end for step in steps if step.end)] for key, steps in self._steps.items() if steps}
        unlinked = _unlinked_holders(self._graph, {name for key in ends for name in namesake_keys(self.records[key])})
        for groups in batched(components(ends, ends.__getitem__), _FAMILIES_PER_BATCH):
            members = [key for group in groups for key in group]
            bearers = self._bearers(members, unlinked)
            records, citations = current_authorities(self._graph, set(members).union(*bearers.values()))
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
        """For each record, the records of the same source that share one of its names."""
        names = {key: namesake_keys(self.records[key]) for key in keys}
        holders: dict[str, set[str]] = {name: set(unlinked.get(name, ())) for some in names.values() for name in some}
        for name, holder, _ in self._graph.each("name_key_holders", list(holders)):
            holders[name].add(holder)
        found: dict[str, set[str]] = {}
        for key, some in names.items():
            crowds = ({each for each in holders[name] if source_of(each) == source_of(key)} for name in some)
            found[key] = set[str]().union(*(crowd for crowd in crowds if len(crowd) <= MOST_NAMESAKES))
        return found


def _unlinked_holders(graph: Graph, names: set[str]) -> dict[str, set[str]]:
    """The records with these name keys that were loaded after the last `link`. The graph lacks their keys."""
    found: dict[str, set[str]] = defaultdict(set)
    for record in loaded_since(graph, read_state(graph, LinkState).serial) if names else ():
        for name in names.intersection(name_keys(record)):
            found[name].add(record.key)
    return found


def titles_with_parents(graph: Graph, keys: Iterable[str]) -> dict[str, TitleRecord]:
    """These title records, and the records of the multi-part works that they are volumes of."""
    titles = title_records(graph, keys)
    parents = {each.parent for each in titles.values() if each.parent} - titles.keys()
    return titles | title_records(graph, parents) if parents else titles


def _decisions(graph: Graph, decided: Decided, titles: Mapping[str, TitleRecord]) -> dict[FieldPosition, str]:
    records = [titles[key] for key in titles if key in decided]
    found: dict[FieldPosition, str] = {}
    for title, decisions in resolved_decisions(graph, decided, records).items() if records else ():
        for each in decisions:
            final, _ = final_decision(decisions, each.position, each.name)
            if final and final.ruling == "same":
                found[title, each.position] = final.authority
    return found
