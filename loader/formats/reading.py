"""From a path to chunks, and from a chunk to records."""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ...ontology.errors import UnreadableInputError
from . import iso2709, xml_framing, xml_records
from .decoding import Decoder
from .items import Chunk, DamagedError, Frame, Framed, Item, Layout, Read, Rejected
from .unpacking import Meter, Stream, members


def chunks(path: Path, encoding: str | None = None) -> Iterator[Chunk]:
    try:
        with path.open("rb") as file:
            yield from chunks_of(file, str(path), encoding)
    except OSError as error:
        raise UnreadableInputError(f"{path}: {error.strerror}. Check the path and its permissions.") from None


def chunks_of(stream: BinaryIO, name: str, encoding: str | None = None) -> Iterator[Chunk]:
    meter = Meter()
    for member in members(Stream(name, stream.read, meter)):
        xml = member.peek(99).lstrip().startswith(b"<")
        layout = Layout("MARCXML" if xml else "ISO 2709")
        held: list[Framed] = []
        for frame in (xml_framing if xml else iso2709).frames(member.blocks(), layout):
            held.append(frame)
            if len(held) == 1000:
                yield Chunk(member.name, layout, tuple(held), meter.newly_taken())
                held = []
        yield Chunk(member.name, layout, (*held, *member.notices), meter.newly_taken())


def parse(chunk: Chunk) -> Iterator[Item]:
    read = xml_records.read if chunk.container == "MARCXML" else iso2709.read
    decoder = Decoder()
    for frame in chunk.frames:
        if not isinstance(frame, Frame):
            yield frame
            continue
        warnings: list[str] = []
        try:
            record, encoding = read(frame.raw, chunk.layout, decoder, warnings)
            yield Read(
                record, frame.position, frame.raw, encoding, tuple(warnings), frame.oai_identifier, frame.datestamp
            )
        except DamagedError as error:
            yield Rejected(frame.position, frame.raw, str(error), frame.unfinished)
