"""Dates as offices, databases and programs write them into the cells of a table."""

import re
from typing import Literal

from ..records import LifeDates, Span
from .edtf import parse_edtf
from .headings import parse_life_dates, parse_span
from .wording import tidy

DayOrder = Literal["", "dmy", "mdy"]

_YEAR_FIRST = re.compile(r"\b([0-9]{4})[/.-]([0-9]{1,2})[/.-]([0-9]{1,2})\b")
_YEAR_LAST = re.compile(r"(?<![0-9./])(?<![0-9]-)([0-9]{1,2})([/-])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})\b")
_SHORT_YEAR = re.compile(r"[0-9]{1,2}[-./ ]+(?:[0-9]{1,2}|[^\W\d]+)[-./ ]+[0-9]{2}|[^\W\d]{3}-[0-9]{2}")
# Wikidata and OpenRefine write a bare year as its first midnight.
_FIRST_MIDNIGHT = re.compile(r"-0[01]-0[01]t00:00(?::00)?(?:\.0+)?z?")
_TIME = re.compile(r"[ t][0-9]{1,2}:[0-9]{2}(?::[0-9.]+)?(?:z| utc|[+-][0-9]{2}:?[0-9]{2}$)?(?: [ap]m)?")
_UNTIL = re.compile(r"(?<=[0-9]) (?:to|bis|à) (?=[0-9])")
_FRACTION = re.compile(r"^(-?[0-9]+)\.0+$")
_CODED = re.compile(
    r"[0-9]{4}(?:-(?:0[0-9]|1[0-2])|-00-00|-[01][0-9]-00|(?:0[0-9]|1[0-2])[0-3][0-9])[?~%]?"
    r"|-(?:0[0-9]{3}|[0-9]{4}(?=-))(?:-[0-9]{2}){0,2}[?~%]?|\[[0-9 ,.-]*(?:,|\.\.)[0-9 ,.-]*\]"
)
_NEGATIVE = re.compile(r"((?:ca?\.? ?)?)-([1-9][0-9]{0,3})(\??)")
_NEGATIVE_RANGE = re.compile(r"-([0-9]{1,4}) ?(?:-|/|to) ?(-?)([0-9]{1,4})")
# Further back, `-1850` is likelier the second half of a range that was split at the wrong place.
_EARLIEST_NEGATIVE = 1400


def day_orders(text: str) -> set[DayOrder]:
    """The orders of day and month that the dates in a text prove, as `28/08/1749` does."""
    pairs = ((int(found[1]), int(found[3])) for found in _YEAR_LAST.finditer(text))
    return {"dmy" if first > 12 else "mdy" for first, second in pairs if min(first, second) <= 12 < max(first, second)}


def has_ambiguous_day(text: str) -> bool:
    """Whether day and month could change places, as in `01/02/1900`."""
    return any(len(found[4]) == 4 and _could_swap(int(found[1]), int(found[3])) for found in _YEAR_LAST.finditer(text))


def date_in_cell(text: str, order: DayOrder = "") -> Span | None:
    """Parse one date. `-384` is 384 B.C., as people mean it; `-0383` is the same year, as ISO 8601 counts."""
    text = _plain(text).removeprefix("+")
    if _CODED.fullmatch(text):
        return parse_edtf(text)
    if negative := _NEGATIVE.fullmatch(text):
        about, year, doubt = negative.groups()
        return parse_span(f"{about}{year}{doubt} B.C.") if int(year) <= _EARLIEST_NEGATIVE else None
    if _SHORT_YEAR.fullmatch(text):
        return None
    return parse_span(_catalogued(text, order))


def life_dates_in_cell(text: str, order: DayOrder = "") -> LifeDates:
    plain = _plain(text)
    if ancient := _NEGATIVE_RANGE.fullmatch(plain):
        return LifeDates(date_in_cell(f"-{ancient[1]}"), date_in_cell(ancient[2] + ancient[3]))
    respelt = _catalogued(plain, order)
    # The untouched text keeps its marks of direction, which say in which order to read the years.
    return parse_life_dates(text if respelt == tidy(text) else respelt)


def _plain(text: str) -> str:
    return _FRACTION.sub(r"\1", _TIME.sub("", _FIRST_MIDNIGHT.sub("", tidy(text))))


def _could_swap(first: int, second: int) -> bool:
    return max(first, second) <= 12 and first != second


def _catalogued(text: str, order: DayOrder) -> str:
    """Dates as offices write them, respelt as catalogues do."""

    def day_first(found: re.Match[str]) -> str:
        first, second, year = int(found[1]), int(found[3]), found[4]
        if len(year) < 4:
            return "?"
        if not _could_swap(first, second):
            return f"{max(first, second)}.{min(first, second)}.{year}"
        return {"dmy": f"{first}.{second}.{year}", "mdy": f"{second}.{first}.{year}"}.get(order, year)

    return _YEAR_LAST.sub(day_first, _YEAR_FIRST.sub(r"\3.\2.\1", _UNTIL.sub("-", text)))
