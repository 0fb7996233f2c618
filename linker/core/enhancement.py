"""The enhanced authority record: an authority together with the values of the title records that name it."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from ...ontology.enhanced import Element, EnhancedAuthority, Tally
from ...ontology.identifiers import publisher_number
from ...ontology.naco import naco
from ...ontology.records import Authority, Mention, Name, Title, TitleKind, TitleRecord

# Sharing a paper with thousands says little, and would give each of them thousands of edges.
MOST_COAUTHORS = 50

_TITLE_ELEMENT = {
    TitleKind.PROPER: Element.TITLE,
    TitleKind.ABBREVIATED: Element.ABBREVIATED_TITLE,
    TitleKind.UNIFORM: Element.UNIFORM_TITLE,
    TitleKind.TRANSLATED: Element.TRANSLATED_TITLE,
    TitleKind.COLLECTIVE: Element.COLLECTIVE_TITLE,
    TitleKind.VARIANT: Element.VARIANT_TITLE,
    TitleKind.NAME_TITLE: Element.NAME_TITLE,
    TitleKind.LISTED: Element.LISTED_TITLE,
    TitleKind.CITED: Element.CITED_TITLE,
}

Tallies = tuple[Tally, ...]
Elements = dict[Element, Tallies]  # what one record gives: its values distinct and sorted

_CODES = (
    Element.ISBN,
    Element.PUBLISHER_NUMBER,
    Element.ISSN,
    Element.LCCN,
    Element.COUNTRY,
    Element.LANGUAGE,
    Element.SUBJECT_AREA,
    Element.DECADE,
    Element.FORMAT,
)
_TEXTS = (Element.PUBLISHER, Element.SUBJECT, Element.SERIES, Element.CORPORATE_COAUTHOR)
_PERSONS = (Element.COAUTHOR, Element.NAME_SUBJECT)
_SPELLING, _COUNT = attrgetter("value", "detail"), attrgetter("count")


class TitleValues:
    """The normalised values of a title record, worked out once however many authorities it names."""

    __slots__ = ("common", "key", "names", "record")

    def __init__(self, record: TitleRecord) -> None:
        self.record = record
        self.key = record.key
        self.common = _titles(record.titles, Element.NAME_TITLE) if record.name_title else _common(record)
        # For each mention, the value that it gives to the other persons on the title.
        self.names = [_person(mention) for mention in record.mentions]

    def given_to(self, positions: Sequence[int]) -> "Contribution":
        """What the record gives to the authority that the mentions at these positions name."""
        record = self.record
        own = [record.mentions[position] for position in positions]
        if record.name_title:
            return Contribution(self, own, self.common, {})
        if own[0].entry == "subject" and all(mention.entry == "subject" for mention in own):
            return Contribution(self, own, {}, _titles(record.titles[:1], Element.SUBJECT_USAGE))
        personal: Elements = {}
        if roles := _codes(own[0].roles if len(own) == 1 else [role for mention in own for role in mention.roles]):
            personal[Element.ROLE] = roles
        if record.responsibility and (usage := _texts([_usage(own[0].name, record.responsibility)])):
            personal[Element.NAME_USAGE] = usage
        if len(positions) < len(self.names) <= MOST_COAUTHORS:
            self._add_others(personal, positions)
        return Contribution(self, own, self.common, personal, record.year)

    def _add_others(self, personal: Elements, positions: Sequence[int]) -> None:
        persons: tuple[dict[tuple[str, str], Tally], ...] = ({}, {})
        for position, mention in enumerate(self.record.mentions):
            if position not in positions:
                name = self.names[position]
                persons[mention.entry == "subject"].setdefault((name.value, name.detail), name)
        for element, found in zip(_PERSONS, persons, strict=True):
            if found:
                personal[element] = tuple([found[key] for key in sorted(found)])


class Contribution(NamedTuple):
    """What one title record gives to one authority."""

    title: TitleValues
    mentions: list[Mention]  # those that name the authority
    common: Elements  # the title's `common`, or nothing
    personal: Elements  # what depends on the authority, such as its role and the other names
    year: int | None = None

    @property
    def is_evidence(self) -> bool:
        return not all(map(is_written_back, self.mentions))


def enhance(authority: Authority, titles: Iterable[tuple[TitleRecord, Sequence[int]]]) -> EnhancedAuthority:
    """Build an authority's enhanced record. Each title comes with the positions of its mentions of this authority."""
    contributions = [TitleValues(record).given_to(positions) for record, positions in titles]
    return merge(authority, sorted((each for each in contributions if each.is_evidence), key=attrgetter("title.key")))


def merge(authority: Authority, contributions: Sequence[Contribution]) -> EnhancedAuthority:
    """Count the values of all contributions, which are in the order of their titles' keys."""
    if len(contributions) == 1 and not authority.titles:
        elements = contributions[0].common | contributions[0].personal
    else:
        parts: dict[Element, list[Tallies]] = {}
        for each in listed_titles(authority), *(part for one in contributions for part in (one.common, one.personal)):
            for element, tallies in each.items():
                parts.setdefault(element, []).append(tallies)
        elements = {element: each[0] if len(each) == 1 else _added(element, each) for element, each in parts.items()}
    years = [each.year for each in contributions if each.year is not None]
    records = tuple([each.title.key for each in contributions])
    return EnhancedAuthority(authority, elements, records, min(years, default=None), max(years, default=None))


def listed_titles(authority: Authority) -> Elements:
    """The titles that the authority record itself gives."""
    return _titles(authority.titles) if authority.titles else {}


def is_written_back(mention: Mention) -> bool:
    """Whether `titles write` added this link. Such a link may rest on a cluster, so it is no evidence for one."""
    return mention.machine_process.startswith("onomast-")


def _person(mention: Mention) -> Tally:
    name, links = mention.name.plain, () if is_written_back(mention) else mention.name.links
    return Tally(naco(name), 1, name, links[0] if links else "")


def _added(element: Element, parts: list[Tallies]) -> Tallies:
    # Two co-authors of one name stay two; editions with other subtitles are one title.
    by_record = element in _PERSONS
    found: dict[object, Tally] = {}
    for tallies in parts:
        for new in tallies:
            key = (new.value, new.detail) if by_record else new.value
            old = found.get(key)
            found[key] = new if old is None else Tally(old.value, old.count + 1, old.written, old.detail or new.detail)
    ordered = list(found.values())
    if len(ordered) > 1:
        ordered.sort(key=_SPELLING)
        ordered.sort(key=_COUNT, reverse=True)
    return tuple(ordered)


def _common(record: TitleRecord) -> Elements:
    """The values that a title record gives to each of its contributors alike."""
    found = _titles(record.titles)
    codes = (
        record.isbns,
        record.isbns and tuple(map(publisher_number, record.isbns)),
        record.issns,
        record.lccns,
        record.country and (record.country,),
        record.languages,
        record.classes,
        None if record.year is None else (f"{record.year // 10}x",),
        record.format and (record.format,),
    )
    for element, values in zip(_CODES, codes, strict=True):
        if values and (tallies := (Tally(values[0]),) if len(values) == 1 and values[0] else _codes(values)):
            found[element] = tallies
    texts = (record.publishers, record.subjects, record.series, record.corporate_authors)
    for element, values in zip(_TEXTS, texts, strict=True):
        if values and (tallies := _texts(values)):
            found[element] = tallies
    return found


def _titles(titles: Sequence[Title], element: Element | None = None) -> Elements:
    if len(titles) == 1 and (value := naco((title := titles[0]).text, False)):
        return {element or _TITLE_ELEMENT[title.kind]: (Tally(value, 1, title.text, title.subtitle),)}
    found: dict[Element, dict[str, Tally]] = {}
    for title in titles:
        if value := naco(title.text, False):
            tallies = found.setdefault(element or _TITLE_ELEMENT[title.kind], {})
            tallies.setdefault(value, Tally(value, 1, title.text, title.subtitle))
    return {kind: tuple([tallies[value] for value in sorted(tallies)]) for kind, tallies in found.items()}


def _codes(values: Sequence[str]) -> Tallies:
    return tuple([Tally(value) for value in sorted(set(values)) if value])


def _texts(texts: Sequence[str]) -> Tallies:
    if len(texts) == 1:
        return (Tally(value, 1, texts[0]),) if (value := _normalised(texts[0])) else ()
    written = dict(zip(map(_normalised, reversed(texts)), reversed(texts), strict=True))
    return tuple([Tally(value, 1, written[value]) for value in sorted(written) if value])


@lru_cache(maxsize=50_000)
def _normalised(text: str) -> str:
    return naco(text, keep_comma=False)


def _usage(name: Name, statement: str) -> str:
    """The form of the name in a statement of responsibility: the surname, and the forenames or initials before it."""
    surname = _normalised(name.surname).split()
    forenames = _normalised(f"{name.forenames} {name.fuller}").split()
    words = statement.split()
    forms = [_normalised(word).split() for word in words]
    for end, form in enumerate(forms):
        if form and form[-1:] == surname[-1:]:
            start = end
            while start and not words[start - 1].endswith((",", ";")) and _fits(forms[start - 1], surname, forenames):
                start -= 1
            if start < end or not forenames:
                return " ".join(words[start : end + 1]).strip(",;:.[]() ")
    return ""


def _fits(parts: Sequence[str], surname: Sequence[str], forenames: Sequence[str]) -> bool:
    return bool(parts) and all(
        part in surname or len(part) == 1 or any(part == known or known == part[0] for known in forenames)
        for part in parts
    )
