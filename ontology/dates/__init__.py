"""Life dates as intervals. Nothing here raises: what cannot be read is unknown."""

from .cells import DayOrder, date_in_cell, day_orders, has_ambiguous_day, life_dates_in_cell
from .edtf import parse_edtf
from .headings import parse_life_dates, parse_span
from .spans import dates_text, gap, iso_date, merge_dates, span_text, year_of

__all__ = [
    "DayOrder",
    "date_in_cell",
    "dates_text",
    "day_orders",
    "gap",
    "has_ambiguous_day",
    "iso_date",
    "life_dates_in_cell",
    "merge_dates",
    "parse_edtf",
    "parse_life_dates",
    "parse_span",
    "span_text",
    "year_of",
]
