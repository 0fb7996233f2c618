"""A record as its library issued it, decoded but otherwise unaltered."""

from typing import Literal

from .value import Value

Syntax = Literal["marc", "pica", "table"]


class Field(Value, frozen=True, array_like=True):
    """A control field has only `text`. PICA keeps its occurrence in `indicators`; a table's column is a tag."""

    tag: str
    indicators: str = ""
    subfields: tuple[tuple[str, str], ...] = ()
    text: str = ""

    def first(self, code: str) -> str:
        for found, value in self.subfields:
            if found == code:
                return value
        return ""

    def values(self, codes: str) -> list[str]:
        return [value for code, value in self.subfields if code and code in codes]


class SourceRecord(Value, frozen=True):
    """Blanks are spaces. Non-sorting marks and the Unicode normal form are as in the file."""

    syntax: Syntax
    fields: tuple[Field, ...]
    leader: str = ""
