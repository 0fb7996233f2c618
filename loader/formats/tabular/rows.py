"""Rows and cells of delimited text. A stray quotation mark costs its own row and no other."""

import re
import unicodedata
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice

from .. import limits
from ..encodings.decoder import Decoder
from ..items import DamagedError
from ..lines import BOM, pieces

SEPARATORS = "\t;,|"
HEADER_WITHIN = 200  # lines with text on them
_CELLS_WITH_BREAKS = 20  # in one row
_LINE = re.compile(rb"[^\r\n]+[\r\n]*|[\r\n]+")
_CLOSES = re.compile(rb'(?:[^"]++|"")*+"')


@cache
def _cell(separator: str) -> re.Pattern[str]:
    mark = re.escape(separator)
    return re.compile(rf'(?: *+"((?:[^"]++|"")*+)" *+|([^{mark}]*+)){mark}')


@cache
def _left_open(separator: str) -> re.Pattern[bytes]:
    mark = re.escape(separator).encode()
    return re.compile(
        rb'(?:(?: *+"(?:[^"]++|"")*+" *+|(?! *+"(?:[^"]++|"")*+\Z)[^%b]*+)%b)*+ *+"(?:[^"]++|"")*+\Z' % (mark, mark)
    )


def cells(text: str, separator: str, strict: bool = True) -> list[str]:
    """A row's cells, trimmed and composed. Without `strict`, a quotation mark that is never closed is text."""
    text = unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\r\n\x1a").replace("\0", ""))
    if text.count(separator) > limits.SUBFIELDS:
        raise DamagedError(f"past the limit of {limits.COLUMNS:,} columns")
    if '"' not in text:
        found = text.split(separator)
    else:
        pairs: list[tuple[str, str]] = _cell(separator).findall(text + separator)
        # Tab-separated files are often written with no quoting at all.
        if (
            strict
            and separator != "\t"
            and any(bare.lstrip().startswith('"') and bare.count('"') % 2 for _, bare in pairs)
        ):
            raise DamagedError("a quotation mark is opened and not closed")
        found = [bare or quoted.replace('""', '"').replace("\r\n", "\n") for quoted, bare in pairs]
    if len(found) > limits.COLUMNS and any(found[limits.COLUMNS :]):
        raise DamagedError(f"past the limit of {limits.COLUMNS:,} columns")
    return [cell.strip() for cell in found[: limits.COLUMNS]]


def numbered_lines(blocks: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    """Each line with its number and the empty lines after it."""
    number = 1
    for line in pieces(blocks, _LINE):
        limits.check_size(len(line), number, "line")
        yield number, line
        number += line.count(b"\n") or line.count(b"\r")


def possible_headers(head: bytes, codec: str) -> Iterator[tuple[int, str, list[str]]]:
    """Line number, separator and cells, for every way to read each of the first lines."""
    first = list(islice(numbered_lines([head]), HEADER_WITHIN))
    decoder = Decoder(codec, [line for _, line in first], library_sets=False)
    for number, line in first:
        text = decoder.decode(line[:100_000].removeprefix(BOM), "", [])[0]
        for separator in [separator for separator in SEPARATORS if separator in text] or ["\t"]:
            try:
                yield number, separator, cells(text, separator, strict=False)
            except DamagedError:
                continue


def rows(blocks: Iterable[bytes], separator: str, header_line: int, width: int) -> Iterator[tuple[int, bytes]]:
    """The rows below the header that are not empty, each with the number of its first line."""
    source = (line for line in numbered_lines(blocks) if line[0] > header_line)
    again: deque[tuple[int, bytes]] = deque()
    mark = separator.encode()
    while first := again.popleft() if again else next(source, None):
        number, row = first
        if b'"' in row and _left_open(separator).match(row):
            further: list[tuple[int, bytes]] = []
            size, cells_left, closed = 0, _CELLS_WITH_BREAKS, False
            while not closed and size < limits.MEGABYTE and (line := again.popleft() if again else next(source, None)):
                further.append(line)
                size += len(line[1])
                if closing := _CLOSES.match(line[1]):
                    if line[1][closing.end() :].lstrip(b" ")[:1] not in (mark, b"\r", b"\n", b""):
                        break
                    closed = not _left_open(separator).match(b'"' + line[1])
                    if not (cells_left := cells_left - 1):
                        break
            whole_rows = width > 1 and all(text.count(mark) >= width - 1 for _, text in (first, *further))
            if closed and not whole_rows:
                row += b"".join(text for _, text in further)
            else:
                again.extendleft(reversed(further))
        if row.strip(mark + b' \t\r\n"`\0\x1a'):
            yield number, row


def check_width(found: list[str], width: int, separator: str) -> None:
    if any(found[width:]):
        name = "a tab" if separator == "\t" else repr(separator)
        raise DamagedError(f"more cells than the header's {width}; put quotation marks around a cell that holds {name}")
