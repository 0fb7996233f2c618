"""A record as its library issued it, decoded but otherwise unaltered."""

import re
from typing import Literal

from .value import Value

Syntax = Literal["marc", "pica", "table", "rdf", "wikidata", "viaf", "viaf links", "eac-cpf", "tei", "mads"]

# MARC 21's address field, and the columns, elements and properties that say how to reach a person.
_PRIVATE_TAG = re.compile(
    r"371|(?:.*[\W_])?(?:e-?mail|mail|mbox|(?:tele)?phone|telefon|téléphone|tel|fax|mobile|address|adresse|anschrift"
    r"|street|stra(?:ss|ß)e|addrLine)(?:[\W_].*|address|adresse|number|nummer|[0-9]+)?",
    re.IGNORECASE,
)
_EMAIL = re.compile(r"(?<![\w.+-])[\w.+-]++@[\w-]++(?:\.[\w-]++)++")


class Field(Value, frozen=True, array_like=True):
    """A control field has only `text`. PICA keeps its occurrence in `indicators`; a table's column is a tag.

    In the other syntaxes a record is a tree. Each node is a field, with its path as tag and attributes as subfields.
    """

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
    """A record's fields. Blanks are spaces; non-sorting marks and the Unicode normal form are as in the file."""

    syntax: Syntax
    fields: tuple[Field, ...]
    leader: str = ""


def without_email(text: str) -> str:
    return _EMAIL.sub("…", text) if "@" in text else text


def without_private_details(record: SourceRecord) -> SourceRecord:
    """The record as it may be published: without addresses, telephone numbers or e-mail addresses."""

    fields = (
        Field(
            field.tag,
            field.indicators,
            tuple((code, without_email(text)) for code, text in field.subfields),
            without_email(field.text),
        )
        for field in record.fields
        if not _PRIVATE_TAG.fullmatch(field.tag)
    )
    return SourceRecord(record.syntax, tuple(fields), record.leader)
