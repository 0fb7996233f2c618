"""Tab-separated exports that stay text in a spreadsheet."""

import re
from collections.abc import Iterable, Sequence
from typing import BinaryIO

_BREAKS = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]+")
# A leading quotation mark would make a spreadsheet read on into the next cells.
_UNSAFE = re.compile(r"""\s*[=+\-@"]|'+\s*[=+\-@"]""")
# What databases, spreadsheet programs, R and Python write for a missing value.
_NULL_WORDS = frozenset(
    {"NULL", "null", "(null)", "\\N", "nan", "NaN", "NaT", "None", "nil", "undefined", "NA", "<NA>", "N/A", "n/a"}
    | {"#N/A", "#NV", "#N/D", "#N/B", "#NULL!", "#VALUE!", "#WERT!", "#VALEUR!", "#REF!", "#BEZUG!", "#NAME?", "#NOM?"}
    | {"#NUM!", "#DIV/0!", "#ERROR!", "[]", "-", "--", "–", "—", "?"}
)
_NULL_IN_ANY_CASE = frozenset({word.lower() for word in _NULL_WORDS} | {"unknown", "unbekannt", "inconnu", "n.a."})


def is_null(text: str, *, name: bool = False) -> bool:
    """Whether a cell only says that it has no value. In a name the letter case counts: Null and Nan are real ones."""
    return text.strip() in _NULL_WORDS if name else text.strip().lower() in _NULL_IN_ANY_CASE


def cell(value: object) -> str:
    """One cell. Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = _BREAKS.sub(" ", value)
    return f"'{text}" if _UNSAFE.match(text) else text


def uncell(text: str) -> str:
    """Undo the apostrophe of `cell`, for tables that come back."""
    return text[1:] if text.startswith("'") and _UNSAFE.match(text) else text


def write_table(file: BinaryIO, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    file.write(("\t".join(header) + "\n").encode())
    for row in rows:
        file.write(("\t".join(map(cell, row)) + "\n").encode())
