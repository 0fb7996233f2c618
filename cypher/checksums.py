"""Checksums of a file, one for each block, so that a part of a large file can be verified without the rest."""

import os
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Self

from ..ontology.errors import StoreDamagedError
from ..ontology.value import Value

_BLOCK = 1 << 20
_WIDTH = 4


class Checksums(Value, frozen=True, forbid_unknown_fields=True):
    """The CRC-32 of each block in a file's first `size` bytes. They detect accidents, not forgery."""

    block: int
    size: int = 0
    crc32: bytes = b""  # four bytes for each block, of which the last may be short

    @classmethod
    def of(cls, path: Path, block: int = _BLOCK, size: int | None = None) -> Self:
        return cls(block).extended(_pieces(path, path.stat().st_size if size is None else size))

    def __len__(self) -> int:
        return len(self.crc32) // _WIDTH

    def __bool__(self) -> bool:
        return True

    def extended(self, pieces: Iterable[bytes | memoryview]) -> Self:
        """Return the checksums after appending these bytes. A CRC can be continued, so nothing old is read."""
        sums, size = bytearray(self.crc32), self.size
        for piece in map(memoryview, pieces):
            start = -size % self.block
            if start:
                sums[-_WIDTH:] = zlib.crc32(piece[:start], int.from_bytes(sums[-_WIDTH:])).to_bytes(_WIDTH)
            for offset in range(start, len(piece), self.block):
                sums += zlib.crc32(piece[offset : offset + self.block]).to_bytes(_WIDTH)
            size += len(piece)
        return type(self)(self.block, size, bytes(sums))

    def span(self, number: int) -> tuple[int, int]:
        """The offset and length of a block."""
        return number * self.block, min(self.block, self.size - number * self.block)

    def verify_block(self, path: Path, number: int, data: bytes) -> None:
        if zlib.crc32(data).to_bytes(_WIDTH) != self.crc32[number * _WIDTH : (number + 1) * _WIDTH]:
            offset, length = self.span(number)
            raise StoreDamagedError(path, f"garbled between bytes {offset:,} and {offset + length:,}")

    def verify(self, path: Path, budget: int | None = None, turn: int | None = None) -> None:
        """Compare the file with its checksums, and raise StoreDamagedError if they differ.

        Of a file larger than `budget` bytes, only the first and last block are read. With a `turn`, another `budget`
        bytes are read too, a different part for each turn.
        """
        verify_size(path, self.size)
        count = len(self)
        numbers: Iterable[int] = range(count)
        if budget is not None and self.size > budget:
            # One run of blocks, because a disk is slow to fetch scattered ones.
            run = budget // self.block
            more = () if turn is None else ((turn * run + step) % count for step in range(run))
            numbers = sorted({0, count - 1, *more})
        with path.open("rb") as file:
            for number in numbers:
                offset, length = self.span(number)
                file.seek(offset)
                self.verify_block(path, number, file.read(length))


def verify_size(path: Path, least: int) -> None:
    try:
        size = path.stat().st_size
    except (FileNotFoundError, NotADirectoryError):
        raise StoreDamagedError(path, "missing") from None
    if size < least:
        raise StoreDamagedError(path, f"cut short, to {size:,} of {least:,} bytes" if size else "empty")


def stamp(found: os.stat_result) -> tuple[int, int, int]:
    """Return a value that changes when the file is written to or replaced."""
    return found.st_ino, found.st_size, found.st_mtime_ns


def _pieces(path: Path, size: int) -> Iterator[bytes]:
    with path.open("rb") as file:
        while piece := file.read(min(size, _BLOCK)):
            size -= len(piece)
            yield piece
