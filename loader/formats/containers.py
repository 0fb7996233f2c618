"""Each container's framer and reader, and the parsing of a chunk."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ...ontology.source_record import SourceRecord
from . import json_framing, json_records, limits, pica, rdf, rdf_syntaxes, viaf_links, wikidata
from .encodings import charsets
from .encodings.decoder import Decoder
from .items import Chunk, DamagedError, Frame, Framed, Item, Layout, Read, Rejected
from .marc import aleph, iso2709, mrk
from .marc.iso2709_fast import read_flawless, stored_forms
from .tabular import spreadsheet
from .xml import xml_documents, xml_framing, xml_records


class Container(NamedTuple):
    frames: Callable[[Iterable[bytes], Layout], Iterator[Framed]]
    read: Callable[[bytes, Layout, Decoder, list[str]], tuple[SourceRecord, str]]
    library_sets: bool  # MARC-8 and ISO 5426 occur in it
    ending: bytes = b""  # how a whole record ends, where its reader cannot tell
    recognise: Callable[[bytes], Layout | None] | None = None  # by a file's start; `sniffing` weighs the others

    def is_whole(self, raw: bytes) -> bool:
        return re.search(self.ending + rb"\Z", raw[-8:]) is not None


_BLANK_LINE = rb"\n\r?\n[\r\n]*"
CONTAINERS = {
    "iso2709": Container(iso2709.frames, iso2709.read, library_sets=True),
    "xml": Container(xml_framing.frames, xml_records.read, library_sets=True),
    "json": Container(json_framing.frames, json_records.read, library_sets=False),
    "mrk": Container(mrk.frames, mrk.read, library_sets=True, ending=_BLANK_LINE),
    "aleph": Container(aleph.frames, aleph.read, library_sets=True, ending=_BLANK_LINE),
    "pica": Container(pica.normalized_frames, pica.read_normalized, library_sets=True, ending=rb"[\n\x1d]"),
    "pica plain": Container(pica.plain_frames, pica.read_plain, library_sets=True, ending=_BLANK_LINE),
    "table": Container(spreadsheet.frames, spreadsheet.read, library_sets=False, ending=rb"[\r\n]"),
    "xml document": Container(xml_documents.frames, xml_documents.read, False, recognise=xml_documents.layout_of),
    "viaf links": Container(viaf_links.frames, viaf_links.read, False, rb"[\r\n]", viaf_links.layout_of),
    "wikidata": Container(wikidata.frames, wikidata.read, False, recognise=wikidata.layout_of),
    "rdf": Container(rdf.frames, rdf.read, False, recognise=rdf_syntaxes.layout_of),
}


def parse(chunk: Chunk) -> Iterator[Item]:
    """Exactly one item for each of the chunk's frames, in order."""
    container, wide = CONTAINERS[chunk.layout.reader], chunk.wide
    neighbours = (frame.raw for frame in chunk.frames if isinstance(frame, Frame))
    decoder = Decoder(chunk.encoding, neighbours, container.library_sets)
    for frame, stored in zip(chunk.frames, _stored_forms(chunk), strict=True):
        if stored and isinstance(frame, Frame) and (record := read_flawless(stored)):
            yield Read(record, frame.position, frame.raw, "UTF-8", (), frame.oai_identifier, frame.datestamp, stored)
        elif isinstance(frame, Rejected):
            yield Rejected(frame.position, charsets.widened(frame.raw, wide), frame.reason, frame.cut_short)
        elif not isinstance(frame, Frame):
            yield frame
        else:
            raw = charsets.widened(frame.raw, wide)
            warnings: list[str] = []
            try:
                record, encoding = container.read(frame.raw, chunk.layout, decoder, warnings)
                if len(frame.raw) > limits.VALUE_LENGTH:
                    limits.check_values(record)
            except DamagedError as error:
                reason = f"the file is cut short in this record: {error}" if frame.unfinished else str(error)
                yield Rejected(frame.position, raw, reason, frame.unfinished)
                continue
            kinds = tuple(dict.fromkeys(warnings)) if warnings else ()
            encoding = wide[:6].upper() or encoding
            yield Read(record, frame.position, raw, encoding, kinds, frame.oai_identifier, frame.datestamp)


def _stored_forms(chunk: Chunk) -> list[bytes]:
    if chunk.layout.reader != "iso2709" or chunk.encoding or chunk.wide:
        return [b""] * len(chunk.frames)
    return stored_forms([frame.raw if isinstance(frame, Frame) else b"" for frame in chunk.frames])
