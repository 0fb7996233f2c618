"""Excel and OpenDocument workbooks. Each sheet is given as tab-separated text, so one reader serves every table."""

import csv
import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any

from ....ontology.errors import OnomastError
from .. import limits
from ..items import NoRecordsError
from ..streams import BLOCK, Meter, Stream, printable

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,3})([0-9]{1,7})["'][^<>]*(?<!/)>""")
_ROWS_AT_ONCE = 500
_EXACT_NUMBERS = 1e15  # a spreadsheet program keeps 15 digits


def is_workbook(stream: Stream) -> bool:
    return stream.workbook is not None or stream.peek(4) == _OLD_EXCEL


class Workbook:
    """`names` are the sheets to try: the chosen one, or else all that are not hidden."""

    def __init__(self, stream: Stream, chosen: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._stream = stream
        self.kind = stream.office or "Excel workbook"
        with self._reading():
            file: Any = _checked(stream, stream.workbook) if stream.workbook else _in_memory(stream)
            self._book = CalamineWorkbook.from_filelike(file)
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        if chosen:
            self.names = [self._named(chosen, [sheet.name for sheet in sheets])]

    def sheets(self) -> Iterator[tuple[str, Stream]]:
        """Those that are not empty, by name. A sheet is held in memory while it is read."""
        for name in self.names:
            with self._reading():
                sheet = self._book.get_sheet_by_name(name)
            if sheet.height:
                place = f"{self._stream.name}, sheet {printable(name)!r}"
                text = Stream(place, self._text(sheet.iter_rows()), Meter())
                text.packing = self._stream.packing
                yield name, text

    def _named(self, chosen: str, names: list[str]) -> str:
        by_name = {str(number): name for number, name in enumerate(names, 1)}
        by_name |= {name.strip().casefold(): name for name in names}
        if name := by_name.get(chosen.strip().casefold()):
            return name
        raise NoRecordsError(f"{self._stream.name}: no sheet {chosen!r}. Give --sheet one of {listed(names)}.")

    def _text(self, rows: Iterator[list[Any]]) -> Callable[[int], bytes]:
        def read(_size: int) -> bytes:
            text = io.StringIO()
            with self._reading():
                csv.writer(text, "excel-tab").writerows(map(_cell, row) for row in islice(rows, _ROWS_AT_ONCE))
            block = text.getvalue().encode(errors="replace")
            self._stream.meter.expand(len(block), self._stream.name)
            return block

        return read

    @contextmanager
    def _reading(self) -> Generator[None]:
        try:
            yield
        except (OnomastError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in the library's Rust code is no `Exception`
            kind = self.kind if self._stream.workbook else "Excel or Word file"
            raise NoRecordsError(
                f"{self._stream.name}: it seems to be an {kind}, but no sheet can be read ({str(error)[:100]}). "
                "Save its table anew, without a password, or as CSV."
            ) from None


def listed(names: list[str]) -> str:
    return ", ".join(repr(printable(name)[:60]) for name in names[:30]) + ", ..." * (len(names) > 30)


def _cell(value: object) -> str:
    if isinstance(value, float):
        # A longer number has lost digits, and must not pass for an id.
        return f"{value:.5E}" if abs(value) >= _EXACT_NUMBERS else f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return str(value)


def _in_memory(stream: Stream) -> IO[bytes]:
    copy = io.BytesIO()
    copy.writelines(stream.blocks())
    copy.seek(0)
    return copy


def _checked(stream: Stream, file: IO[bytes]) -> IO[bytes]:
    """The library unpacks without bounds, and makes room for every cell between a sheet's corners."""
    with zipfile.ZipFile(file) as archive:
        for entry in archive.infolist():
            if not entry.filename.endswith((".xml", ".bin")) or entry.compress_type > zlib.DEFLATED:
                continue
            columns: set[bytes] = set()
            height, rest = 0, b""
            with archive.open(entry) as part:
                while block := part.read(BLOCK):
                    stream.meter.expand(len(block), stream.name)
                    if cells := _FILLED_CELL.findall(rest + block):
                        columns.update(column for column, _ in cells)
                        height = max(height, *(int(row) for _, row in cells))
                    rest = block[-200:]
            if height * max(map(_column_number, columns), default=0) > limits.SHEET_CELLS:
                raise limits.LimitError(
                    f"a sheet spans more than the limit of {limits.SHEET_CELLS:,} cells. "
                    "Delete stray cells far from the table, or save it as CSV."
                )
    file.seek(0)
    return file


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
