"""ISO 2709. Records end at 0x1D and fields at 0x1E; the lengths in leader and directory are only hints."""

import re
from collections.abc import Iterable, Iterator

from ....ontology.source_record import Field, SourceRecord
from .. import limits
from ..encodings.charsets import ISO5426, MARC8, UTF8
from ..encodings.decoder import NOT_MARC8, Decoder
from ..items import DamagedError, Frame, Framed, Layout
from .fields import checked_leader, data_field, fixed_text

_PADDING = b"\r\n\t \0\x1a\x1d\xef\xbb\xbf"
_PIECE = re.compile(rb"[^\r\n\t \0\x1a\x1d\xef\xbb\xbf][^\x1d]*\x1d?")
# A leader and the first directory entry, as they look amid other bytes.
LEADER = re.compile(rb"[0-9]{5}[ -~]{5}22[0-9]{5}[ -~]{3}4[ -~]{3}[0-9A-Za-z]{3}[0-9]{9}(?<![0-9]{36})")
_LEADER_END = re.compile(rb"(?:[0-9A-Za-z]{3}[0-9]{9})+\Z")
_LONGEST_FIELD = 9_999
_TAGS = re.compile(r"(...).{9}", re.DOTALL).findall
_OFFSETS = re.compile(r".{7}(.{5})", re.DOTALL).findall
_SUBFIELDS = re.compile(r"\x1f([^\x1f])([^\x1f]*)").findall
_ODD_CODE = re.compile(r"\x1f[^!-~]").search
_UNIMARC_100 = re.compile(rb"\x1fa[0-9 \-|#u]{8}(?:[acx|# ][a-z]{3}[a-z|# ](..)(..)|[ -~]{18}([0-9 ]{2})(..))")


def frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    position, rest = 0, b""
    for block in blocks:
        data = rest + block
        end = data.rfind(b"\x1d") + 1
        if not end and len(data) > limits.MEGABYTE:
            # An export without record terminators still has leaders.
            end = max((found.start() for found in LEADER.finditer(data, max(0, len(rest) - 36))), default=0)
        rest = data[end:] if data[end:].strip(_PADDING) else data[end:][-5:]
        for raw in _records(data[:end]):
            position += 1
            if len(raw) > limits.RECORD_BYTES:
                limits.check_size(len(raw), position)
            yield Frame(position, raw)
        limits.check_size(len(rest), position + 1)
    last = list(_records(rest))
    for number, raw in enumerate(last, 1):
        yield Frame(position + number, raw, unfinished=number == len(last))


def _records(data: bytes) -> Iterable[bytes]:
    """Where every record has the length that it states, the terminators are all that need be found."""
    *pieces, rest = data.split(b"\x1d")
    if rest or [piece[:5] for piece in pieces] != [b"%05d" % (len(piece) + 1) for piece in pieces]:
        return _records_amid_faults(data)
    return [piece + b"\x1d" for piece in pieces]


def _records_amid_faults(data: bytes) -> Iterator[bytes]:
    at = 0
    while piece := _PIECE.search(data, at):
        start, at = piece.span()
        raw = piece[0]
        if raw[:5] == b"%05d" % len(raw):
            yield raw
            continue
        stated = start + int(raw[:5]) if raw[:5].isdigit() else 0
        if stated > at and data.find(b"\x1d", at) == stated - 1 and not LEADER.search(data, start + 1, stated):
            at = stated  # a stray terminator inside the record
        elif raw[:1].islower() and data[max(0, start - 5) : start] == b"     ":
            start -= 5  # blanks in place of the length
        # A record that lost its end, or junk, runs into the next leader.
        for found in LEADER.finditer(data, start + (4 if raw[:6].isdigit() else 1), at):
            yield data[start : found.start()]
            start = found.start()
        yield data[start:at]


def read(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    base = raw.find(b"\x1e") + 1
    if base < 25:
        raise DamagedError("not a record: no leader and directory")
    if len(raw) > limits.FIELDS:
        limits.check_counts(max(raw.count(b"\x1e") - 1, base // 12 - 2), raw.count(b"\x1f"))
    if raw[:5] != b"%05d" % len(raw):
        warnings.append("wrong record length")
    head = raw[: base - 1].decode("latin-1")
    data = raw[base:-2]
    widened = len(raw) > _LONGEST_FIELD and raw.endswith(b"\x1e\x1d") and _narrowed_directory(head[24:], data)
    if widened:
        warnings.append("wrong directory")
        head = head[:24] + widened
    leader, directory = (head[:24], head[24:]) if len(head) % 12 == 0 else _uneven_head(raw[: base - 1])
    tags: list[str] = _TAGS(directory)
    offsets: list[str] = _OFFSETS(directory)
    if not widened and not (
        raw.endswith(b"\x1e\x1d")
        and data.count(b"\x1e") + 1 == len(tags)
        and directory.isdigit()
        and directory.isascii()
        and int(directory[-9:-5]) + int(offsets[-1]) == len(data) + 1
        and offsets == sorted(offsets)
        and b"\x1d" not in data
    ):
        data = _by_directory(raw[base:], directory, warnings)
    declared = MARC8 if leader[9:10] == " " else UTF8
    if "200" in tags and "245" not in tags:
        declared = _unimarc_encoding(data, tags)
    text, encoding = decoder.decode(data, declared, warnings)
    parts = text.split("\x1e")
    if len(parts) != len(tags):
        raise DamagedError(f"its fields do not survive decoding as {encoding}")
    fields = [
        Field(tag, part[:2], tuple(_SUBFIELDS(part)))
        if part[2:3] == "\x1f" and tag > "009" and "\x1f" not in part[:2]
        else _other_field(tag, part, warnings)
        for tag, part in zip(tags, parts, strict=True)
    ]
    if _ODD_CODE(text):
        warnings.append("odd subfield code")
    return SourceRecord("marc", tuple(fields), checked_leader(leader, warnings)), encoding


def _other_field(tag: str, part: str, warnings: list[str]) -> Field:
    if "\x1f" not in part:
        return Field(tag, "", (), part) if tag < "010" or not tag.isdigit() else data_field(tag, part, (), warnings)
    if tag < "009" and (tag == "008" or part[:3] != "  \x1f"):
        return Field(tag, text=fixed_text(part, warnings))
    return data_field(tag, part[: part.index("\x1f")], tuple(_SUBFIELDS(part)), warnings)


def _narrowed_directory(directory: str, data: bytes) -> str:
    """Koha writes a length or offset that is too large with more digits. This gives such a directory its usual width.

    Only its tags are then of use. Nothing is returned for any other directory.
    """
    tags: list[str] = []
    at = offset = 0
    for part in data.split(b"\x1e"):
        width = 3 + max(4, len(str(len(part) + 1))) + max(5, len(str(offset)))
        if not directory[at + 3 : at + width].isdigit():
            return ""
        tags.append(directory[at : at + 3])
        at, offset = at + width, offset + len(part) + 1
    return "".join(tag + "0" * 9 for tag in tags) if at == len(directory) > 12 * len(tags) else ""


def _uneven_head(head: bytes) -> tuple[str, str]:
    """The leader and the directory, when the leader has lost or gained a few bytes."""
    spare = len(head) % 12
    size = 12 + spare if spare > 6 else 24 + spare
    if not _LEADER_END.match(head, size) or head[size + 7 : size + 12] != b"00000":
        raise DamagedError("the directory is broken")
    return head[:size].decode("latin-1"), head[size:].decode("latin-1")


def _by_directory(area: bytes, directory: str, warnings: list[str]) -> bytes:
    """The fields in the directory's order, with terminators between them."""
    entries = [directory[at : at + 12] for at in range(0, len(directory), 12)]
    if not entries:
        raise DamagedError("no fields")
    if not all(entry[:3].isascii() and entry[:3].isprintable() for entry in entries):
        raise DamagedError("the directory is broken")
    closed = area.endswith(b"\x1d")
    area = area[:-1] if closed else area.rstrip(b"\r\n\0\x1a")
    if not closed:
        warnings.append("no record terminator")
    numeric = all(entry[3:].isascii() and entry[3:].isdigit() for entry in entries)
    spans = [(int(entry[7:]), int(entry[7:]) + int(entry[3:7])) for entry in entries] if numeric else []
    if spans and sum(end - start for start, end in spans) == len(area):
        ends_fit = sum(area[end - 1 : end] == b"\x1e" and start < end for start, end in spans)
        if ends_fit >= max(1, len(spans) - 1) and (closed or area.endswith(b"\x1e")):
            if ends_fit < len(spans):
                warnings.append("wrong directory")
            return b"\x1e".join(_without_marks(area[start : end - 1], warnings) for start, end in spans)
    parts = area.removesuffix(b"\x1e").split(b"\x1e")
    if len(parts) != len(entries) or not (closed or area.endswith(b"\x1e")):
        whole = len(parts) - (not area.endswith(b"\x1e"))
        raise DamagedError(f"its directory lists {len(entries)} fields, but its data holds {whole}")
    warnings.append("wrong directory")
    if spans and len(area) < 100_000:
        # Wrong offsets still tell the order of the fields, unless they have overflowed or their lengths say otherwise.
        order = sorted(range(len(spans)), key=lambda number: spans[number][0])
        moved = [part for _, part in sorted(zip(order, parts, strict=True))]
        parts = min(parts, moved, key=lambda paired: _misfit(paired, spans))
    return b"\x1e".join(_without_marks(part, warnings) for part in parts)


def _misfit(parts: list[bytes], spans: list[tuple[int, int]]) -> int:
    return sum(abs(len(part) + 1 - (end - start)) for part, (start, end) in zip(parts, spans, strict=True))


def _without_marks(part: bytes, warnings: list[str]) -> bytes:
    if b"\x1e" in part or b"\x1d" in part:
        warnings.append("control character")
        return part.replace(b"\x1e", b" ").replace(b"\x1d", b" ")
    return part


def _unimarc_encoding(data: bytes, tags: list[str]) -> str:
    """UNIMARC names its character set in field 100. Its leader/09 means something else."""
    coded = _UNIMARC_100.search(data.split(b"\x1e")[tags.index("100")]) if "100" in tags else None
    sets = [found for found in coded.groups() if found] if coded else []
    return UTF8 if b"50" in sets else ISO5426 if b"03" in sets else NOT_MARC8
