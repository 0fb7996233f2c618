"""The long text of the embedded graph, in a file that is only ever appended to.

Ladybug needs several times the text of 131,072 rows in memory to change one of them, and each generation would copy
it. So a `facts` or `record` column holds `@offset:length`, and generations share the file. Queries never see that.
"""

import os
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from ...ontology.errors import StoreError
from ...ontology.value import Value, to_json
from ..durable import replace_text, sync

if TYPE_CHECKING:
    from ..columns import Columnar

LONG_COLUMNS = ("facts", "record")
_TOLERATED_WASTE = 64 << 20
# A longer file may well not be in the system's cache.
_CACHED = 1 << 30
_CAN_READ_AT = hasattr(os, "pread")


class Extent(Value, frozen=True):
    """How much of which file a generation uses. It lies beside the generation."""

    file: str
    length: int = 0
    waste: int = 0  # bytes that no row refers to any more

    @property
    def is_wasteful(self) -> bool:
        return self.waste > max(self.length // 2, _TOLERATED_WASTE)


def is_long(column: str) -> bool:
    return column.rpartition(".")[2] in LONG_COLUMNS


def read_extent(generation: Path) -> Extent:
    try:
        return msgspec.json.decode(generation.with_suffix(".json").read_bytes(), type=Extent)
    except FileNotFoundError:
        return Extent(generation.with_suffix(".texts").name)


class Texts:
    def __init__(self, folder: Path, extent: Extent, *, writable: bool) -> None:
        self._path = folder / extent.file
        self._guard = threading.Lock()
        self._length, self._waste = extent.length, extent.waste
        self._file = self._path.open("a+b" if writable else "rb", buffering=0) if writable or extent.length else None
        if self._path.exists() and self._path.stat().st_size < extent.length:
            self.close()
            raise StoreError(f"{self._path}: cut short. Copy the store again, or restore a backup.")
        if self._file and writable:
            # Whatever lies beyond is from a run that did not finish.
            self._file.truncate(extent.length)

    def close(self) -> None:
        if self._file:
            self._file.close()

    def fetch(self, references: Iterable[str | None]) -> list[str]:
        halves = (reference[1:].partition(":") if reference else ("0", "", "0") for reference in references)
        places = [(int(offset), int(length)) for offset, _, length in halves]
        if self._file and self._length > _CACHED and len(places) > 1 and hasattr(os, "posix_fadvise"):
            # The disk then fetches them together, and not each when the last has come.
            for offset, length in places:
                os.posix_fadvise(self._file.fileno(), offset, length or 1, os.POSIX_FADV_WILLNEED)
        return [self._read(offset, length).decode() if length else "" for offset, length in places]

    def _read(self, offset: int, length: int) -> bytes:
        assert self._file
        if _CAN_READ_AT:
            return os.pread(self._file.fileno(), length, offset)
        with self._guard:
            self._file.seek(offset)
            return self._file.read(length)

    def lodge(self, rows: "Columnar") -> "Columnar":
        """Append the rows' long text, and return them with references."""
        from ..columns import with_references

        with self._path.open("ab") as file:
            for name in filter(is_long, rows.column_names):
                rows, text = with_references(rows, name, self._length)
                self._length += file.write(text)
        return rows

    def release(self, references: Iterable[str | None]) -> None:
        self._waste += sum(int(each.partition(":")[2]) for each in references if each and each[0] == "@")

    def commit(self, generation: Path) -> None:
        sync(self._path)
        replace_text(generation.with_suffix(".json"), to_json(Extent(self._path.name, self._length, self._waste)))
