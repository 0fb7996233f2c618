"""The long text of the embedded graph, in a file that is only ever appended to.

Ladybug needs several times the text of 131,072 rows in memory to change one of them, and each generation would copy
it. So a `facts` or `record` column holds `@offset:length`, and generations share the file. Queries never see that.
"""

import os
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ...ontology.errors import StoreDamagedError
from ..checksums import Checksums, stamp, verify_size
from ..durable import sync
from .generations import Extent

if TYPE_CHECKING:
    from ..columns import Columnar

LONG_COLUMNS = ("facts", "record")
# A text is verified with the blocks that it lies in, so they are small.
_BLOCK = 16 << 10
# A longer file may well not be in the system's cache.
_CACHED = 1 << 30
_CAN_READ_AT = hasattr(os, "pread")


def is_long(column: str) -> bool:
    """Whether this column's values are kept in the blob file."""
    return column.rpartition(".")[2] in LONG_COLUMNS


class BlobFile:
    """One generation's view of the blob file: its first `extent.length` bytes."""

    def __init__(self, folder: Path, extent: Extent, *, writable: bool) -> None:
        self._path = folder / extent.file
        self._guard = threading.Lock()
        self._length, self._waste, self._checksums = extent.length, extent.waste, extent.texts
        self._writable = writable
        if extent.length:
            verify_size(self._path, extent.length)
        if writable and not self._checksums:
            self._checksums = Checksums.of(self._path, _BLOCK, extent.length) if extent.length else Checksums(_BLOCK)
        self._file = self._path.open("a+b" if writable else "rb", buffering=0) if writable or extent.length else None
        if self._file and writable:
            # Whatever lies beyond is from a run that did not finish.
            self._file.truncate(extent.length)
        self._verified = bytearray(len(self._checksums or ()))  # 1 for each block that has been found whole
        self._stamp: object = None
        self.damage: StoreDamagedError | None = None

    def close(self) -> None:
        if self._file:
            self._file.close()

    def fetch(self, references: Iterable[str | None]) -> list[str]:
        """Read the texts for these `@offset:length` references. Raises StoreDamagedError if one is garbled."""
        halves = (reference[1:].partition(":") if reference else ("0", "", "0") for reference in references)
        try:
            places = [(int(offset), int(length)) for offset, _, length in halves]
        except ValueError:
            raise StoreDamagedError(self._path.parent, "a reference to a text is garbled") from None
        if self._file and self._length > _CACHED and len(places) > 1 and hasattr(os, "posix_fadvise"):
            # Announce all reads first, so that the disk can fetch them in parallel.
            for offset, length in places:
                start = offset - offset % _BLOCK
                os.posix_fadvise(self._file.fileno(), start, length + 2 * _BLOCK, os.POSIX_FADV_WILLNEED)
        try:
            if not self._checksums:
                return [self._unverified(offset, length) if length else "" for offset, length in places]
            self._verify(self._checksums, places)
            return [self._read(offset, length).decode() if length else "" for offset, length in places]
        except StoreDamagedError as error:
            self.damage = error
            raise

    def _verify(self, checksums: Checksums, places: list[tuple[int, int]]) -> None:
        """Each block is verified once, and again when someone else has written to the file."""
        if self._file and not self._writable and (found := stamp(os.fstat(self._file.fileno()))) != self._stamp:
            self._stamp, self._verified = found, bytearray(len(checksums))
        verified, block = self._verified, checksums.block
        for offset, length in places:
            if not 0 <= offset <= offset + length <= self._length:
                raise StoreDamagedError(self._path.parent, "a reference to a text is garbled")
            first, last = offset // block, (offset + length - 1) // block
            if length and not (first == last and verified[first]):
                for number in range(first, last + 1):
                    if not verified[number]:
                        checksums.verify_block(self._path, number, self._read(*checksums.span(number)))
                        verified[number] = 1

    def _unverified(self, offset: int, length: int) -> str:
        """Read a text that the first release wrote, which has no checksum."""
        if not 0 <= offset < offset + length <= self._length:
            raise StoreDamagedError(self._path, "shorter than the graph needs")
        try:
            return self._read(offset, length).decode()
        except UnicodeDecodeError:
            raise StoreDamagedError(self._path, f"garbled between bytes {offset:,} and {offset + length:,}") from None

    def _read(self, offset: int, length: int) -> bytes:
        assert self._file
        if _CAN_READ_AT:
            return os.pread(self._file.fileno(), length, offset)
        with self._guard:
            self._file.seek(offset)
            return self._file.read(length)

    def store(self, rows: "Columnar") -> "Columnar":
        """Append the rows' long columns to the file, and return the rows with references in their place."""
        from ..columns import with_references

        assert self._checksums
        with self._path.open("ab") as file:
            for name in filter(is_long, rows.column_names):
                rows, text = with_references(rows, name, self._length)
                self._length += file.write(text)
                self._checksums = self._checksums.extended([text])
        self._verified += b"\1" * (len(self._checksums) - len(self._verified))
        return rows

    def release(self, references: Iterable[str | None]) -> None:
        """Count these texts as waste, because their rows are being replaced."""
        self._waste += sum(int(each.partition(":")[2]) for each in references if each and each[0] == "@")

    def commit(self) -> Extent:
        """Flush the file to disk, and return the extent that the new generation uses."""
        sync(self._path)
        return Extent(self._path.name, self._length, self._waste, self._checksums)
