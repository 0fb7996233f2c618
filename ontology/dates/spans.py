"""Comparing, merging and writing intervals of years."""

from ..records import LifeDates, Span

LAST_YEAR = 2100
_DAYS = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def on_day(year: int, month: int = 0, day: int = 0, approximate: bool = False) -> Span:
    """One year, with as much of the month and day as a calendar could hold."""
    if not 1 <= month <= 12:
        return Span(year, year, approximate)
    return Span(year, year, approximate, month, day if 1 <= day <= _DAYS[month - 1] else 0)


def gap(a: Span, b: Span) -> int:
    """The years between two intervals; 0 when they overlap."""
    for first, second in ((a.latest, b.earliest), (b.latest, a.earliest)):
        if first is not None and second is not None and first < second:
            return second - first - (first < 0 < second)  # there is no year 0
    return 0


def year_of(span: Span | None) -> int | None:
    """Return the span's year, even if approximate, or the first of two adjacent years. A wider span gives None."""
    if span is None or span.earliest is None or span.latest is None or span.latest - span.earliest > 1:
        return None
    return span.earliest


def _width(span: Span) -> float:
    return float("inf") if span.earliest is None or span.latest is None else span.latest - span.earliest


def _refines(later: Span, first: Span) -> bool:
    if gap(later, first) or (later.approximate and not first.approximate and not _width(first)):
        return False
    if _width(later) != _width(first):
        return _width(later) < _width(first)
    if first.month:
        return first.month == later.month and not first.day and later.day > 0
    return later.month > 0


def _merge(first: Span | None, later: Span | None) -> Span | None:
    return later if first is None or (later is not None and _refines(later, first)) else first


def merge_dates(*dates: LifeDates) -> LifeDates:
    """The first statement of each event wins, refined by later ones that agree with it and are more exact."""
    born = died = active = None
    for each in dates:
        born, died = _merge(born, each.born), _merge(died, each.died)
        # Years of activity are a period, not an uncertain point: a part of them says less, unless they are a century.
        if active is None or _width(active) >= 99:
            active = _merge(active, each.active)
    return LifeDates(born, died, active)


def _year_text(year: int) -> str:
    return f"{-year} B.C." if year < 0 else str(year)


def _century_text(earliest: int, latest: int) -> str:
    if earliest < 0:
        number, era = -earliest // 100, " B.C."
        whole = earliest % 100 == 0 and latest == earliest + 99
    else:
        number, era = earliest // 100 + 1, ""
        whole = (earliest % 100 == 0 or earliest == 1) and latest == number * 100 - 1
    ending = "th" if 10 < number < 20 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending} century{era}" if whole else ""


def _bounds_text(span: Span, period: bool) -> str:
    earliest, latest = span.earliest, span.latest
    if earliest is None:
        return "" if latest is None else f"{'until' if period else 'before'} {_year_text(latest)}"
    if latest is None:
        return f"{'from' if period else 'after'} {_year_text(earliest)}"
    if earliest == latest:
        if not span.month or earliest < 0:
            return _year_text(earliest)
        return f"{earliest:04}-{span.month:02}" + (f"-{span.day:02}" if span.day else "")
    word = "–" if period else " or " if latest - earliest == 1 else "/"
    return _century_text(earliest, latest) or f"{_year_text(earliest)}{word}{_year_text(latest)}"


def span_text(span: Span | None, *, period: bool = False) -> str:
    """Format a date for readers: `1749-08-28`, `ca. 215`, `1208 or 1209`, `16th century`, `after 1770`."""
    text = _bounds_text(span, period) if span else ""
    return f"ca. {text}" if text and span and span.approximate else text


def dates_text(dates: LifeDates) -> str:
    """Format life dates for readers: `1875–1955`, `1934–`, `active 1858–1889`."""
    born, died = span_text(dates.born), span_text(dates.died)
    if born or died:
        return (f"{born} – {died}" if "-" in born + died else f"{born}–{died}").strip()
    active = span_text(dates.active, period=True)
    return active and f"active {active}"


def iso_date(span: Span | None) -> str:
    """The date in ISO 8601, which counts 1 B.C. as year 0; nothing unless the year is exactly known."""
    if span is None or span.approximate or span.earliest is None or span.earliest != span.latest:
        return ""
    year = span.earliest + (span.earliest < 0)
    parts = (f"-{part:02}" for part in (span.month, span.month and span.day) if part)
    return f"{'-' if year < 0 else ''}{abs(year):04}{''.join(parts)}"
