"""Which dialect a record is in. Leaders and file names mislead, so its fields decide."""

from typing import Literal

from ...ontology.records import Facts
from ...ontology.source_record import SourceRecord
from . import marc21
from .fields import Fields


def dialect_of(record: SourceRecord) -> str:
    return "MARC 21"


def kind_of(record: SourceRecord) -> Literal["person", "title", "other"]:
    return marc21.kind_of(Fields(record))


def extract(record: SourceRecord, source: str) -> Facts:
    return marc21.extract(Fields(record), source)
