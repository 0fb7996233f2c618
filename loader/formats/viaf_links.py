"""VIAF's links file: on each line a cluster's URI, a tab, and one link. A cluster's lines together are one record."""

import re
from collections.abc import Iterable, Iterator

from ...ontology.source_record import Field, SourceRecord
from . import lines
from .encodings.charsets import UTF8
from .encodings.decoder import Decoder
from .items import DamagedError, Framed, Layout

_PATTERN = r"https?://(?:www\.)?viaf\.org/viaf/([0-9]+)/?[\t ]+([^\t|@]+[|@].*)"
_LINE = re.compile(_PATTERN)
_FIRST_LINE = re.compile(_PATTERN.encode())


def layout_of(start: bytes) -> Layout | None:
    return Layout("VIAF links", "viaf links") if _FIRST_LINE.match(start) else None


def frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    cluster: list[bytes] = []

    def begins(line: bytes, _after_blank: bool) -> bool:
        nonlocal cluster
        previous, cluster = cluster, line.split(None, 1)[:1]
        return cluster != previous

    return lines.grouped(blocks, begins)


def read(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    text, encoding = decoder.decode(raw, UTF8, warnings)
    fields: list[Field] = []
    for line in lines.lines_of(text):
        if not (found := _LINE.fullmatch(line.strip(" \t\0\x1a"))):
            raise DamagedError(f"the line {line[:60]!r} is not a cluster's URI and a link")
        fields += (Field("cluster", text=found[1]),) if not fields else ()
        fields.append(Field("link", text=found[2]))
    return SourceRecord("viaf links", tuple(fields)), encoding
