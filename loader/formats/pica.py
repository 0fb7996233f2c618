"""PICA+, normalized and plain."""

import re
from collections.abc import Iterable, Iterator

from ...ontology.source_record import Field, SourceRecord
from . import limits, lines
from .encodings.decoder import Decoder
from .items import DamagedError, Frame, Framed, Layout

TAG = re.compile(r"[0-2][0-9][0-9][A-Z@]")
_HEAD = re.compile(rf"({TAG.pattern})(?:/([0-9]{{1,3}}))? ?(?=[\x1f$]|\Z)")
_SUBFIELDS = re.compile(r"\x1f([^\x1f])([^\x1f]*)").findall
_PLAIN_SUBFIELD = re.compile(r"\$([^$])((?:[^$]++|\$\$)*+)")
_LINE = re.compile(rb"(?:[^\n\r\x1d]++|(?<!\x1e)\r)++[\n\r\x1d]*|[\n\r\x1d]+")
_FIELD_START = re.compile(rb"[0-2][0-9][0-9].(?:/[0-9]+)? ?\x1f")
# A record has each of these once, near its start, so a second one shows a lost separator.
_OPENING_TAGS = (b"001@", b"001A", b"001B", b"002@", b"003@")
_OPENING = re.compile(rb"(?<![^\x1e])(%b) \x1f" % b"|".join(_OPENING_TAGS))


def occurrence(number: str) -> str:
    return number.zfill(2) if number.strip("0 ") else ""


def record_of(fields: list[Field], warnings: list[str]) -> SourceRecord:
    """What holds for PICA in every carrier."""
    tags = {field.tag for field in fields}
    if odd := [tag for tag in tags if not TAG.fullmatch(tag)]:
        raise DamagedError(f"{min(odd)[:12]!r} is not a PICA tag")
    if "002@" not in tags and "003@" not in tags:
        raise DamagedError("a fragment with neither type (002@) nor id (003@)")
    warnings.extend(kind for tag, kind in (("002@", "no record type"), ("003@", "no record id")) if tag not in tags)
    return SourceRecord("pica", tuple(fields))


def normalized_frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    seen: set[bytes] = set()
    ended = True

    def begins(line: bytes, after_blank: bool) -> bool:
        nonlocal ended
        new = ended or after_blank or _FIELD_START.match(line) is not None
        ended = line.rstrip(b"\r\n").endswith((b"\x1e", b"\x1d"))
        if new and ended:
            return True
        # Only exports that put 0x1E before each field, or a line break in a value, come here.
        tags = set(_OPENING.findall(line))
        if new := new or bool(tags & seen):
            seen.clear()
        seen.update(tags)
        return new

    position = 0
    for frame in lines.grouped(blocks, begins, _LINE):
        records = _apart(frame.raw) if frame.raw.count(b"003@ \x1f") > 1 else [frame.raw]
        for number, raw in enumerate(records, 1):
            if raw.strip(b"\x1d\r\n"):
                position += 1
                yield Frame(position, raw, frame.unfinished and number == len(records))


def _apart(raw: bytes) -> list[bytes]:
    starts, seen = [0], set[bytes]()
    for found in _OPENING.finditer(raw):
        if found[1] in seen:
            starts.append(found.start())
            seen.clear()
        seen.add(found[1])
    return [raw[start:end] for start, end in zip(starts, [*starts[1:], len(raw)], strict=True)]


def read_normalized(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    limits.check_counts(raw.count(b"\x1e"), raw.count(b"\x1f"))
    raw = raw.removeprefix(lines.BOM).rstrip(b"\0\x1a")
    if not raw.startswith(b"\x1e") and not raw.endswith((b"\x1e", b"\x1d", b"\n", b"\r")):
        raise DamagedError("its last field is not closed")
    text, encoding = decoder.decode(raw.strip(b"\r\n\x1d"), "", warnings)
    if "\n" in text:
        text = lines.BREAKS.sub(" ", re.sub(r"\r?\n\x1e", "\x1e", text))
    fields: list[Field] = []
    for part in filter(None, text.split("\x1e")):
        if part[4:6] == " \x1f":
            fields.append(Field(part[:4], "", tuple(_SUBFIELDS(part))))
        elif head := _HEAD.match(part):
            fields.append(Field(head[1], occurrence(head[2] or ""), tuple(_SUBFIELDS(part))))
        elif part.strip(" \t\r\0\x1a"):
            raise DamagedError(f"{part[:30]!r} is not a field")
    return record_of(fields, warnings), encoding


def plain_frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    seen: set[bytes] = set()

    def begins(line: bytes, after_blank: bool) -> bool:
        new = after_blank or line[:4] in seen
        if new:
            seen.clear()
        if line[:4] in _OPENING_TAGS:
            seen.add(line[:4])
        return new

    return lines.with_end_checked(lines.grouped(blocks, begins))


def read_plain(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    limits.check_counts(0, raw.count(b"$") + raw.count(b"\x1f"))
    text, encoding = decoder.decode(raw, "", warnings)
    fields: list[Field] = []
    for line in lines.lines_of(text):
        if line.startswith("#"):
            continue
        if not (head := _HEAD.match(line)):
            raise DamagedError(f"the line {line[:30]!r} is not a field")
        if line[head.end() : head.end() + 1] == "\x1f":
            subfields = tuple(_SUBFIELDS(line))
        else:
            subfields = tuple((code, value.replace("$$", "$")) for code, value in _PLAIN_SUBFIELD.findall(line))
        fields.append(Field(head[1], occurrence(head[2] or ""), subfields))
    return record_of(fields, warnings), encoding
