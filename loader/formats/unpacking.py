"""Takes off compression and archives, by content. Members are only ever streamed: no path in them is written."""

import bz2
import gzip
import io
import lzma
import re
import shutil
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, BinaryIO, cast

from ...ontology.errors import UnreadableInputError
from . import limits
from .items import NoRecordsError, Notice, cut_short

BLOCK = 1 << 18
_OFFICE = {
    "xl/workbook.xml": "an Excel workbook",
    "word/document.xml": "a Word document",
    "content.xml": "an OpenDocument file",
}
_COMPRESSION = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P\x90))|(?P<xz>\xfd7zXZ\x00)")
_DECOMPRESSORS: dict[str, Callable[[Any], io.BufferedIOBase]] = {
    "gzip": lambda packed: gzip.GzipFile(fileobj=packed, mode="rb"),
    "bzip2": bz2.BZ2File,
    "xz": lzma.LZMAFile,
}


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
        self._read = read
        self._ahead = b""
        self._ended = False

    def peek(self, size: int) -> bytes:
        parts, have = [self._ahead], len(self._ahead)
        while have < size and (block := self._next()):
            parts.append(block)
            have += len(block)
        self._ahead = b"".join(parts)
        return self._ahead[:size]

    def read(self, size: int = BLOCK, /) -> bytes:
        block = self.peek(size)
        self._ahead = self._ahead[len(block) :]
        return block

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any, /) -> int:
        block = self.read(len(buffer))
        buffer[: len(block)] = block
        return len(block)

    def refuse_office_file(self) -> None:
        if self.office:
            raise NoRecordsError(f"{self.name}: it seems to be {self.office}. Save its table as CSV and give that.")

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
        except (EOFError, tarfile.ReadError):
            self.notices.append(cut_short("the compressed data ends early"))
        except (OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
            if isinstance(error, OSError) and error.errno:
                raise
            if not str(error).startswith("Not a gzipped file"):
                # Records that came out before a failed checksum cannot be trusted either.
                raise _corrupt(self.name, error) from None
            self.notices.append(cut_short("bytes that are not gzip follow the compressed data"))
        return b""


def members(stream: Stream, file: BinaryIO | None = None) -> Iterator[Stream]:
    """The plain streams inside `stream`, each to be read before the next. `file` is the same bytes, seekable."""
    head = stream.peek(512)
    compression = _COMPRESSION.match(head)
    is_zip, is_tar = head.startswith((b"PK\x03\x04", b"PK\x05\x06")), head[257:263] in (b"ustar\0", b"ustar ")
    if not (compression or is_zip or is_tar):
        yield stream
    elif len(stream.packing) >= limits.ARCHIVE_NESTING:
        raise UnreadableInputError(
            f"{stream.name}: packed past the limit of {limits.ARCHIVE_NESTING} layers. Unpack it first."
        )
    elif compression:
        with _DECOMPRESSORS[str(compression.lastgroup)](stream) as packed:
            inner = Stream(stream.name, packed.read1, stream.meter, stream, str(compression.lastgroup))
            inner.notices = stream.notices
            yield from members(inner)
    elif is_tar:
        yield from _tar_members(stream)
    elif file:
        yield from _zip_members(stream, file)
    else:
        # A zip archive has its table of contents at the end.
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(stream, copy)
            yield from _zip_members(stream, copy)


def _zip_members(stream: Stream, file: IO[bytes]) -> Iterator[Stream]:
    size = file.seek(0, io.SEEK_END)
    try:
        archive = zipfile.ZipFile(file)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        raise UnreadableInputError(
            f"{stream.name}: a zip archive that is cut short or has lost its table of contents. Fetch it again."
        ) from None
    with archive:
        names = set(archive.namelist())
        office = next((kind for part, kind in _OFFICE.items() if part in names), "")
        if office and names & {"[Content_Types].xml", "mimetype"}:
            stream.office = office
            yield stream
            return
        for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
            if entry.filename.endswith("/"):
                continue
            name = _member_name(stream, entry.filename)
            if not stream.outer:
                stream.meter.taken = min(size, stream.meter.taken + entry.compress_size)
            if entry.flag_bits & 1:
                raise UnreadableInputError(f"{name}: is encrypted. Unpack the archive with its password first.")
            try:
                member = cast(zipfile.ZipExtFile, archive.open(entry))
            except (zipfile.BadZipFile, RuntimeError, ValueError, OSError, OverflowError) as error:
                raise UnreadableInputError(f"{name}: cannot be unpacked ({error}). Unpack the archive first.") from None
            with member:
                # These two methods are unpacked without a bound on the output, so feed them little at a time.
                unbounded = entry.compress_type in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
                if unbounded:
                    member.MIN_READ_SIZE = 32
                read = (lambda _, member=member: member.read1(32)) if unbounded else member.read1
                yield from members(Stream(name, read, stream.meter, stream, "zip"))
    if not stream.outer:
        stream.meter.taken = size


def _tar_members(stream: Stream) -> Iterator[Stream]:
    try:
        with tarfile.open(fileobj=cast(IO[bytes], stream), mode="r|", bufsize=512) as archive:
            for entry in archive:
                if entry.isfile() and (member := archive.extractfile(entry)):
                    read = cast(io.BufferedReader, member).read1
                    yield from members(Stream(_member_name(stream, entry.name), read, stream.meter, stream, "tar"))
        # The end mark is two empty blocks, of which one has been read.
        if stream.read(512) != bytes(512):
            stream.notices.append(cut_short("the tar archive lacks its end mark"))
        for _ in stream.blocks():
            pass  # on to the checksum of the compression around it
    except tarfile.TarError:
        stream.notices.append(cut_short("the tar archive ends early"))


def _member_name(stream: Stream, path: str) -> str:
    return f"{stream.name}/{printable(path[:300])}"


def _corrupt(name: str, error: Exception) -> UnreadableInputError:
    return UnreadableInputError(f"{name}: the compressed data is corrupt ({error}). Fetch the file again.")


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
