"""Title records with their new links, as a file."""

from collections.abc import Callable, Sequence
from typing import BinaryIO, Literal, Self

from ...ontology.errors import UnusableRecordError
from ...ontology.source_record import SourceRecord
from ...ontology.sources import Sources
from ...ontology.title_links import FieldUpdate
from ...writers import MARCXML_NAMESPACE, iso2709, marcxml, pica_normalized, pica_plain
from ..dialects import dialect_of
from .marc import marc_with_links
from .pica import pica_with_links

Format = Literal["marc", "marcxml", "pica", "pica-plain"]
FORMATS: dict[Format, Callable[[SourceRecord], bytes]] = {
    "marc": iso2709,
    "marcxml": lambda record: marcxml(record) + b"\n",
    "pica": pica_normalized,
    "pica-plain": pica_plain,
}


def with_links(record: SourceRecord, source: str, entries: Sequence[FieldUpdate], sources: Sources) -> SourceRecord:
    """Raises UnusableRecordError for a record that is neither MARC 21 nor PICA+."""
    dialect = dialect_of(record)
    if dialect == "PICA":
        return pica_with_links(record, entries, source)
    if dialect == "MARC 21":
        return marc_with_links(record, entries, sources)
    raise UnusableRecordError(f"It was loaded from {dialect}, which is not written. Use `export title-links`.")


class RecordFile:
    """Without a format, that of the first record holds: binary MARC, or normalized PICA+."""

    def __init__(self, file: BinaryIO, format_: Format | None) -> None:
        self._file = file
        self._format: Format | None = format_

    def __enter__(self) -> Self:
        if self._format == "marcxml":
            head = f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{MARCXML_NAMESPACE}">\n'
            self._file.write(head.encode())
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if self._format == "marcxml" and not failure:
            self._file.write(b"</collection>\n")

    def write(self, record: SourceRecord) -> None:
        """Raises UnusableRecordError, and writes nothing, if the format cannot hold the record."""
        self._format = self._format or ("pica" if record.syntax == "pica" else "marc")
        self._file.write(FORMATS[self._format](record))
