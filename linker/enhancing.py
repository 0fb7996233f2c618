"""Merge an authority with the derived authorities of its title records."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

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

Derived = tuple[Element, str, str, str]  # element, value, as written, detail


def enhance(authority: Authority, titles: Iterable[tuple[TitleRecord, Sequence[int]]]) -> EnhancedAuthority:
    """Each title record comes with the positions, among its mentions, of those that name this authority."""
    found: dict[Element, dict[tuple[str, str], Tally]] = {}
    records: list[str] = []
    years: list[int] = []
    _count(found, map(_title, authority.titles))
    for record, positions in sorted(titles, key=lambda credit: credit[0].key):
        records.append(record.key)
        own = [record.mentions[position] for position in positions]
        if record.name_title:
            _count(found, ((Element.NAME_TITLE, *_title(title)[1:]) for title in record.titles))
        elif all(mention.entry == "subject" for mention in own):
            _count(found, ((Element.SUBJECT_USAGE, *_title(title)[1:]) for title in record.titles[:1]))
        else:
            _count(found, _derive(record, own))
            if record.year is not None:
                years.append(record.year)
    return EnhancedAuthority(
        authority,
        {element: tuple(sorted(tallies.values(), key=_commonest_first)) for element, tallies in found.items()},
        tuple(records),
        min(years, default=None),
        max(years, default=None),
    )


def _commonest_first(tally: Tally) -> tuple[int, str, str]:
    return -tally.count, tally.value, tally.detail


def _count(found: dict[Element, dict[tuple[str, str], Tally]], derived: Iterable[Derived]) -> None:
    """Add one record's values, each once."""
    seen: set[tuple[Element, str, str]] = set()
    for element, value, written, detail in derived:
        # Two co-authors of one name stay two; editions with other subtitles are one title.
        key = value, detail if element is Element.COAUTHOR else ""
        if not value or (element, *key) in seen:
            continue
        seen.add((element, *key))
        tallies = found.setdefault(element, {})
        if (old := tallies.get(key)) is None:
            tallies[key] = Tally(value, 1, written, detail)
        else:
            tallies[key] = Tally(value, old.count + 1, old.written, old.detail or detail)


def _derive(record: TitleRecord, own: Sequence[Mention]) -> Iterator[Derived]:
    yield from map(_title, record.titles)
    for element, codes in (
        (Element.ISBN, record.isbns),
        (Element.PUBLISHER_NUMBER, map(publisher_number, record.isbns)),
        (Element.ISSN, record.issns),
        (Element.LCCN, record.lccns),
        (Element.COUNTRY, (record.country,)),
        (Element.LANGUAGE, record.languages),
        (Element.ROLE, [role for mention in own for role in mention.roles]),
        (Element.SUBJECT_AREA, record.classes),
        (Element.DECADE, () if record.year is None else (f"{record.year // 10}x",)),
        (Element.FORMAT, (record.format,)),
    ):
        for code in codes:
            yield element, code, "", ""
    for element, texts in (
        (Element.PUBLISHER, record.publishers),
        (Element.SUBJECT, record.subjects),
        (Element.SERIES, record.series),
        (Element.CORPORATE_COAUTHOR, record.corporate_authors),
    ):
        for text in texts:
            yield element, _normalised(text), text, ""
    if usage := _usage(own[0].name, record.responsibility):
        yield Element.NAME_USAGE, _normalised(usage), usage, ""
    for mention in record.mentions if len(record.mentions) <= MOST_COAUTHORS else ():
        if mention not in own:
            name = mention.name
            element = Element.NAME_SUBJECT if mention.entry == "subject" else Element.COAUTHOR
            yield element, naco(name.plain), name.plain, name.links[0] if name.links else ""


def _title(title: Title) -> Derived:
    return _TITLE_ELEMENT[title.kind], naco(title.text, keep_comma=False), title.text, title.subtitle


@lru_cache(maxsize=50_000)
def _normalised(text: str) -> str:
    return naco(text, keep_comma=False)


def _usage(name: Name, statement: str) -> str:
    """The form of the name in a statement of responsibility: the surname, and the forenames or initials before it."""
    if not statement:
        return ""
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
