"""One person per row of a spreadsheet, for archives and libraries without MARC."""

import re
import unicodedata

from msgspec.structs import replace

from ...ontology.dates import DayOrder, date_in_cell, dates_text, has_ambiguous_day, life_dates_in_cell, merge_dates
from ...ontology.errors import UnusableRecordError
from ...ontology.identifiers import identifier
from ...ontology.records import Authority, Identifier, LifeDates, Name, Span, split_key
from ...ontology.sources import record_key
from ...writers.tables import is_null
from .fields import UNCLEAR_DAY, UNREAD_IDENTIFIER, Fields
from .values.citations import listed_title
from .values.escapes import unescaped
from .values.life import UNDATED, warn_of_date
from .values.links import as_identifier, is_file, key_in_file, outside_identifiers, standard_number
from .values.names import as_typed, assemble, inverted, other_forms, parse_name, with_dates
from .values.relations import identity_of
from .values.text import clean
from .values.titles import distinct_titles

_NUMBER_COLUMNS = ("isni", "orcid", "viaf", "wikidata")
_STRONG_SEPARATOR = re.compile(r"[|\r\n]")
_ANY_SEPARATOR = re.compile(r"[|;\r\n]")
_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[,. '][0-9]{3})+")  # with separators of thousands
_WHOLE_NUMBER = re.compile(r"([0-9]+)\.0+")
_NO_ID = re.compile(r"NULL|NaN|None|\\N|#N/A|#[A-Z/0]+[!?]")
_ORDERS: dict[str, DayOrder] = {"dmy": "dmy", "mdy": "mdy"}
_LABELLED = re.compile(r"([^\W\d][\w-]*) ?[:|= ] ?(.+)")


def person_in(row: Fields, source: str) -> Authority:
    number = whole_number(clean(row.text("id"), keep_escapes=True))
    if not number or _NO_ID.fullmatch(number):
        raise UnusableRecordError("no id")
    if _ROUNDED.fullmatch(number):
        raise UnusableRecordError(f"the id {number} was rounded by a spreadsheet program; format its column as text")
    heading = _heading(row)
    if not heading.surname:
        raise UnusableRecordError("no name")
    dates = merge_dates(_born_and_died(row), _life_dates(row), life_dates_in_cell(heading.dates))
    # Years from other columns get one spelling, so that the heading does not depend on how a program wrote those cells.
    heading = with_dates(heading, dates_text(_years(dates)) or heading.dates or _cell(row, "dates"))
    variants = other_forms(heading, (as_typed(parse_name(each), each) for each in _items(row, "variants", names=True)))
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
    cells = [clean(unescaped(row.text(column))) for column in ("surname", "forenames", "name")]
    # Where names are written in capitals, NULL and NA may be surnames too.
    capitals = cells[1].isupper() and not is_null(cells[1], name=True) and len(cells[1].strip(".")) > 1
    surname, forenames, whole = (
        cell if capitals and cell in ("NULL", "NA") else _without_null_parts(cell) for cell in cells
    )
    if surname and (forenames or not whole):
        return as_typed(assemble(surname, forenames, "", (), "", ""), inverted(surname, forenames))
    if forenames and forenames not in whole:
        return as_typed(assemble(whole, forenames, "", (), "", ""), inverted(whole, forenames))
    return as_typed(parse_name(whole), whole)


def _without_null_parts(name: str) -> str:
    """A program that joins two columns writes `Maddoway, NULL`."""
    parts = name.split(", ")
    if len(parts) > 1 and name.isupper():
        return name.removesuffix(", NULL")
    return ", ".join(part for part in parts if not is_null(part, name=True))


def whole_number(cell: str) -> str:
    """A program that takes a column for numbers may write 1900 as `1900.0`."""
    return found[1] if (found := _WHOLE_NUMBER.fullmatch(cell)) else cell


def _cell(row: Fields, column: str) -> str:
    text = clean(unescaped(row.text(column)))
    return "" if is_null(text) else text


def _order(row: Fields, column: str) -> DayOrder:
    """The order of day and month, which the reader notes in the cell's indicators where other rows show it."""
    order = _ORDERS.get(row[column][0].indicators, "")
    if not order and has_ambiguous_day(row.text(column)):
        row.warn(UNCLEAR_DAY, row.text(column))
    return order


def _born_and_died(row: Fields) -> LifeDates:
    """A date that lost its format is a count of days, and early ones look like years. A late one gives both away."""
    cells = {column: whole_number(_cell(row, column)) for column in ("born", "died")}
    counts_days = any(re.fullmatch(r"-?[0-9]{5}", cell) for cell in cells.values())
    spans: list[Span | None] = []
    for column, cell in cells.items():
        readable = cell and not (counts_days and cell.lstrip("-").isdigit())
        spans.append(date_in_cell(cell, _order(row, column)) if readable else None)
        if not spans[-1]:
            warn_of_date(row, cell)
    born, died = spans
    if born and died and (died.latest or 0) < 0 < (born.earliest or 0):
        warn_of_date(row, cells["died"])
        died = None
    return LifeDates(born, died)


def _life_dates(row: Fields) -> LifeDates:
    cell = _cell(row, "dates")
    dates = life_dates_in_cell(cell, _order(row, "dates")) if cell else UNDATED
    if dates == UNDATED:
        warn_of_date(row, cell)
    return dates


def _years(dates: LifeDates) -> LifeDates:
    return LifeDates(*(span and replace(span, month=0, day=0) for span in (dates.born, dates.died, dates.active)))


def _items(row: Fields, column: str, *, names: bool = False) -> list[str]:
    items = (clean(item) for cell in row[column] for item in _ANY_SEPARATOR.split(unescaped(cell.text)))
    return [item for item in items if item and not is_null(item, name=names)]


def _titles(row: Fields) -> list[str]:
    """In a cell that has bars or line breaks, a semicolon is part of a title."""
    titles: list[str] = []
    for text in (unescaped(cell.text) for cell in row["titles"]):
        titles += (_STRONG_SEPARATOR if _STRONG_SEPARATOR.search(text) else _ANY_SEPARATOR).split(text)
    return [title for title in titles if not is_null(title)]


def _identifiers(row: Fields) -> list[Identifier | None]:
    found: list[Identifier | None] = []
    for column in ("identifiers", *filter(is_file, row.by_tag), *_NUMBER_COLUMNS):
        for item in map(whole_number, _items(row, column)):
            found.append(_identifier(item) if column == "identifiers" else _number_of(column, item))
            if not found[-1]:
                row.warn(UNREAD_IDENTIFIER, item)
    return found


def _number_of(column: str, number: str) -> Identifier | None:
    number = unicodedata.normalize("NFKC", number)
    if _GROUPED.fullmatch(number):
        number = re.sub("[^0-9]", "", number)
    elif _ROUNDED.fullmatch(number):
        return None
    if is_file(column):
        return as_identifier(key_in_file(column, number))
    # Taken for a number, an ISNI loses its leading zeros; its check digit shows whether they are all it lost.
    return identifier(column, number.zfill(16) if column == "isni" and number.isdigit() else number)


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
