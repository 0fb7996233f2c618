"""Dates as cataloguers write them in headings."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from ..records import LifeDates, Span
from .calendars import is_hijri_of, western_years
from .spans import gap, on_day
from .wording import DateNumber, tokens

_UNKNOWN = LifeDates()
_LONGEST_TEXT = 200
_LONGEST_LIFE = 125
_SHORTEST_LIFE = 20
_ERAS = frozenset({"bc", "ad", "hijri", "solar"})
_PLAIN = re.compile(r"(1[0-9]{3}|20[0-9]{2})-(1[0-9]{3}|20[0-9]{2})?[.,]*")
_WORDS_AFTER = re.compile(r"((?:1[0-9]{3}|20[0-9]{2}) ?[-–] ?(?:1[0-9]{3}|20[0-9]{2})?) ?[,;(] ?[^\W\d]{3}\D*")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u06ff\u200e\u200f\u202a-\u202e\u2066-\u2069]")


@dataclass
class _Side:
    """What stands on one side of the hyphen."""

    numbers: list[DateNumber] = field(default_factory=list[DateNumber])
    words: set[str] = field(default_factory=set[str])


def _sides(text: str) -> list[_Side]:
    sides = [_Side()]
    for token in tokens(text) if len(text) <= _LONGEST_TEXT else ():
        side = sides[-1]
        if isinstance(token, DateNumber):
            side.numbers.append(token)
        elif token == "dash":
            sides.append(_Side())
        elif token == "died" and side.numbers and "born" in side.words:
            sides.append(_Side(words={token}))
        else:
            side.words.add(token)
    if len(sides) == 3 and not sides[1].numbers:
        sides[0].words |= sides.pop(1).words
    if len(sides) == 2:
        _spread(*sides)
    return sides if len(sides) <= 2 else []


def _spread(start: _Side, end: _Side) -> None:
    """Give each side the words that are written once for both."""
    if not start.words & _ERAS:
        start.words |= end.words & _ERAS
    end.words |= start.words & {"about", "century"}
    start.words |= end.words & {"century"}
    if start.numbers and end.numbers and not (start.words | end.words) & {"bc", "century"}:
        first, last = start.numbers[0].digits, end.numbers[0].digits
        if len(first) == 4 and len(last) == 2 and (first + last).isdigit() and last > first[2:] and first >= "1":
            end.numbers[0] = DateNumber(first[:2] + last)


def _alternatives(side: _Side) -> tuple[list[DateNumber], set[str]]:
    """The numbers written out in full: `267 or 8`, `1899/00`, and the Western half of `214/829`."""
    first, *others = side.numbers
    if not all(number.digits.isdigit() for number in side.numbers) or "century" in side.words:
        return side.numbers, side.words
    for hijri, western in ((first, side.numbers[-1]), (side.numbers[-1], first)):
        if len(others) == 1 and is_hijri_of(int(hijri.digits), int(western.digits)):
            return [western], side.words - _ERAS
    numbers = [first]
    for other in others:
        if len(other.digits) < len(first.digits) and len(other.digits) <= 2:
            year = int(first.digits[: -len(other.digits)] + other.digits)
            if year < int(first.digits) and "bc" not in side.words:
                year += 10 ** len(other.digits)
            other = DateNumber(str(year))
        numbers.append(other)
    return numbers, side.words


def _span(side: _Side) -> Span | None:
    if not side.numbers or (len(side.numbers) > 1 and "or" not in side.words):
        return None
    numbers, words = _alternatives(side)
    readings = [western_years(number.digits, words) for number in numbers]
    years = [year for reading in readings if reading for year in reading]
    if None in readings:
        return None
    approximate = bool(words & {"about", "doubt"})
    earliest, latest = min(years), max(years)
    if "century" not in words and len(numbers) > 1 and latest - earliest > 2 * _LONGEST_LIFE:
        return None
    if "before" in words:
        return Span(None, latest, approximate)
    if "after" in words:
        return Span(earliest, None, approximate)
    if earliest == latest and len(numbers) == 1:
        return on_day(earliest, numbers[0].month, numbers[0].day, approximate)
    return Span(earliest, latest, approximate)


def _is_reversed(start: Span, end: Span) -> bool:
    return start.earliest is not None and end.latest is not None and end.latest < start.earliest


def _range(text: str, start_side: _Side, end_side: _Side) -> tuple[Span | None, Span | None]:
    start, end = _span(start_side), _span(end_side)
    if (start_side.numbers and not start) or (end_side.numbers and not end):
        return None, None
    if start is None or end is None:
        return start, end
    if _is_reversed(start, end):
        # Right-to-left text turns years round. But small falling years may be B.C., and close ones a slip.
        if not _RIGHT_TO_LEFT.search(text) and ((start.earliest or 0) < 1000 or gap(start, end) < _SHORTEST_LIFE):
            return None, None
        start, end = end, start
    too_long = gap(start, end) > _LONGEST_LIFE and "century" not in end_side.words
    return (None, None) if too_long else (start, end)


def _period(start: Span | None, end: Span | None) -> Span | None:
    earliest, latest = start.earliest if start else None, end.latest if end else None
    if earliest is None and latest is None:
        return None
    return Span(earliest, latest, any(span.approximate for span in (start, end) if span))


def _is_century(side: _Side) -> bool:
    return "century" in side.words and any(len(number.digits) <= 2 for number in side.numbers)


@lru_cache(maxsize=1 << 16)
def parse_life_dates(text: str) -> LifeDates:
    """Parse a heading's dates into birth, death or activity.

    A lone year does not say which event it is, so it is taken as approximate activity.
    """
    if plain := _PLAIN.fullmatch(text):
        born, died = int(plain[1]), int(plain[2] or plain[1])
        if 0 <= died - born <= _LONGEST_LIFE:
            return LifeDates(Span(born, born), Span(died, died) if plain[2] else None)
    match _sides(text):
        case [side] if span := _span(side):
            if "born" in side.words:
                return LifeDates(born=span)
            if "died" in side.words:
                return LifeDates(died=span)
            if "active" in side.words or _is_century(side):
                return LifeDates(active=span)
            return LifeDates(active=Span(span.earliest, span.latest, True, span.month, span.day))
        case [first, second]:
            start, end = _range(text, first, second)
            if "active" in first.words | second.words or (_is_century(first) and _is_century(second)):
                return LifeDates(active=_period(start, end))
            if "died" in first.words:
                return LifeDates(died=_period(start, end) if start and end else start or end)
            return LifeDates(start, end)
        case _:
            # `1885-1979, active France`
            return parse_life_dates(found[1]) if (found := _WORDS_AFTER.fullmatch(text)) else _UNKNOWN


@lru_cache(maxsize=1 << 16)
def parse_span(text: str) -> Span | None:
    """One date, or all the years of a range, whatever event it belongs to."""
    match _sides(text):
        case [side]:
            return _span(side)
        case [first, second]:
            return _period(*_range(text, first, second))
        case _:
            return None
