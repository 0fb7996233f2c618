"""Resolve see-also tracings to the records of a person's other identities.

Only a tracing ever relates two identities.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...cypher.graph import Graph
from ...cypher.stored.records import authorities
from ...ontology.naco import naco
from ...ontology.records import Authority, Name, Relation, Span
from ...ontology.references import LONGEST_KEY, ReferenceClaim, heading_reference, undated_reference
from ...ontology.sources import Sources
from ..core.citations import Citations

IDENTITIES = (Relation.SHARED_PSEUDONYM, Relation.REAL_NAME, Relation.PSEUDONYM, Relation.OTHER_IDENTITY)


class SeeAlso(NamedTuple):
    """A see-also tracing that leads to another identity. `relation` is what `name` is to the record that traces it."""

    name: Name
    relation: Relation
    target: Authority | None  # None where no loaded record is known to be meant
    uncoded: bool = False  # neither record says what the relation is


def tracings(authority: Authority) -> list[Name]:
    """The tracings that may lead to another identity.

    One without a relation code does only if its target points back.
    """
    return [name for name in authority.related if name.relation in IDENTITIES or not name.relation]


def is_shared(authority: Authority) -> bool:
    """Whether the record is that of a pseudonym shared by several persons."""
    return authority.identity == "shared pseudonym"


def lives_differ(one: Authority, other: Authority) -> bool:
    """Whether the years of birth, or of death, are more than a year apart."""
    return _apart(one.dates.born, other.dates.born) or _apart(one.dates.died, other.dates.died)


def _apart(one: Span | None, other: Span | None) -> bool:
    return bool(one and other) and any(
        a and b and a.latest is not None and b.earliest is not None and a.latest + 1 < b.earliest
        for a, b in ((one, other), (other, one))
    )


def see_alsos_of(graph: Graph, sources: Sources, records: Iterable[Authority]) -> dict[str, list[SeeAlso]]:
    """The tracings to other identities, by the key of each record that has any.

    Records without tracings cost no query.
    """
    tracing = [record for record in records if tracings(record)]
    if not tracing:
        return {}
    lookup = _Lookup(graph, tracing)
    found = {
        record.key: [see_also for name in tracings(record) if (see_also := _see_also(lookup, sources, record, name))]
        for record in tracing
    }
    return {key: see_alsos for key, see_alsos in found.items() if see_alsos}


def relations_of(graph: Graph, sources: Sources, records: Sequence[Authority]) -> list[tuple[str, str, str]]:
    """For each tracing that leads from one current record to another: both keys, and what the second is to the first.

    A name that is no other identity, such as a relative's, counts only where the tracing gives its number.
    """
    links = {link[:LONGEST_KEY] for record in records for name in record.related for link in name.links}
    citations = Citations(graph, records=[record.key for record in records], references=links)
    current = [record for record in records if citations.is_current(record.key)]
    see_alsos = see_alsos_of(graph, sources, current)
    found: dict[tuple[str, str], Relation] = {}
    for record in current:
        for see_also in see_alsos.get(record.key, ()):
            if see_also.target:
                found.setdefault((record.key, see_also.target.key), see_also.relation)
        for name in record.related:
            if target := next(filter(None, (citations.resolve(link[:LONGEST_KEY]) for link in name.links)), None):
                found.setdefault((record.key, target), name.relation)
    return [(start, end, relation.value or "see also") for (start, end), relation in found.items() if start != end]


def references_traced(record: Authority, name: Name) -> list[str]:
    """The keys by which to look up a tracing's target: its numbers, its heading, and its heading without dates.

    The last is needed because a tracing often drops the dates, or has older ones.
    """
    headings = heading_reference(record.source, name), undated_reference(record.source, name)
    return [*(link[:LONGEST_KEY] for link in name.links), *headings]


class _Lookup:
    def __init__(self, graph: Graph, records: list[Authority]) -> None:
        references = {
            reference for each in records for name in tracings(each) for reference in references_traced(each, name)
        }
        self._citations = citations = Citations(graph, records=[each.key for each in records], references=references)
        self._headed: dict[str, list[str]] = defaultdict(list)
        for key, claims in sorted(citations.references_of.items()):
            for reference, claim in claims.items():
                if (
                    claim in (ReferenceClaim.HEADING, ReferenceClaim.UNDATED)
                    and reference in references
                    and citations.is_current(key)
                ):
                    self._headed[reference].append(key)
        wanted = set(filter(None, map(citations.resolve, references))).union(*self._headed.values())
        self._records = {key: each for key, each in authorities(graph, wanted).items() if isinstance(each, Authority)}

    def numbered(self, name: Name) -> Authority | None:
        keys = (self._citations.resolve(link[:LONGEST_KEY]) for link in name.links)
        return next((self._records[key] for key in keys if key in self._records), None)

    def headed(self, reference: str, beside: Authority) -> list[Authority]:
        return [self._records[key] for key in self._headed.get(reference, ()) if key != beside.key]

    def answer(self, target: Authority, record: Authority) -> Name | None:
        """The tracing by which the target points back."""
        for name in target.related:
            if any(self._citations.resolve(link[:LONGEST_KEY]) == record.key for link in name.links):
                return name
        heading = record.heading
        for name in target.related:
            if not name.links and naco(name.plain) == naco(heading.plain) and _dates_agree(name, heading):
                return name
        return None


def _dates_agree(tracing: Name, heading: Name) -> bool:
    """Whether the years of one are among those of the other. Either may lack its dates, or the year of death."""
    years = [set(re.findall(r"\d{3,4}", each.dates)) for each in (tracing, heading)]
    return years[0] <= years[1] or years[1] <= years[0]


def _see_also(lookup: _Lookup, sources: Sources, record: Authority, name: Name) -> SeeAlso | None:
    target = lookup.numbered(name) or _by_heading(lookup, sources, record, name)
    if target is None:
        return SeeAlso(name, name.relation, None) if name.relation else None
    if target.key == record.key:
        return None
    answer = lookup.answer(target, record)
    back = answer.relation if answer else None
    uncoded = not name.relation and back is Relation.UNSTATED
    if is_shared(record) != is_shared(target) and (name.relation or uncoded or back in IDENTITIES):
        return SeeAlso(name, Relation.SHARED_PSEUDONYM if is_shared(target) else Relation.REAL_NAME, target)
    if name.relation not in (Relation.UNSTATED, Relation.OTHER_IDENTITY):
        return SeeAlso(name, name.relation, target)
    if back in IDENTITIES or name.relation:
        return SeeAlso(name, converse(back, target), target)
    return (
        SeeAlso(name, Relation.OTHER_IDENTITY, target, uncoded=True)
        if uncoded and not lives_differ(record, target)
        else None
    )


def converse(relation: Relation | None, tracer: Authority) -> Relation:
    """The reverse of a relation: what `tracer` is to the record that it traces with `relation`."""
    if is_shared(tracer):
        return Relation.SHARED_PSEUDONYM
    if relation is Relation.REAL_NAME:
        return Relation.PSEUDONYM
    if relation is Relation.SHARED_PSEUDONYM or (relation is Relation.PSEUDONYM and not tracer.identity):
        return Relation.REAL_NAME
    return Relation.OTHER_IDENTITY


def _by_heading(lookup: _Lookup, sources: Sources, record: Authority, name: Name) -> Authority | None:
    """The target of a tracing, by its heading: the one record with that heading that points back.

    A record that does not point back is accepted only if the heading can mean no other.
    """
    exact, undated = (lookup.headed(reference, record) for reference in references_traced(record, name)[-2:])
    for namesakes in exact, [each for each in undated if _dates_agree(name, each.heading)]:
        if answering := [each for each in namesakes if lookup.answer(each, record)]:
            return answering[0] if len(answering) == 1 else None
    if len(exact) != 1 or name.links or exact[0].undifferentiated or lives_differ(record, exact[0]):
        return None
    return exact[0] if name.dates or sources.get(record.source).unique_headings else None
