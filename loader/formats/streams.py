"""Bytes from a file or from inside one, counted as they are taken and as they expand."""

import io
import lzma
import sys
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, BinaryIO

from ...ontology.errors import UnreadableInputError
from . import limits
from .items import NoRecordsError, Notice, cut_short

BLOCK = 1 << 18


class Meter:
    """Counts the bytes taken from one file on disk, and refuses a file that expands out of all proportion."""

    def __init__(self) -> None:
        self.taken = 0
        self.expanded = 0
        self._reported = 0

    def expand(self, size: int, name: str) -> None:
        self.expanded += size
        if self.expanded > limits.EXPANSION_ALLOWANCE + limits.EXPANSION * self.taken:
            raise UnreadableInputError(
                f"{name}: expands past the limit of {limits.EXPANSION} times its compressed size. "
                "If you trust it, unpack it first."
            )

    def newly_taken(self) -> int:
        fresh, self._reported = self.taken - self._reported, self.taken
        return fresh


class Stream(io.RawIOBase):
    """Bytes that can be looked at before they are read. A compressed stream that ends early just ends, and says so."""

    def __init__(
        self, name: str, read: Callable[[int], bytes], meter: Meter, outer: "Stream | None" = None, packing: str = ""
    ) -> None:
        self.name = name
        self.meter = meter
        self.outer = outer
        self.packing: tuple[str, ...] = (*outer.packing, packing) if outer else ()
        self.notices: list[Notice] = []
        self.office = ""  # the kind of document that this zip archive really is
        self.workbook: IO[bytes] | None = None  # the same bytes, seekable, if that kind is a workbook
        self._read = read
        self._ahead = b""
        self._at = 0
        self._ended = False

    def peek(self, size: int) -> bytes:
        if (have := len(self._ahead) - self._at) < size:
            parts = [self._ahead[self._at :]]
            while have < size and (block := self._next()):
                parts.append(block)
                have += len(block)
            self._ahead, self._at = b"".join(parts), 0
        return self._ahead[self._at : self._at + size]

    def read(self, size: int = -1, /) -> bytes:
        """At most one block, where no size is given."""
        block = self.peek(BLOCK if size < 0 else size)
        self._at += len(block)
        return block

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any, /) -> int:
        block = self.read(len(buffer))
        buffer[: len(block)] = block
        return len(block)

    def refuse_office_file(self) -> None:
        if self.office:
            raise NoRecordsError(f"{self.name}: it seems to be a {self.office}. Save its table as CSV and give that.")

    def blocks(self) -> Iterator[bytes]:
        return iter(self.read, b"")

    def _next(self) -> bytes:
        if self._ended:
            return b""
        block = self._unpacked() if self.outer else self._read(BLOCK)
        if self.outer:
            self.meter.expand(len(block), self.name)
        else:
            self.meter.taken += len(block)
        self._ended = not block
        return block

    def _unpacked(self) -> bytes:
        try:
            return self._read(BLOCK)
        except EOFError:
            self.notices.append(cut_short("the compressed data ends early"))
        except (OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
            if isinstance(error, OSError) and error.errno:
                raise
            if not str(error).startswith("Not a gzipped file"):
                # Records that came out before a failed checksum cannot be trusted either.
                raise _corrupt(self.name, error) from None
            self.notices.append(cut_short("bytes that are not gzip follow the compressed data"))
        return b""


@contextmanager
def opened(path: Path) -> Generator[tuple[str, BinaryIO]]:
    """A file, or standard input for `-`, with its name for messages."""
    if str(path) == "-":
        yield "standard input", sys.stdin.buffer
        return
    try:
        file = path.open("rb")
    except OSError as error:
        raise UnreadableInputError(
            f"{printable(str(path))}: {error.strerror}. Check the path and its permissions."
        ) from None
    with file:
        yield printable(str(path)), file


def printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in name)


def _corrupt(name: str, error: Exception) -> UnreadableInputError:
    return UnreadableInputError(f"{name}: the compressed data is corrupt ({error}). Fetch the file again.")
