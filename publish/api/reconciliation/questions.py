"""Turn the name and properties of a reconciliation query into a record that the linker can compare."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from ....linker.core.enhancement import enhance
from ....linker.reconciliation import OUTSIDE
from ....ontology.dates import date_in_cell, life_dates_in_cell, merge_dates, parse_edtf
from ....ontology.enhanced import EnhancedAuthority
from ....ontology.identifiers import identifier, isbn13
from ....ontology.records import Authority, Identifier, LifeDates, Mention, Name, Span, Title, TitleRecord, split_key
from ....ontology.sources import Sources, record_key
from ....writers.tables import is_null

Facts = Mapping[str, Sequence[str]]

SCHEMES = {"isni": "ISNI", "orcid": "ORCID", "wikidata": "Wikidata", "viaf": "OCLC's VIAF id"}
PROPERTIES = {
    "birth": "Birth date or year",
    "death": "Death date or year",
    "dates": "Life dates, as in a heading",
    "title": "Title of a work",
    "year": "Year of publication",
    "coauthor": "Co-author",
    "isbn": "ISBN",
    "publisher": "Publisher",
    "subject": "Subject",
    "variant": "Variant name",
    "occupation": "Occupation",
    "affiliation": "Affiliation",
    "place": "Place",
    **SCHEMES,
    "source": "Source code of a library that has the person",
}
# What people type who know other services: schema.org's, the GND's and Wikidata's words.
_ALSO = {
    "birth": "birthyear birthdate born dateofbirth yearofbirth p569",
    "death": "deathyear deathdate died dateofdeath yearofdeath p570",
    "dates": "lifedates",
    "title": "titles work works publication notablework p800",
    "coauthor": "coauthors",
    "variant": "variants variantname alternatename",
    "occupation": "profession p106",
    "isni": "p213",
    "orcid": "p496",
    "viaf": "p214",
    "source": "sources",
}
_SPELLINGS = {spelling: name for name in PROPERTIES for spelling in (name, *_ALSO.get(name, "").split())}
_QUALIFIER = re.compile(r"[(<\[]([^()<>\[\]]*)[)>\]]")
_DATED = re.compile(r"\d{3}|\d\d\.\.|\d\d?-\d|\d\d?(?:\.|e|th|st|nd|rd) \w")
_LOOSE_DATES = re.compile(r"(?<=[^\W\d]{2}|\w\.) (?=\d{3,4}\??(?: ?[-–] ?(?:\d{3,4}\??)?)?$)")
_NUMERATION = re.compile(r" (X{0,2}(?:II|III|IV|VI{1,3}|IX)|X{1,2}[IVX])\.?$")


def property_named(pid: str, codes: Sequence[str]) -> str:
    """The key in PROPERTIES, or the source code, that a property id means. Empty if it is neither."""
    if pid in codes and pid not in PROPERTIES:
        return pid
    plain = re.sub(r"[\W_]", "", re.split("[/#:]", pid)[-1]).lower()
    return _SPELLINGS.get(plain) or next((code for code in codes if code.lower() == pid.lower()), "")


def facts_of(properties: Iterable[tuple[str, str]], codes: Sequence[str]) -> Facts:
    facts: dict[str, list[str]] = defaultdict(list)
    for pid, value in properties:
        name, text = property_named(pid, codes), " ".join(unicodedata.normalize("NFC", value).split())
        if name and text and not is_null(text, name=name in ("variant", "coauthor", "source")):
            facts[name].append(text)
    return dict(facts)


def typed_name(text: str) -> Name:
    """Parse a name like `Twain, Mark, 1835-1910`, `Mark Twain (1835-1910)` or `Tolkien, J.

    R. R. (John Ronald Reuel)`.
    """
    text = " ".join(unicodedata.normalize("NFC", text).replace("،", ",").replace("，", ",").split())
    qualifiers = [found.strip() for found in _QUALIFIER.findall(text)]
    parts = [part for part in map(str.strip, _QUALIFIER.sub(" ", text).split(",")) if part]
    if parts and (not parts[1:] or parts[-1][0].isupper()):
        parts[-1:] = _LOOSE_DATES.split(parts[-1], 1)
    surname, *rest = parts or [text]
    dates = next((part for part in (*rest, *qualifiers) if _DATED.search(part)), "")
    rest, qualifiers = ([part for part in each if part and not _DATED.search(part)] for each in (rest, qualifiers))
    numeration = _NUMERATION.search(surname)
    forenames = rest.pop(0) if rest and not numeration else ""
    fuller = qualifiers.pop(0) if qualifiers and "." in forenames and qualifiers[0][0] == forenames[0] else ""
    if numeration:
        surname = surname[: numeration.start()]
    return Name(surname, forenames, numeration[1] if numeration else "", ", ".join(rest + qualifiers), fuller, dates)


def identifiers_in(facts: Facts, sources: Sources) -> list[Identifier]:
    found = [identifier(scheme, text) for scheme in SCHEMES for text in facts.get(scheme, ())]
    for code in sorted(facts.keys() - PROPERTIES.keys()):
        keys = (sources.key_of_uri(text) or record_key(code, text.removeprefix(f"{code}:")) for text in facts[code])
        found += [Identifier(*split_key(key)) for key in keys if key]
    return [each for each in found if each]


def record_of(text: str, facts: Facts, sources: Sources) -> EnhancedAuthority:
    def values(name: str) -> tuple[str, ...]:
        return tuple(facts.get(name, ()))

    heading = typed_name(text)
    coded = LifeDates(_span(values("birth")), _span(values("death")))
    authority = Authority(
        OUTSIDE,
        "asked",
        heading,
        variants=tuple(map(typed_name, values("variant"))),
        dates=merge_dates(coded, *map(life_dates_in_cell, filter(None, (*values("dates"), heading.dates)))),
        identifiers=tuple(identifiers_in(facts, sources)),
        occupations=values("occupation"),
        affiliations=values("affiliation"),
        places=values("place"),
        subjects=values("subject"),
    )
    mentions = (Mention(heading, "main"), *(Mention(_inverted(typed_name(name))) for name in values("coauthor")))
    isbns, year = tuple(isbn for isbn in map(isbn13, values("isbn")) if isbn), _span(values("year"))
    works: list[tuple[Title, ...]] = [(_title(title),) for title in values("title")]
    if not works and (isbns or year or mentions[1:] or values("publisher")):
        works = [()]
    records = (
        TitleRecord(
            OUTSIDE,
            str(number),
            titles,
            mentions=mentions,
            isbns=isbns,
            publishers=values("publisher"),
            year=year.earliest if year else None,
        )
        for number, titles in enumerate(works)
    )
    return enhance(authority, [(record, [0]) for record in records])


def _title(text: str) -> Title:
    proper, _, subtitle = text.partition(" / ")[0].partition(": ")
    return Title(proper.strip(), subtitle)


def _span(texts: Sequence[str]) -> Span | None:
    return date_in_cell(texts[0]) or parse_edtf(texts[0]) if texts else None


def _inverted(name: Name) -> Name:
    """The name with its last word as the surname, if it has no comma. Co-authors are matched by surname and initial."""
    forenames, _, surname = name.surname.rpartition(" ")
    return name if name.forenames else Name(surname, forenames)
