"""Life dates from the coded fields that supplement a heading."""

import re
from collections import Counter
from collections.abc import Iterable

from msgspec.structs import replace

from ....ontology.dates import merge_dates, parse_life_dates
from ....ontology.records import LifeDates, Name, Span
from ....writers.tables import is_null
from ..fields import UNREAD_DATE, Fields

UNDATED = LifeDates()
_DOUBT = re.compile(r"\b(?:ca|um|auch|oder)\b|unsicher|ungef|vermutl|geschätzt|erschlossen|abweich|\?|\d{4}", re.I)
_NOTED = re.compile(
    r"(?:Dates de vie|Lebensdaten) ?:? (?P<life>[0-9]{4} ?- ?(?:[0-9]{4})?)"
    r"|(?:^|[.,;] |\()(?:[Nn]ée? (?:en|le)|[Gg]eb(?:\.|oren)(?::| am)?|b\.|[Bb]orn(?: in| on)?) "
    r"(?:[0-9]{1,2}(?:er|\.)? \w+\.? |[A-Z][a-z]+\.? [0-9]{1,2}, |[0-9]{1,2}[./][0-9]{1,2}[./])?"
    r"(?P<born>(?:1[0-9]|20)[0-9]{2}(?: o[ur] [0-9]{4})?)(?![0-9?/s]| ?(?:A\.?H|B\.?E|H\.|\[))"
)
_KIN = re.compile(
    r"\b(?:son|daughter|father|mother|wife|husband|brother|sister|married|not the same"
    r"|fils|fille|père|mère|frère|s(?:oe|œ)ur|époux|épouse"
    r"|Sohn|Tochter|Vater|Mutter|Bruder|verh|nicht identisch)\b",
    re.IGNORECASE,
)
_BIRTH = re.compile(r"geb", re.IGNORECASE)
_DEATH = re.compile(r"tod|sterbe|gest", re.IGNORECASE)


def warn_of_date(fields: Fields, text: str) -> None:
    """For a date that gave nothing. `?`, `XXXX` and `0000` say no more than that it is unknown."""
    if text.lower().strip(" ?.-–/0xu|#()[]") and not is_null(text):
        fields.warn(UNREAD_DATE, text)


def activity(first: Span | None, last: Span | None) -> Span | None:
    """The years from one date of activity to another. A lone date stands for itself."""
    first, last = first or last, last or first
    if first is None or last is None:
        return None
    return Span(first.earliest, last.latest, first.approximate or last.approximate)


def gnd_dates(code: str, text: str, remark: str) -> LifeDates:
    """One time statement of the GND. Doubt often stands only in its remark: `Geburtsjahr ca.`"""
    if code not in ("datl", "datx", "datw", "datz", ""):
        return UNDATED
    dates = parse_life_dates(text)
    if code in ("datw", "datz"):
        return LifeDates(active=dates.active or activity(dates.born, dates.died))
    if not remark or not _DOUBT.search(remark):
        return dates
    birth, death = bool(_BIRTH.search(remark)), bool(_DEATH.search(remark))
    born = replace(dates.born, approximate=True) if dates.born and (birth or not death) else dates.born
    died = replace(dates.died, approximate=True) if dates.died and (death or not birth) else dates.died
    return LifeDates(born, died, dates.active)


def life_dates(heading: Name, coded: Iterable[LifeDates]) -> LifeDates:
    """The heading's dates, made exact by the coded ones. Where these doubt a year, the doubt stays."""
    coded = [dates for dates in coded if dates != UNDATED]
    if not heading.dates:
        return merge_dates(*coded) if coded else UNDATED
    written = parse_life_dates(heading.dates)
    if not coded:
        return written
    merged = merge_dates(written, *coded)
    born, died = _doubted(merged.born, [d.born for d in coded]), _doubted(merged.died, [d.died for d in coded])
    return LifeDates(born, died, merged.active)


def inferred_dates(dates: LifeDates, variants: Iterable[Name], notes: Iterable[str]) -> LifeDates:
    """For want of stated life dates, those on which most variants agree, or all notes that give any in a set phrase."""
    if dates == UNDATED and (written := Counter(parse_life_dates(name.dates) for name in variants if name.dates)):
        commonest, count = written.most_common(1)[0]
        dates = commonest if 2 * count > written.total() else dates
    if dates.died or (dates.born and dates.born.earliest == dates.born.latest):
        return dates
    found: set[LifeDates] = set()
    for note in notes:
        if (phrase := _NOTED.search(note)) and not _KIN.search(note, 0, phrase.start()):
            found.add(parse_life_dates(phrase["life"] or phrase["born"].replace(" ou ", " or ") + "-"))
    return merge_dates(dates, found.pop()) if len(found) == 1 else dates


def _doubted(span: Span | None, others: list[Span | None]) -> Span | None:
    if span is None or span.approximate or span.day:
        return span
    doubt = any(other and other.approximate and other.earliest == span.earliest for other in others)
    return replace(span, approximate=True) if doubt else span
