"""Merge an authority with the derived authorities of its title records."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import attrgetter, itemgetter

from ..ontology.enhanced import Element, EnhancedAuthority, Tally
from ..ontology.identifiers import publisher_number
from ..ontology.naco import naco
from ..ontology.records import Authority, Mention, Name, Title, TitleKind, TitleRecord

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
Derived = dict[Element, Tallies]  # what one record gives: its values distinct and sorted

_CODES = (
    Element.ISBN,
    Element.PUBLISHER_NUMBER,
    Element.ISSN,
    Element.LCCN,
    Element.COUNTRY,
    Element.LANGUAGE,
    Element.ROLE,
    Element.SUBJECT_AREA,
    Element.DECADE,
    Element.FORMAT,
)
_TEXTS = (Element.PUBLISHER, Element.SUBJECT, Element.SERIES, Element.CORPORATE_COAUTHOR, Element.NAME_USAGE)
_PERSONS = (Element.COAUTHOR, Element.NAME_SUBJECT)
_SPELLING, _COUNT = attrgetter("value", "detail"), attrgetter("count")


def enhance(authority: Authority, titles: Iterable[tuple[TitleRecord, Sequence[int]]]) -> EnhancedAuthority:
    """Each title record comes with the positions, among its mentions, of those that name this authority."""
    derived = [_titles(authority.titles)] if authority.titles else []
    records: list[str] = []
    years: list[int] = []
    for key, (record, positions) in sorted([(credit[0].key, credit) for credit in titles], key=itemgetter(0)):
        records.append(key)
        own = [record.mentions[position] for position in positions]
        if all(map(_is_ours, own)):
            continue
        if record.name_title:
            derived.append(_titles(record.titles, Element.NAME_TITLE))
        elif own[0].entry == "subject" and all(mention.entry == "subject" for mention in own):
            derived.append(_titles(record.titles[:1], Element.SUBJECT_USAGE))
        else:
            derived.append(_derive(record, own, positions))
            if record.year is not None:
                years.append(record.year)
    years.sort()
    first, last = (years[0], years[-1]) if years else (None, None)
    return EnhancedAuthority(
        authority, derived[0] if len(derived) == 1 else _merged(derived), tuple(records), first, last
    )


def _is_ours(mention: Mention) -> bool:
    """A link that `titles write` added may rest on a cluster, and so must not come back as evidence for it."""
    return mention.machine_process.startswith("onomast-")


def _merged(derived: list[Derived]) -> Derived:
    parts: dict[Element, list[Tallies]] = {}
    for each in derived:
        for element, tallies in each.items():
            parts.setdefault(element, []).append(tallies)
    return {element: each[0] if len(each) == 1 else _added(element, each) for element, each in parts.items()}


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


def _derive(record: TitleRecord, own: Sequence[Mention], positions: Sequence[int]) -> Derived:
    derived = _titles(record.titles)
    codes = (
        record.isbns,
        record.isbns and tuple(map(publisher_number, record.isbns)),
        record.issns,
        record.lccns,
        record.country and (record.country,),
        record.languages,
        own[0].roles if len(own) == 1 else [role for mention in own for role in mention.roles],
        record.classes,
        None if record.year is None else (f"{record.year // 10}x",),
        record.format and (record.format,),
    )
    for element, values in zip(_CODES, codes, strict=True):
        if values and (tallies := (Tally(values[0]),) if len(values) == 1 and values[0] else _codes(values)):
            derived[element] = tallies
    usage = record.responsibility and _usage(own[0].name, record.responsibility)
    texts = (record.publishers, record.subjects, record.series, record.corporate_authors, usage and (usage,))
    for element, values in zip(_TEXTS, texts, strict=True):
        if values and (tallies := _texts(values)):
            derived[element] = tallies
    if len(positions) < len(record.mentions) <= MOST_COAUTHORS:
        persons: tuple[dict[tuple[str, str], str], ...] = ({}, {})
        for position, mention in enumerate(record.mentions):
            if position not in positions:
                name, links = mention.name.plain, () if _is_ours(mention) else mention.name.links
                persons[mention.entry == "subject"].setdefault((naco(name), links[0] if links else ""), name)
        for element, found in zip(_PERSONS, persons, strict=True):
            if found:
                derived[element] = tuple([Tally(value, 1, name, key) for (value, key), name in sorted(found.items())])
    return derived


def _titles(titles: Sequence[Title], element: Element | None = None) -> Derived:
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
