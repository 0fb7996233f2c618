"""Takes off compression and archives, by content. Members are only ever streamed: no path in them is written."""

import bz2
import gzip
import io
import lzma
import re
import shutil
import struct
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any, BinaryIO, cast

from ...ontology.errors import UnreadableInputError
from . import limits
from .items import cut_short
from .streams import Stream, printable

_OFFICE = {
    "xl/workbook.xml": "Excel workbook",
    "xl/workbook.bin": "Excel workbook",
    "word/document.xml": "Word document",
    "content.xml": "OpenDocument workbook",
}
_ZIP_HEADER = struct.Struct("<6xHH8xI4xHH")
_COMPRESSION = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P\x90))|(?P<xz>\xfd7zXZ\x00)")
_DECOMPRESSORS: dict[str, Callable[[Any], io.BufferedIOBase]] = {
    "gzip": lambda packed: gzip.GzipFile(fileobj=packed, mode="rb"),
    "bzip2": bz2.BZ2File,
    "xz": lzma.LZMAFile,
}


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
        stream.meter.taken = max(stream.meter.taken, 0 if stream.outer else size)
        yield from _salvaged_members(stream, file)
        return
    with archive:
        names = set(archive.namelist())
        office = next((kind for part, kind in _OFFICE.items() if part in names), "")
        if office and names & {"[Content_Types].xml", "mimetype"}:
            stream.office, stream.workbook = office, None if office == "Word document" else file
            if not stream.outer:
                stream.meter.taken = size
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
                yield from members(Stream(name, _bounded_read(member, entry), stream.meter, stream, "zip"))
    if not stream.outer:
        stream.meter.taken = size


def _bounded_read(member: zipfile.ZipExtFile, entry: zipfile.ZipInfo) -> Callable[[int], bytes]:
    if entry.compress_type not in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        return member.read1
    # zipfile puts no bound on what these two methods give back, so they are fed a few bytes at a time.
    member.MIN_READ_SIZE = member.MAX_N = 32
    return lambda _: member.read1(-1)


def _salvaged_members(stream: Stream, file: IO[bytes]) -> Iterator[Stream]:
    """A zip archive that is cut short has no table of contents, but each member still has a header of its own."""
    stream.notices.append(cut_short("the zip archive lacks its table of contents"))
    file.seek(0)
    while len(header := file.read(_ZIP_HEADER.size)) == _ZIP_HEADER.size and header.startswith(b"PK\x03\x04"):
        flags, method, size, name_size, extra_size = _ZIP_HEADER.unpack(header)
        name = file.read(name_size + extra_size)[:name_size].decode(errors="replace")
        if flags & 1 or method not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            return
        read = _inflated(file) if method else _stored(file, size)
        member = Stream(_member_name(stream, name), read, stream.meter, stream, "zip")
        if not name.endswith("/"):
            yield from members(member)
        for _ in member.blocks():
            pass
        after = file.tell()
        file.seek(after + max(0, file.read(32).find(b"PK\x03\x04")))  # past sizes that follow the data


def _inflated(file: IO[bytes]) -> Callable[[int], bytes]:
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)

    def read(size: int) -> bytes:
        while not inflater.eof:
            packed = inflater.unconsumed_tail or file.read(size)
            block = inflater.decompress(packed, size)
            file.seek(-len(inflater.unused_data), io.SEEK_CUR)
            if block:
                return block
            if not packed and not inflater.eof:
                raise EOFError
        return b""

    return read


def _stored(file: IO[bytes], left: int) -> Callable[[int], bytes]:
    def read(size: int) -> bytes:
        nonlocal left
        block = file.read(min(size, left)) if left > 0 else b""
        if left > 0 and not block:
            raise EOFError
        left -= len(block)
        return block

    return read


def _tar_members(stream: Stream) -> Iterator[Stream]:
    try:
        with tarfile.open(fileobj=cast(IO[bytes], stream), mode="r|", bufsize=512) as archive:
            while entry := archive.next():
                # tarfile keeps every header, and ORCID's public file has some twenty million members.
                cast(Any, archive).members.clear()
                if entry.isfile() and not entry.issparse():
                    read = _stored(cast(IO[bytes], archive.fileobj), entry.size)
                    yield from members(Stream(_member_name(stream, entry.name), read, stream.meter, stream, "tar"))
        # The end mark is two empty blocks, of which one has been read.
        if stream.read(512) != bytes(512):
            stream.notices.append(cut_short("the tar archive lacks its end mark"))
        for _ in stream.blocks():
            pass  # on to the checksum of the compression around it
    except (tarfile.TarError, ValueError, OverflowError, RecursionError):
        stream.notices.append(cut_short("the tar archive ends early"))


def _member_name(stream: Stream, path: str) -> str:
    return f"{stream.name}/{printable(path[:300])}"
