"""PICA+, as the DNB with its GND uses it and as K10plus does."""

from typing import Literal

from ....ontology.records import Facts
from ....ontology.source_record import SourceRecord
from ..fields import Fields
from .authority import authority_facts, authority_kind
from .title import title_facts


def _is_authority(fields: Fields) -> bool:
    """By the record's type, or for want of one by fields that only authorities have."""
    if code := fields.first("002@", "0").strip():
        return code[0] == "T"
    return "021A" not in fields and bool(fields.among("003U", "007K", "008@", "028@", "060R"))


def kind_of(record: SourceRecord) -> Literal["person", "title", "other"]:
    fields = Fields(record)
    if _is_authority(fields):
        return "person" if authority_kind(fields) == "person" else "other"
    return "title" if "002@" in fields or "021A" in fields or "003@" in fields else "other"


def extract(fields: Fields, source: str) -> Facts:
    return authority_facts(fields, source) if _is_authority(fields) else title_facts(fields, source)
