"""The evidence of life dates, and of the years in which titles appeared."""

import math
import time
from collections.abc import Iterator

from ....ontology.dates import dates_text, gap, span_text
from ....ontology.enhanced import EnhancedAuthority
from ....ontology.records import LifeDates, Span
from .weights import Observation

LONGEST_LIFE = 110
YOUNGEST_AUTHOR = 15
# Dates further apart than this conflict. Early and approximate ones are scholars' estimates, and vary more.
TOLERANCE = 5
LOOSE_TOLERANCE = 30
WELL_RECORDED_SINCE = 1700
# So few persons are known from before this year that to be of the same century says something.
FEW_KNOWN_BEFORE = 1500
_NEXT_YEAR = time.gmtime().tm_year + 1


def _year(span: Span) -> int:
    return next((year for year in (span.earliest, span.latest) if year is not None), 0)


def _width(span: Span) -> float:
    return math.inf if span.earliest is None or span.latest is None else span.latest - span.earliest


def _loose(a: Span, b: Span) -> bool:
    return a.approximate or b.approximate or max(_year(a), _year(b)) < WELL_RECORDED_SINCE


def _tolerance(a: Span, b: Span) -> int:
    if not _loose(a, b):
        return TOLERANCE
    return LOOSE_TOLERANCE if _year(a) < 1500 or a.approximate or b.approximate else 2 * TOLERANCE


def _credible(dates: LifeDates) -> LifeDates:
    """A date in the future, or a death before the birth or ages after it, is a slip, and counts against no link."""
    born, died = dates.born, dates.died
    if (born and (born.earliest or 0) > _NEXT_YEAR) or (died and (died.earliest or 0) > _NEXT_YEAR):
        return LifeDates(active=dates.active)
    if born and died and (apart := gap(born, died)) and (apart > LONGEST_LIFE + 20 or _year(died) < _year(born)):
        return LifeDates(active=dates.active)
    return dates


def _life(dates: LifeDates) -> Span | None:
    """The years in which the person can have lived."""
    born, died = dates.born or Span(), dates.died or Span()
    first = born.earliest if born.earliest is not None or died.earliest is None else died.earliest - LONGEST_LIFE
    last = died.latest if died.latest is not None or born.latest is None else born.latest + LONGEST_LIFE
    if first is None and last is None and (active := dates.active):
        first = None if active.earliest is None else active.earliest - LONGEST_LIFE
        last = None if active.latest is None else active.latest + LONGEST_LIFE
    return None if first is None and last is None else Span(first, last)


def same_years(a: LifeDates, b: LifeDates) -> int:
    """How many of the years of birth and death both know closely, and agree on. None count if one differs."""
    known = [(one, other) for one, other in ((a.born, b.born), (a.died, b.died)) if one and other]
    if any(gap(one, other) for one, other in known):
        return 0
    return sum(max(_width(one), _width(other)) <= 2 for one, other in known)


def is_modern(dates: LifeDates) -> bool:
    dates = _credible(dates)
    return any(_year(span) > FEW_KNOWN_BEFORE for span in (dates.born, dates.active) if span) or bool(
        dates.died and _year(dates.died) > FEW_KNOWN_BEFORE + LONGEST_LIFE
    )


def is_ancient(dates: LifeDates) -> bool:
    """Or medieval."""
    return any(_year(span) < FEW_KNOWN_BEFORE for span in (dates.born, dates.died, dates.active) if span)


def date_conflict(a: LifeDates, b: LifeDates) -> str:
    a, b = _credible(a), _credible(b)
    for event, ours, theirs in ("birth", a.born, b.born), ("death", a.died, b.died):
        if ours and theirs and (apart := gap(ours, theirs)) > _tolerance(ours, theirs):
            return f"the years of {event} are {apart} apart"
    if (ours := _life(a)) and (theirs := _life(b)) and gap(ours, theirs) > _tolerance(ours, theirs):
        return "they lived at different times"
    return ""


def observe_dates(a: LifeDates, b: LifeDates) -> Iterator[Observation]:
    slip = _credible(a) is not a or _credible(b) is not b
    compared = False
    for event, ours, theirs in ("birth", a.born, b.born), ("death", a.died, b.died):
        if ours and theirs and not (slip and gap(ours, theirs) > TOLERANCE):
            grade, note = _grade(ours, theirs)
            agrees = grade in ("same_day", "same_year", "about")
            amounts = ((f"{event}.{grade}", 1),)
            if grade == "period" and not compared and max(_year(ours), _year(theirs)) < FEW_KNOWN_BEFORE:
                agrees, amounts = True, (("activity.early", 1),)
            yield Observation(event, amounts, span_text(ours), span_text(theirs), note, agrees)
            compared = True
    if not compared and (a.active or b.active):
        yield from _observe_activity(_credible(a), _credible(b))


def _grade(a: Span, b: Span) -> tuple[str, str]:
    apart, width = gap(a, b), max(_width(a), _width(b))
    if apart > _tolerance(a, b):
        return "far", f"{apart} years apart"
    if width > 10:
        return ("period", "the same period") if not apart or _loose(a, b) else ("few_years", f"{apart} years apart")
    if not apart:
        if a.month and b.month and (a.month != b.month or (a.day and b.day and a.day != b.day)):
            slip = a.month == b.month or a.day == b.day or (a.month, a.day) == (b.day, b.month)
            return ("nearly_the_day", "nearly the same day") if slip else ("other_day", "another day of the same year")
        if a.day and b.day:
            return "same_day", "the same day"
        return ("same_year", "the same year") if width <= 1 else ("about", "about the same year")
    note = f"{apart} year{'s' * (apart > 1)} apart"
    if a.day and (a.month, a.day) == (b.month, b.day):
        return "about", f"the same day, {note}"
    if _loose(a, b):
        return ("about" if apart <= TOLERANCE else "period"), f"{note}, as early or approximate dates often are"
    return ("one_year" if apart == 1 else "few_years"), note


def _observe_activity(a: LifeDates, b: LifeDates) -> Iterator[Observation]:
    active, other = (a.active, b) if a.active else (b.active, a)
    if active is None or (years := other.active or _life(other)) is None:
        return
    if gap(active, years) > (LOOSE_TOLERANCE if other.active else TOLERANCE):
        grade, note = "apart", "active at another time"
    elif _width(active) <= 1 and any(
        span and not gap(active, span) and _width(span) <= 1 for span in (other.born, other.died)
    ):
        grade, note = "same_years", "a year of the other's life dates"
    elif other.active and active == other.active and _width(active) < 50:
        grade, note = "same_years", "active in the same years"
    elif max(_year(active), _year(years)) < FEW_KNOWN_BEFORE and max(_width(active), _width(years)) <= 200:
        grade, note = "early", "of the same time, from which few persons are known"
    else:
        grade, note = "overlap", "active at the same time"
    yield Observation(
        "activity", ((f"activity.{grade}", 1),), dates_text(a), dates_text(b), note, grade in ("same_years", "early")
    )


def _published(record: EnhancedAuthority) -> tuple[int, int] | None:
    years = [title.year for title in record.authority.titles if title.year]
    years += [year for year in (record.first_published, record.last_published) if year]
    return (min(years), max(years)) if years else None


def observe_years(a: EnhancedAuthority, b: EnhancedAuthority) -> Iterator[Observation]:
    ours, theirs = _published(a), _published(b)
    early: list[tuple[int, str, str]] = []
    for years, own, other in (ours, a, b), (theirs, b, a):
        born, own_birth = other.authority.dates.born, own.authority.dates.born
        # A title from before the record's own year of birth is a fault of that record, not of the pair.
        if years and born and born.earliest and not (own_birth and not gap(own_birth, born) and _width(own_birth) < 10):
            sides = f"published {years[0]}", f"born {span_text(born)}"
            left, right = sides if own is a else (sides[1], sides[0])
            early.append((born.earliest + YOUNGEST_AUTHOR - years[0], left, right))
    if early and (worst := max(early))[0] > 0:
        grade, note = (
            ("before_birth", "before the birth") if worst[0] > YOUNGEST_AUTHOR else ("in_childhood", "in childhood")
        )
        yield Observation("publication", ((f"publication.{grade}", 1),), worst[1], worst[2], f"a title appeared {note}")
    if ours and theirs:
        apart = max(ours[0] - theirs[1], theirs[0] - ours[1], 0)
        amounts = (
            ("publication.years_apart", math.log1p(min(apart, 100) / 4)) if apart else ("publication.same_years", 1),
        )
        note = f"{apart} year{'s' * (apart > 1)} apart" if apart else "in the same years"
        yield Observation("years of publication", amounts, _range(*ours), _range(*theirs), note)


def _range(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"
