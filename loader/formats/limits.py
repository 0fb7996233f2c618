"""Bounds that keep a hostile or broken file from exhausting the machine. Real data stays far below them."""

from ...ontology.errors import UnreadableInputError
from ...ontology.source_record import SourceRecord
from .items import DamagedError

MEGABYTE = 1 << 20
RECORD_BYTES = 16 * MEGABYTE
FIELDS = 50_000
SUBFIELDS = 250_000
VALUE_LENGTH = 100_000  # characters
HEADING_LENGTH = 2_000
NESTING = 32
ARCHIVE_NESTING = 4
COLUMNS = 2_000
SHEET_CELLS = 50_000_000
EXPANSION = 500
RECORD_WEIGHT = 200  # bytes that each record adds to the expansion, since millions of tiny ones are slow too
EXPANSION_ALLOWANCE = 32 * MEGABYTE  # a small file may be as repetitive as it likes


class LimitError(UnreadableInputError):
    """Input past a limit. The message lacks the file's name, which the reader adds."""


def check_size(size: int, position: int, unit: str = "record") -> None:
    if size > RECORD_BYTES:
        raise LimitError(
            f"{unit} {position} runs past the limit of {RECORD_BYTES // MEGABYTE} MB for one record. "
            "Check that the records have their closing marks, or take that one out."
        )


def check_counts(fields: int, subfields: int = 0) -> None:
    if fields > FIELDS:
        raise DamagedError(f"past the limit of {FIELDS:,} fields in one record")
    if subfields > SUBFIELDS:
        raise DamagedError(f"past the limit of {SUBFIELDS:,} subfields in one record")


def check_values(record: SourceRecord) -> None:
    for field in record.fields:
        if len(field.text) > VALUE_LENGTH or any(len(value) > VALUE_LENGTH for _, value in field.subfields):
            raise DamagedError(f"{field.tag[:40]} is past the limit of {VALUE_LENGTH:,} characters in one value")


def too_deep() -> DamagedError:
    return DamagedError(f"past the limit of {NESTING} levels of nesting")
