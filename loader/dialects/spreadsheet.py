"""One person per row of a spreadsheet, for archives and libraries without MARC."""

import re

from msgspec.structs import replace

from ...ontology.dates import dates_text, merge_dates, parse_life_dates, parse_span
from ...ontology.errors import UnusableRecordError
from ...ontology.identifiers import identifier
from ...ontology.records import Authority, Identifier, LifeDates, Name, Span, split_key
from ...ontology.sources import record_key
from .citations import listed_title
from .fields import Fields
from .links import as_identifier, is_file, key_in_file, outside_identifiers, standard_number
from .names import assemble, other_forms, parse_name
from .relations import identity_of
from .text import clean
from .titles import distinct_titles

_NUMBER_COLUMNS = ("isni", "orcid", "viaf", "wikidata")
_STRONG_SEPARATOR = re.compile(r"[|\r\n]")
_ANY_SEPARATOR = re.compile(r"[|;\r\n]")
_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+", re.IGNORECASE)
_WHOLE_NUMBER = re.compile(r"([0-9]+)\.0+")
_OFFICE_DAY = re.compile(
    r"\b(?P<year_first>[0-9]{4})[/.-](?P<month>[0-9]{1,2})[/.-](?P<day>[0-9]{1,2})\b"
    r"|(?<![0-9./])(?P<first>[0-9]{1,2})(?P<mark>[/-])(?P<second>[0-9]{1,2})(?P=mark)(?P<year>[0-9]{4}|[0-9]{2})\b"
)
_TIME = re.compile(r"[ T][0-9]{1,2}:[0-9]{2}(?::[0-9.]+)?Z?(?: [AP]M)?")
_UNTIL = re.compile(r"(?<=[0-9]) (?:to|bis|à) (?=[0-9])")
_LABELLED = re.compile(r"([^\W\d][\w-]*) ?[:|= ] ?(.+)")


def person_in(row: Fields, source: str) -> Authority:
    number = clean(row.text("id"))
    if not number:
        raise UnusableRecordError("no id")
    if _ROUNDED.fullmatch(number):
        raise UnusableRecordError(f"the id {number} was rounded by a spreadsheet program; format its column as text")
    heading = _heading(row)
    if not heading.surname:
        raise UnusableRecordError("no name")
    dates = merge_dates(
        _born_and_died(row.text("born"), row.text("died")),
        parse_life_dates(_catalogued(row.text("dates"))),
        parse_life_dates(heading.dates),
    )
    # One spelling of the years, so that the heading does not depend on how the cells spell them.
    heading = replace(heading, dates=dates_text(_years(dates)) or heading.dates or clean(row.text("dates")))
    variants = other_forms(heading, map(parse_name, _items(row, "variants")))
    key = record_key(source, number) or f"{source}:{number}"
    return Authority(
        source,
        split_key(key)[1],
        heading,
        variants,
        dates=dates,
        identifiers=outside_identifiers(_identifiers(row), key),
        titles=distinct_titles(listed_title(text, "", "", (heading, *variants)) for text in _titles(row)),
        identity=identity_of("", heading, variants, ()),
    )


def _heading(row: Fields) -> Name:
    """Beside a column of forenames, `name` is the surname."""
    surname, forenames, whole = (clean(row.text(column)) for column in ("surname", "forenames", "name"))
    if surname and (forenames or not whole):
        return assemble(surname, forenames, "", (), "", "")
    if forenames and forenames not in whole:
        return assemble(whole, forenames, "", (), "", "")
    return parse_name(whole)


def _born_and_died(born: str, died: str) -> LifeDates:
    """A date that lost its format is a count of days, and early ones look like years. A late one gives both away."""
    if any(re.fullmatch(r"[0-9]{5}", _as_typed(cell)) for cell in (born, died)):
        born, died = ("" if _as_typed(cell).isdigit() else cell for cell in (born, died))
    return LifeDates(_span(born), _span(died))


def _span(cell: str) -> Span | None:
    return parse_span(_catalogued(cell)) if cell else None


def _catalogued(cell: str) -> str:
    """Dates as offices write them, respelt as catalogues do."""
    return _OFFICE_DAY.sub(_day, _UNTIL.sub("-", _TIME.sub("", _as_typed(cell))))


def _day(found: re.Match[str]) -> str:
    """Where day and month could change places, only the year is certain; a year of two digits is not even that."""
    if found["year_first"]:
        return f"{found['day']}.{found['month']}.{found['year_first']}"
    first, second, year = int(found["first"]), int(found["second"]), found["year"]
    if len(year) < 4:
        return "?"
    if max(first, second) <= 12 and first != second:
        return year
    return f"{max(first, second)}.{min(first, second)}.{year}"


def _as_typed(cell: str) -> str:
    """A program that takes a column for numbers may write 1900 as `1900.0`."""
    cell = clean(cell)
    return found[1] if (found := _WHOLE_NUMBER.fullmatch(cell)) else cell


def _years(dates: LifeDates) -> LifeDates:
    return LifeDates(*(span and replace(span, month=0, day=0) for span in (dates.born, dates.died, dates.active)))


def _items(row: Fields, column: str) -> list[str]:
    return [item for cell in row[column] for item in _ANY_SEPARATOR.split(cell.text) if item.strip()]


def _titles(row: Fields) -> list[str]:
    """In a cell that has bars or line breaks, a semicolon is part of a title."""
    separators = (
        (_STRONG_SEPARATOR if _STRONG_SEPARATOR.search(cell.text) else _ANY_SEPARATOR, cell) for cell in row["titles"]
    )
    return [item for separator, cell in separators for item in separator.split(cell.text)]


def _identifiers(row: Fields) -> list[Identifier | None]:
    found = [_identifier(clean(item)) for item in _items(row, "identifiers")]
    for column in row.by_tag:  # one that is headed by a file's name: GND, LCCN, IdRef, BnF
        if is_file(column):
            found += [as_identifier(key_in_file(column, _as_typed(item))) for item in _items(row, column)]
    for scheme in _NUMBER_COLUMNS:
        for item in map(_as_typed, _items(row, scheme)):
            # Taken for a number, an ISNI loses its leading zeros; its check digit shows whether they are all it lost.
            found.append(identifier(scheme, item.zfill(16) if scheme == "isni" and item.isdigit() else item))
    return found


def _identifier(text: str) -> Identifier | None:
    """A URI, `(CODE)id`, `CODE:id`, or a bare number whose shape tells its scheme."""
    if found := standard_number("", text):
        return found
    if bare := identifier("orcid" if "-" in text else "isni", text) or identifier("wikidata", text):
        return bare
    labelled = _LABELLED.fullmatch(text)
    if not labelled or labelled[1].lower() in ("http", "https", *_NUMBER_COLUMNS):
        return None
    return standard_number(labelled[1], labelled[2]) or (
        as_identifier(record_key(labelled[1], labelled[2])) if ":" in text else None
    )
