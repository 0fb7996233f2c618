"""The enhanced authority record in MARC 21, with the local fields of figure 4 in Bennett et al. (2006)."""

import re
from collections.abc import Iterator

from ....ontology.enhanced import Element, EnhancedAuthority, Tally
from ....ontology.naco import naco
from ....ontology.records import Authority, split_key
from ....ontology.source_record import Field, SourceRecord, without_private_details
from .marc import AGENCY, date_fields, fixed_field, leader, name_field, number_fields, tracing

TAGS = {
    Element.ISBN: "901",
    Element.ISSN: "902",
    Element.LCCN: "903",
    Element.TITLE: "910",
    Element.ABBREVIATED_TITLE: "911",
    Element.UNIFORM_TITLE: "913",
    Element.TRANSLATED_TITLE: "914",
    Element.COLLECTIVE_TITLE: "915",
    Element.VARIANT_TITLE: "916",
    Element.NAME_TITLE: "917",
    Element.LISTED_TITLE: "919",
    Element.CITED_TITLE: "919",
    Element.PUBLISHER_NUMBER: "920",
    Element.PUBLISHER: "921",
    Element.COUNTRY: "922",
    Element.NAME_USAGE: "930",
    Element.LANGUAGE: "940",
    Element.ROLE: "941",
    Element.SUBJECT_AREA: "942",
    Element.DECADE: "943",
    Element.FORMAT: "944",
    Element.SUBJECT: "945",
    Element.SERIES: "946",  # the paper has no field for it
    Element.COAUTHOR: "950",
    Element.CORPORATE_COAUTHOR: "951",
    Element.NAME_SUBJECT: "960",
    Element.SUBJECT_USAGE: "969",
}


def enhanced_marc(enhanced: EnhancedAuthority, issued: SourceRecord | None, time: str) -> SourceRecord:
    """The library's own record if that is MARC 21, and otherwise one made from its facts; then the 9xx fields."""
    own = _own_fields(without_private_details(issued)) if issued else []
    if not any(field.tag == "100" for field in own):
        own = list(_converted(enhanced.authority, time))
    added = [
        Field(tag, "  ", (*_subfields(element, tally), ("9", str(tally.count))))
        for element, tag in TAGS.items()
        for tally in enhanced.tallies(element)
    ]
    numbers: dict[str, list[tuple[str, str]]] = {}
    for source, number in map(split_key, enhanced.records):
        numbers.setdefault(source, []).append(("b", number))
    added += (Field("999", "  ", (("a", str(len(found))), *found, ("2", code))) for code, found in numbers.items())
    return SourceRecord("marc", (*own, *added), leader("n"))


def _own_fields(issued: SourceRecord) -> list[Field]:
    """Without its local 9xx fields, which would be taken for ours, and without what MARCXML cannot hold."""
    if issued.syntax != "marc" or issued.leader[6:7] != "z" or any(field.tag == "200" for field in issued.fields):
        return []
    control = [field for field in issued.fields if re.fullmatch("00[1-9]", field.tag) and not field.subfields]
    data = (
        Field(
            field.tag,
            re.sub("[^0-9a-z]", " ", field.indicators).ljust(2),
            tuple(pair for pair in field.subfields if re.fullmatch("[0-9A-Za-z]", pair[0])),
        )
        for field in issued.fields
        if re.fullmatch("(?!00)[0-8][0-9]{2}", field.tag)
    )
    return [*(Field(field.tag, text=field.text) for field in control), *(field for field in data if field.subfields)]


def _converted(authority: Authority, time: str) -> Iterator[Field]:
    yield Field("001", text=authority.id)
    yield Field("003", text=authority.source)
    if authority.changed:
        yield Field("005", text=f"{authority.changed}.0")
    yield fixed_field(time, traced=bool(authority.variants or authority.related), shared=authority.undifferentiated)
    yield from number_fields(each for each in authority.identifiers if each.scheme.islower())
    yield Field("040", "  ", (("a", authority.source), ("c", AGENCY)))
    yield from date_fields(authority.dates)
    yield name_field("100", authority.heading)
    for tag, code, values in (
        ("370", "f", authority.places),
        ("372", "a", authority.subjects),
        ("373", "a", authority.affiliations),
        ("374", "a", authority.occupations),
        ("375", "a", (authority.gender,) if authority.gender else ()),
        ("377", "a", authority.languages),
    ):
        if values:
            yield Field(tag, "  ", tuple((code, value) for value in values))
    yield from (tracing("400", name) for name in authority.variants)
    yield from (tracing("500", name) for name in authority.related)
    yield from (Field("678", "0 ", (("a", note),)) for note in authority.notes)


def _subfields(element: Element, tally: Tally) -> list[tuple[str, str]]:
    """The paper leaves out check digits, hyphens and capitals, and knew no ISBN of thirteen digits."""
    value = tally.value.lower() if tally.written else tally.value
    match element:
        case Element.ISBN:
            return [("a", value[:-1].removeprefix("978"))]
        case Element.ISSN:
            return [("a", value[:-1].replace("-", ""))]
        case Element.PUBLISHER_NUMBER:
            return [("a", value.removeprefix("978-"))]
        case Element.SUBJECT_AREA if ":" in value:
            scheme, _, number = value.partition(":")
            return [("a", number), ("2", scheme)]
        case Element.SUBJECT_USAGE:
            return [("a", "Subject"), ("t", value)]
        case Element.COAUTHOR | Element.NAME_SUBJECT if tally.detail:
            return [("a", value), ("0", "({}){}".format(*split_key(tally.detail)))]
        case _:
            return [("a", value), *([("b", naco(tally.detail, False).lower())] if tally.detail else [])]
