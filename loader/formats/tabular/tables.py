"""The one reader of tables with a header: labels, judged samples, mappings and lists of names."""

import logging
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from ....ontology.errors import UnreadableInputError
from ....writers.tables import uncell
from ..archives import members
from ..encodings import charsets
from ..encodings.decoder import Decoder
from ..items import DamagedError
from ..limits import LimitError
from ..streams import BLOCK, Meter, Stream, opened
from . import rows
from .workbook import Workbook, is_workbook


def read_table(
    path: Path, required: Sequence[str], encoding: str | None = None, sheet: str | None = None
) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row with its line number, keyed by the header in lower case. Cells are trimmed; a missing one is empty.

    The header is the first line that has all the `required` columns. Any row that cannot be read is an error.
    Of a workbook, the table is the named `sheet`, or else the first that has those columns.
    """
    with opened(path) as (name, file):
        for number, stream in enumerate(members(Stream(name, file.read, Meter()))):
            if number:
                raise UnreadableInputError(f"{name}: holds several files. Unpack it and give the table alone.")
            try:
                columns = [column.lower() for column in required]
                if is_workbook(stream):
                    yield from _rows(_sheet_with(columns, Workbook(stream, sheet or ""), name), columns, charsets.UTF8)
                else:
                    yield from _rows(stream, columns, charsets.chosen_codec(encoding))
            except LimitError as error:
                raise UnreadableInputError(f"{stream.name}: {error}") from None
            if stream.notices:
                raise UnreadableInputError(f"{stream.name}: {stream.notices[0].text}")


def _sheet_with(required: list[str], book: Workbook, name: str) -> Stream:
    failures: list[UnreadableInputError] = []
    for _, sheet in book.sheets():
        try:
            _header(sheet.name, sheet.peek(BLOCK), required, charsets.UTF8)
        except UnreadableInputError as error:
            failures.append(error)
            continue
        if len(book.names) > 1:
            logging.getLogger(__name__).warning("Reading %s. --sheet chooses another.", sheet.name)
        return sheet
    raise failures[0] if failures else UnreadableInputError(f"{name}: no cell is filled. Check the file.")


def _rows(stream: Stream, required: list[str], codec: str) -> Iterator[tuple[int, dict[str, str]]]:
    stream.refuse_office_file()
    wide = charsets.wide_codec(stream.peek(4096), codec)
    codec = charsets.UTF8 if wide else codec
    blocks = charsets.narrowed(stream.blocks(), wide)
    head = b"".join(islice(blocks, 4))
    header_line, separator, columns = _header(stream.name, head, required, codec)
    decoder = Decoder(codec, head.splitlines(), library_sets=False)
    told = False
    for line, raw in rows.rows(chain([head], blocks), separator, header_line, len(columns)):
        if raw.startswith(b"#") and len(columns) > 1 and separator.encode() not in raw:
            continue
        warnings: list[str] = []
        text, encoding = decoder.decode(raw, "", warnings)
        try:
            if "undecodable bytes" in warnings:
                raise DamagedError(f"bytes that are not {encoding}; save the file as UTF-8")
            cells = rows.cells(text, separator)
            rows.check_width(cells, len(columns), separator)
        except DamagedError as error:
            raise UnreadableInputError(f"{stream.name}, line {line}: {error}.") from None
        if "guessed encoding" in warnings and not told:
            told = True
            logging.getLogger(__name__).warning(
                "%s, line %d: not UTF-8; read as %s. If that is wrong, save it as UTF-8.", stream.name, line, encoding
            )
        if any(cells) and _keys(cells, required) != columns:  # joined files repeat their header
            values = chain(map(uncell, cells), [""] * len(columns))
            yield line, {column: value for column, value in zip(columns, values, strict=False) if column}


def _header(name: str, head: bytes, required: list[str], codec: str) -> tuple[int, str, list[str]]:
    best: tuple[int, str, list[str]] = (0, "", [])
    most = (-1, 0)
    for line, separator, cells in rows.possible_headers(head, codec):
        if most[0] == len(required) and line > best[0]:
            break
        columns = _keys(cells, required)
        found = sum(column in columns for column in required)
        if any(columns) and (found or not cells[0].startswith("#")):
            score = (found, len(columns) if found or line == (best[0] or line) else 0)
            if score > most:
                best, most = (line, separator, columns), score
    line, _, columns = best
    wanted = ", ".join(required)
    if not columns:
        raise UnreadableInputError(f"{name}: is empty. Give a table whose header has the columns {wanted}.")
    if missing := [column for column in required if column not in columns]:
        has = ", ".join(filter(None, columns))[:120]
        raise UnreadableInputError(
            f"{name}, line {line}: no column {', '.join(missing)} (found {has!r}). The header needs {wanted}."
        )
    if twice := [column for column in required if columns.count(column) > 1]:
        raise UnreadableInputError(f"{name}, line {line}: the column {twice[0]} stands twice. Rename or delete one.")
    return best


def _keys(cells: list[str], required: list[str]) -> list[str]:
    """A required column is also known with other spaces, hyphens or underscores."""
    spellings = {re.sub(r"[\s_#\-]", "", column): column for column in required}
    return [spellings.get(re.sub(r"[\s_#\-]", "", cell.lower()), uncell(cell).lower()) for cell in cells]
