"""A record's fields by tag, sorted in one pass."""

from collections.abc import Sequence
from typing import NamedTuple

from ...ontology.source_record import Field, SourceRecord


class Unread(NamedTuple):
    """A value that a dialect could not use, or not all of. `kind` is the kind of warning."""

    kind: str
    value: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.value[:80]!r}"


UNREAD_DATE, UNREAD_IDENTIFIER = "date not understood", "identifier not understood"
UNCLEAR_DAY = "day and month unclear"


class Fields:
    __slots__ = ("by_tag", "in_order", "leader", "unread")

    def __init__(self, record: SourceRecord, unread: list[Unread] | None = None) -> None:
        self.unread = [] if unread is None else unread
        self.leader = record.leader.ljust(24)
        self.in_order = record.fields
        self.by_tag: dict[str, list[Field]] = {}
        by_tag = self.by_tag
        for field in record.fields:
            if field.tag in by_tag:
                by_tag[field.tag].append(field)
            else:
                by_tag[field.tag] = [field]

    def warn(self, kind: str, value: str) -> None:
        if Unread(kind, value) not in self.unread[-20:]:
            self.unread.append(Unread(kind, value))

    def __contains__(self, tag: str) -> bool:
        return tag in self.by_tag

    def __getitem__(self, tag: str) -> Sequence[Field]:
        return self.by_tag.get(tag, ())

    def among(self, *tags: str) -> list[Field]:
        """The fields with any of the tags, in the order of the tags."""
        by_tag = self.by_tag
        found: list[Field] = []
        for tag in tags:
            if tag in by_tag:
                found += by_tag[tag]
        return found

    def text(self, tag: str) -> str:
        """A control field, which some systems write as a data field."""
        found = self.by_tag.get(tag)
        return (found[0].text or found[0].first("a")) if found else ""

    def first(self, tag: str, code: str) -> str:
        for field in self.by_tag.get(tag, ()):
            if value := field.first(code):
                return value
        return ""

    def values(self, tag: str, codes: str) -> list[str]:
        found = self.by_tag.get(tag)
        return [value for field in found for code, value in field.subfields if code and code in codes] if found else []
