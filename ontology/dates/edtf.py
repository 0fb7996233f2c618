"""Coded dates: the Extended Date/Time Format, and what real records hold in its place."""

import re
from functools import lru_cache

from ..records import Span
from .headings import parse_span
from .spans import LAST_YEAR, on_day
from .wording import tidy

_DATE = re.compile(
    r"""(?P<minus>-?)(?P<year>[0-9]{4}|[0-9]{3}[xu]|[0-9]{2}[xu.]{2}|[0-9][xu.]{3}|(?:1[0-9]|20)[0-9]\.)[?~%]?
    (?:\ ?-?(?P<month>[01][0-9]|[xu.]{2})[?~%]?(?:-?(?P<day>[0-3][0-9]|[xu.]{2})[?~%]?)?)?
    (?:t[0-9:+z-]+)?[-.]*""",
    re.VERBOSE,
)
_CENTURY = re.compile(r"(-?)([01][0-9]|20)[?~%]?")
_CHOICE = re.compile(r"[\[{](.*)[\]}]")
_DOUBT = re.compile(r"[?~%]")
_YEAR_THEN_RUBBLE = re.compile(r"([12][0-9]{3})(?:--|-[0-9]{2}-)")


def _historical(year: int) -> int:
    """Convert an ISO 8601 year, in which 0 is 1 B.C., to a year counted without 0."""
    return year if year > 0 else year - 1


def _date(text: str) -> Span | None:
    found = _DATE.fullmatch(text)
    if not found:
        return None
    digits, approximate = found["year"].replace("u", "x").replace(".", "x"), bool(_DOUBT.search(text))
    first, last = int(digits.replace("x", "0")), int(digits.replace("x", "9"))
    if found["minus"]:
        first, last = _historical(-last), _historical(-first)
    elif first > LAST_YEAR or not last:
        return None
    if first != last:
        return Span(first or 1, last, approximate)
    month, day = (int(part) if part and part.isdigit() else 0 for part in found.group("month", "day"))
    return on_day(first, month, day, approximate)


def _choice(text: str) -> Span | None:
    """The years that cover `1860,1861`, `1850/1860`, `1880..` or `../2009`."""
    spans = [_date(part.strip()) for part in re.split(r",|/|\.\.", text) if part.strip()]
    known = [span for span in spans if span]
    if not known or len(known) < len(spans):
        return None
    years = [year for span in known for year in (span.earliest, span.latest) if year is not None]
    earliest = None if text.startswith(("..", "/")) else min(years)
    latest = None if text.endswith(("..", "/")) else max(years)
    months = {span.month for span in known}
    month = months.pop() if earliest == latest and len(months) == 1 else 0
    return Span(earliest, latest, any(span.approximate for span in known), month)


@lru_cache(maxsize=1 << 16)
def parse_edtf(text: str) -> Span | None:
    """Parse a coded date. Anything else is read as a heading's date would be."""
    coded = tidy(text).strip("(),; ")
    if span := _date(coded):
        return span
    if century := _CENTURY.fullmatch(coded):
        return _date(f"{century[1]}{century[2]}xx{coded[century.end(2) :]}") if century[2] != "00" else None
    choice = _CHOICE.fullmatch(coded)
    if span := _choice(choice[1] if choice else coded):
        return span
    if coded.startswith("-"):
        # Here a hyphen is a minus, which a heading's rules would take for a death.
        return _date("-" + coded[1:].zfill(4)) if coded[1:].isdigit() else None
    if span := parse_span(text):
        return span
    rubble = _YEAR_THEN_RUBBLE.match(coded)
    return _date(rubble[1]) if rubble else None
