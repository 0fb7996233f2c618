"""Life dates from field 103, whose positions count: it is never trimmed."""

import re

from ....ontology.dates import parse_span
from ....ontology.records import LifeDates, Span
from ....ontology.source_record import Field
from ..values.life import activity

_DATE = re.compile(r" *([+-]?)([0-9][0-9.X?]{3})([0-9]{2})?([0-9]{2})?[ .X]*(\?)?", re.IGNORECASE)


def coded_dates(field: Field) -> LifeDates:
    """IdRef has a subfield for each date. The BnF puts two of ten characters in $a: era, YYYYMMDD, doubt."""
    born, died = field.first("a"), field.first("b")
    if not died and len(born) > 10:
        born = born if born[0] in " +-" else f" {born}"
        born, died = born[:10], born[10:]
    return LifeDates(_span(born), _span(died), activity(_span(field.first("c")), _span(field.first("d"))))


def _span(text: str) -> Span | None:
    found = _DATE.match(text)
    if not found:
        return None
    era, year, month, day, doubt = found.groups("")
    if not year.strip("0"):
        return None
    if year.isdigit() and era != "-" and "01" <= month <= "12":
        return Span(int(year), int(year), bool(doubt), int(month), int(day) if "01" <= day <= "31" else 0)
    return parse_span(year.replace("?", ".") + doubt + (" B.C." if era == "-" else ""))
