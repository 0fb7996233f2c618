"""From a path or a stream to chunks of framed records."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

from msgspec.structs import replace

from ...ontology.errors import UnreadableInputError
from . import detection, limits
from .archives import members
from .containers import CONTAINERS
from .encodings import charsets
from .items import Choices, Chunk, Frame, Framed, Layout, NoRecordsError, Notice, Rejected
from .streams import Meter, Stream, opened, printable
from .tabular import spreadsheet
from .tabular.workbook import Workbook, is_workbook, listed

Columns = Mapping[str, str | Sequence[str]]  # for each of our columns, the header or headers that hold it

CHUNK_RECORDS = 1000
CHUNK_BYTES = limits.MEGABYTE
_NO_CONTAINER = Layout("", "iso2709")


def chunks(
    path: Path, encoding: str | None = None, sheet: str | None = None, columns: Columns | None = None
) -> Iterator[Chunk]:
    """The records of a file, of all files in a folder, or of standard input (`-`)."""
    choices = Choices(charsets.chosen_codec(encoding), sheet or "", spreadsheet.chosen_columns(columns or {}))
    if str(path) != "-" and os.path.isdir(path):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
        yield from _unless_nothing(printable(str(path)), _folder_chunks(path, choices, set()))
        return
    with opened(path) as (name, file):
        yield from _unless_nothing(name, _file_chunks(file, name, choices, alone=True))


def chunks_of(stream: BinaryIO, name: str, encoding: str | None = None) -> Iterator[Chunk]:
    return _unless_nothing(name, _file_chunks(stream, name, Choices(charsets.chosen_codec(encoding)), alone=True))


def _unless_nothing(name: str, found: Iterable[Chunk]) -> Iterator[Chunk]:
    """Stray files are named along the way, but if there is nothing else, that is an error."""
    strays: list[Chunk] = []
    source = iter(found)
    for chunk in source:
        if chunk.container:
            yield from chain(strays, [chunk], source)
            return
        strays.append(chunk)
    notices = [(chunk.name, frame.text) for chunk in strays for frame in chunk.frames if isinstance(frame, Notice)]
    if not notices:
        raise NoRecordsError(f"{name}: no records: it holds no files. Check the path.")
    place, cause = notices[0]
    if place == name:
        raise NoRecordsError(f"{name}: no records. {cause}")
    raise NoRecordsError(f"{name}: none of its files has records. The first, {place}: {cause}")


def _folder_chunks(folder: Path, choices: Choices, seen: set[Path]) -> Iterator[Chunk]:
    seen.add(folder.resolve())
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise UnreadableInputError(f"{printable(str(folder))}: {error.strerror}. Check its permissions.") from None
    for path in paths:
        name = printable(str(path))
        if path.name.startswith("."):
            yield _stray(name, "hidden, so not read. Name it to have it read.")
        elif path.is_dir():
            yield from () if path.resolve() in seen else _folder_chunks(path, choices, seen)
        elif path.exists() and not path.is_file():
            yield _stray(name, "not an ordinary file.")
        else:
            yield from _folder_file_chunks(path, name, choices)


def _folder_file_chunks(path: Path, name: str, choices: Choices) -> Iterator[Chunk]:
    started = False
    try:
        with opened(path) as (_, file):
            for chunk in _file_chunks(file, name, choices, alone=False):
                started = True
                yield chunk
    except UnreadableInputError as error:
        if started:
            raise
        # It may hold records, so the folder must not pass for complete.
        notice = Notice("unreadable file", str(error).removeprefix(f"{name}: "), cut_short=True)
        yield Chunk(name, _NO_CONTAINER, (notice,))


def _file_chunks(file: BinaryIO, name: str, choices: Choices, alone: bool) -> Iterator[Chunk]:
    meter = Meter()
    seekable = getattr(file, "seekable", bool)() and file.tell() == 0
    stream = Stream(name, file.read, meter)
    try:
        for member in members(stream, file if seekable else None):
            try:
                yield from (_workbook_chunks if is_workbook(member) else _member_chunks)(member, choices)
            except NoRecordsError as error:
                if alone and member.name == name:
                    raise
                cause = str(error).removeprefix(member.name).lstrip(":, ")
                yield _stray(member.name, cause, meter.newly_taken(), cut_short=bool(member.notices))
            except limits.LimitError as error:
                raise UnreadableInputError(f"{member.name}: {error}") from None
    except OSError as error:
        raise UnreadableInputError(f"{name}: {error.strerror or error}. Check the file and run again.") from None
    consumed = meter.newly_taken()
    if stream.notices or consumed:
        yield Chunk(name, _NO_CONTAINER, tuple(stream.notices), consumed)


def _stray(name: str, cause: str, consumed: int = 0, cut_short: bool = False) -> Chunk:
    return Chunk(name, _NO_CONTAINER, (Notice("stray file", cause, cut_short),), consumed)


def _workbook_chunks(stream: Stream, choices: Choices) -> Iterator[Chunk]:
    """The first sheet with persons. Each sheet may number its rows from 1, so several are never read as one table."""
    book = Workbook(stream, choices.sheet)
    sheets = book.sheets()
    failures: list[NoRecordsError] = []
    for name, sheet in sheets:
        try:
            for chunk in _member_chunks(sheet, replace(choices, codec=""), detection.sheet_layout):
                layout = replace(chunk.layout, container=book.kind)
                yield replace(chunk, layout=layout, consumed=stream.meter.newly_taken())
        except NoRecordsError as error:
            failures.append(error)
            continue
        if others := [other for other, _ in sheets]:
            text = f"Only the sheet {name!r} was read. Give --sheet for another: {listed(others)}."
            yield Chunk(stream.name, _NO_CONTAINER, (Notice("other sheets", text),))
        return
    choose = f" Its sheets are {listed(book.names)}; --sheet chooses one." if len(failures) > 1 else ""
    raise NoRecordsError(f"{failures[0]}{choose}" if failures else f"{stream.name}: no records: no cell is filled.")


def _member_chunks(
    stream: Stream, choices: Choices, layout_of: Callable[[str, bytes, Choices], Layout] = detection.layout_of
) -> Iterator[Chunk]:
    stream.refuse_office_file()
    wide = charsets.wide_codec(stream.peek(4096), choices.codec)
    codec = "" if wide else choices.codec
    blocks = charsets.narrowed(stream.blocks(), wide)
    head = b"".join(islice(blocks, 1))
    try:
        layout = layout_of(stream.name, head, replace(choices, codec=codec))
    except NoRecordsError:
        if stream.notices:
            raise NoRecordsError(f"{stream.name}: no records. {stream.notices.pop().text}") from None
        raise
    held: list[Framed] = []
    size = records = 0
    first_notice: Notice | None = None

    def chunk() -> Chunk:
        if stream.packing:
            stream.meter.expand(limits.RECORD_WEIGHT * len(held), stream.name)
        return Chunk(stream.name, layout, tuple(held), stream.meter.newly_taken(), codec, wide, stream.packing)

    container = CONTAINERS[layout.reader]
    for frame in container.frames(chain([head], blocks), layout):
        if isinstance(frame, Notice):
            first_notice = first_notice or frame
        else:
            records += 1
        # The last frame stays until the end, where it may turn out to be cut short.
        if (size >= CHUNK_BYTES or len(held) >= CHUNK_RECORDS) and not (isinstance(frame, Notice) and frame.cut_short):
            if not records and first_notice:
                break
            yield chunk()
            held, size = [], 0
        held.append(frame)
        size += len(frame.raw) if isinstance(frame, (Frame, Rejected)) else 0
    if stream.notices:
        held = [frame for frame in held if not (isinstance(frame, Notice) and frame.cut_short)]
        if held and isinstance(last := held[-1], Frame) and not container.is_whole(last.raw):
            held[-1] = Rejected(last.position, last.raw, "the file is cut short in this record", cut_short=True)
        first_notice = first_notice or stream.notices[0]
        held += stream.notices
        stream.notices.clear()
    if not records and (first_notice or not layout.may_be_empty):
        cause = first_notice.text if first_notice else "Check the export that made it."
        raise NoRecordsError(f"{stream.name}: no records: it seems to be {layout.container} without any. {cause}")
    yield chunk()
