"""A cluster as a MARC 21 authority record, with a linking entry for each library as in Bennett et al. (2006)."""

import re
from collections.abc import Iterable, Iterator
from types import MappingProxyType

from ....ontology.clusters import Cluster
from ....ontology.dates import iso_date
from ....ontology.records import Identifier, LifeDates, Name, Relation, Span
from ....ontology.source_record import Field, SourceRecord
from ....ontology.sources import Sources
from ...web.uris import Uris
from ..persons import holders, life_dates, main_heading, standard_numbers
from ..relations import RelatedClusters, leads_to

Subfields = list[tuple[str, str]]

AGENCY = "Onomast"
_CONTROL_CODES = {Relation.EARLIER_NAME: "a", Relation.LATER_NAME: "b"}
_RELATIONSHIPS = {
    Relation.PSEUDONYM: "Pseudonym:",
    Relation.REAL_NAME: "Real identity:",
    Relation.SHARED_PSEUDONYM: "Shared pseudonym:",
    Relation.OTHER_IDENTITY: "Alternate identity:",
    Relation.FAMILY: "Family:",
}


def cluster_marc(cluster: Cluster, uris: Uris, placed: RelatedClusters = MappingProxyType({})) -> SourceRecord:
    """The cluster as a MARC record.

    A merged or withdrawn one is marked deleted, and names its successor if it has one.
    """
    fields = [
        Field("001", text=f"viaf{cluster.id}"),
        Field("003", text=AGENCY),
        Field("005", text=re.sub(r"\D", "", cluster.changed) + ".0"),
    ]
    own_uri = Field("024", "7 ", (("a", uris.person(cluster.id)), ("2", "uri")))
    agency = Field("040", "  ", (("a", AGENCY), ("c", AGENCY)))
    if not cluster.members:
        note = [("i", "Replaced by"), ("0", uris.person(cluster.successor))] if cluster.successor else []
        gone = Field("682", "  ", tuple(note or [("i", "Withdrawn: it has no live record.")]))
        fields += [fixed_field(cluster.created, traced=False), own_uri, agency, gone]
        return SourceRecord("marc", tuple(fields), leader("x" if cluster.successor else "d"))
    heading = main_heading(cluster)
    headings = {member.authority.heading.text for member in cluster.members}
    variants = distinct(holders(cluster, lambda authority: authority.variants), headings)
    related = distinct(holders(cluster, lambda authority: authority.related))
    shared = any(member.authority.undifferentiated for member in cluster.members)
    fields += [fixed_field(cluster.created, traced=bool(variants or related), shared=shared), own_uri]
    fields += [*number_fields(standard_numbers(cluster)), agency, *date_fields(life_dates(cluster))]
    fields += [name_field("100", heading), *(tracing("400", name) for name in variants)]
    for name in related:
        other = leads_to(placed, cluster, name)
        fields.append(tracing("500", name, [("1", uris.person(other))] if other else []))
    for member in cluster.members:
        links = [("2", member.authority.source), *record_links(uris.sources, member.key)]
        fields.append(name_field("700", member.authority.heading, second="7", after=links))
    return SourceRecord("marc", tuple(fields), leader("n" if cluster.changed == cluster.created else "c"))


def leader(status: str) -> str:
    return f"00000{status}z  a2200000n  4500"


def fixed_field(time: str, *, traced: bool, shared: bool = False) -> Field:
    day = re.sub(r"\D", "", time)[2:8].ljust(6, "0")
    return Field("008", text=f"{day}n||aznnnabbn{' ' * 10}|{'b' if traced else 'n'} a{'b' if shared else 'a'}a     d")


def name_field(
    tag: str, name: Name, *, second: str = " ", before: Subfields | None = None, after: Subfields | None = None
) -> Field:
    subfields = (*(before or ()), *name.subfields, *(after or ()))
    return Field(tag, ("1" if name.forenames else "0") + second, subfields)


def tracing(tag: str, name: Name, after: Subfields | None = None) -> Field:
    before: Subfields = []
    if code := _CONTROL_CODES.get(name.relation):
        before = [("w", code)]
    elif wording := _RELATIONSHIPS.get(name.relation):
        before = [("w", "r"), ("i", wording)]
    return name_field(tag, name, before=before, after=after)


def record_links(sources: Sources, key: str) -> Subfields:
    code, _, number = sources.sid(key).partition("|")
    uri = sources.record_uri(key)
    return [("0", f"({code}){number.replace('%7C', '|')}"), *([("0", uri)] if uri else [])]


def distinct(names: Iterable[Name], without: Iterable[str] = ()) -> list[Name]:
    seen, found = set(without), list[Name]()
    for name in names:
        if name.text not in seen:
            seen.add(name.text)
            found.append(name)
    return found


def number_fields(identifiers: Iterable[Identifier]) -> Iterator[Field]:
    return (Field("024", "7 ", (("a", each.value), ("2", each.scheme))) for each in identifiers)


def date_fields(dates: LifeDates) -> list[Field]:
    coded = [(code, text) for code, span in (("f", dates.born), ("g", dates.died)) if (text := _edtf(span))]
    return [Field("046", "  ", (*coded, ("2", "edtf")))] if coded else []


def _edtf(span: Span | None) -> str:
    if span is None or span.earliest is None or span.latest is None:
        return ""
    if span.earliest == span.latest:
        return iso_date(Span(span.earliest, span.latest, False, span.month, span.day)) + "~" * span.approximate
    return f"[{iso_date(Span(span.earliest, span.earliest))}..{iso_date(Span(span.latest, span.latest))}]"
