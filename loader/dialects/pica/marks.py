"""PICA's own ways of writing: the sorting mark and the time of change."""

import re

from ....ontology.source_record import Field, SourceRecord
from ..fields import Fields
from ..values.text import timestamp

# The mark stands before a word. Inside one, as in an address, the sign is itself; Arabic has no space after al-.
_MARK = re.compile(r"(?<![A-Za-z0-9._])@(?=\S)")
_DAY = re.compile(r"([0-9]{2})-([0-9]{2})-([0-9]{2})$")


def without_sorting_marks(record: SourceRecord) -> SourceRecord:
    """`Die @Räuber` is `Die Räuber`."""
    fields = list(record.fields)
    for place, field in enumerate(fields):
        for _, value in field.subfields:
            if "@" in value:
                subfields = tuple((code, _MARK.sub("", text, count=1)) for code, text in field.subfields)
                fields[place] = Field(field.tag, field.indicators, subfields)
                break
    return SourceRecord(record.syntax, tuple(fields))


def changed_at(fields: Fields) -> str:
    """`$01250:31-08-11$t14:32:26.000` has the cataloguer's code, then day, month and year."""
    found = _DAY.search(fields.first("001B", "0").strip())
    if not found:
        return ""
    day, month, year = found.groups()
    return timestamp(("19" if year >= "70" else "20") + year + month + day + fields.first("001B", "t"))
