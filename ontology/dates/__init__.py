"""Life dates as intervals. Nothing here raises: what cannot be read is unknown."""

from .edtf import parse_edtf
from .headings import parse_life_dates, parse_span
from .spans import dates_text, gap, iso_date, merge_dates, span_text

__all__ = [
    "dates_text",
    "gap",
    "iso_date",
    "merge_dates",
    "parse_edtf",
    "parse_life_dates",
    "parse_span",
    "span_text",
]
