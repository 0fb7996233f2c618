"""Framing for the formats that are made of lines."""

import re
from collections.abc import Callable, Iterable, Iterator

from . import limits
from .items import Frame, Framed, Notice

# Bytes 0x0B, 0x0C, 0x1C to 0x1E and 0x85 end no line here, as they would for `splitlines`.
_LINE = re.compile(rb"[^\r\n]+[\r\n]*(?:[ \t]+[\r\n]+)*+|[\r\n]+")
_BLANK_AFTER = re.compile(rb"\n[ \t\r]*\n|\r[ \t]*\r(?!\n)")
BREAKS = re.compile(r"[\r\n]+")
PADDING = b" \t\r\n\0\x1a"
BOM = b"\xef\xbb\xbf"


def pieces(blocks: Iterable[bytes], piece: re.Pattern[bytes]) -> Iterator[bytes]:
    """The matches of a pattern that leaves no byte out. A piece past the size limit comes early, and is the last."""
    held: list[bytes] = []
    size = scanned = 0
    for block in filter(None, blocks):
        held.append(block)
        size += len(block)
        # Waiting until a long piece has doubled keeps the time linear.
        if size >= min(2 * scanned, limits.RECORD_BYTES + 1):
            *whole, rest = piece.findall(b"".join(held))
            yield from whole
            held, size, scanned = [rest], len(rest), len(rest)
            if size > limits.RECORD_BYTES:
                break
    yield from piece.findall(b"".join(held))


def grouped(
    blocks: Iterable[bytes], begins: Callable[[bytes, bool], bool], line: re.Pattern[bytes] = _LINE
) -> Iterator[Frame]:
    """Lines gathered into records. `begins` is asked about each, and told whether a blank line comes before it."""
    record = bytearray()
    position = 1
    after_blank = False
    for text in pieces(blocks, line):
        blank = not text.strip(PADDING)
        if not blank and begins(text.removeprefix(BOM), after_blank) and record:
            yield Frame(position, bytes(record))
            record.clear()
            position += 1
        if record or not blank:
            record += text
        limits.check_size(len(record) or len(text), position)
        after_blank = blank or _BLANK_AFTER.search(text) is not None
    if record:
        yield Frame(position, bytes(record), unfinished=not record.rstrip(b" \0\x1a").endswith((b"\n", b"\r", b"\x1d")))


def with_end_checked(frames: Iterable[Frame]) -> Iterator[Framed]:
    """These formats have no closing mark, so a missing line break is the only sign of a cut."""
    for frame in frames:
        yield frame
        if frame.unfinished:
            yield Notice(
                "cut short",
                f"The file may be cut short: record {frame.position} ends without a line break. "
                "If it is whole, add one.",
                cut_short=True,
            )


def lines_of(text: str) -> list[str]:
    limits.check_counts(max(text.count("\n"), text.count("\r")) - 10, text.count("$") // 2)
    return [line for line in BREAKS.split(text.lstrip("\ufeff")) if line.strip(" \t\0\x1a")]
