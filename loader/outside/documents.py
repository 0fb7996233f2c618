"""The documents in files, folders and archives, one at a time."""

from collections.abc import Iterable, Iterator
from io import BufferedReader
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import msgspec

from ...ontology.errors import UnreadableInputError
from ..formats.archives import members
from ..formats.limits import MEGABYTE
from ..formats.streams import Meter, Stream, opened

LARGEST = 256 * MEGABYTE  # one JSON value; a file of Crossref's dump holds thousands of works in one
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"


class Skipped(NamedTuple):
    place: str
    cause: str


def streams(paths: Iterable[Path]) -> Iterator[Stream | Skipped]:
    for path in paths:
        for each in _files(path) if path.is_dir() else [path]:
            with opened(each) as (name, file):
                stream = Stream(name, file.read, Meter())
                yield from members(stream, file if file.seekable() else None)
                yield from (Skipped(name, notice.text) for notice in stream.notices)


def _files(folder: Path) -> Iterator[Path]:
    """In order, one folder at a time: the paths of all of ORCID's summaries would not fit in memory."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise UnreadableInputError(f"{folder}: {error.strerror}. Check its permissions.") from None
    for path in paths:
        if path.is_file():
            yield path
        elif path.is_dir() and not path.is_symlink():
            yield from _files(path)


def first_character(stream: Stream) -> bytes:
    return stream.peek(4096).removeprefix(_BYTE_ORDER_MARK).lstrip()[:1]


def json_values(stream: Stream) -> Iterator[tuple[str, bytes]]:
    """With its place: the file's one value or, where the first line is whole, each line."""
    reader = BufferedReader(stream)
    lines = enumerate(iter(lambda: _bounded(reader.readline(LARGEST + 1), stream), b""), 1)
    number, first = next(((n, line.removeprefix(_BYTE_ORDER_MARK)) for n, line in lines if line.strip()), (0, b""))
    if _is_json(first) or (stream.name.removesuffix(".gz").endswith((".jsonl", ".ndjson")) and first):
        yield from ((f"{stream.name}, line {n}", line) for n, line in chain([(number, first)], lines) if line.strip())
    else:
        yield stream.name, _bounded(first + reader.read(LARGEST + 1), stream)


def _is_json(text: bytes) -> bool:
    try:
        msgspec.json.decode(text, type=msgspec.Raw)
    except (msgspec.DecodeError, RecursionError):
        return False
    return True


def _bounded(text: bytes, stream: Stream) -> bytes:
    if len(text) > LARGEST:
        raise UnreadableInputError(
            f"{stream.name}: one JSON value runs past {LARGEST // MEGABYTE} MB. Write it with one record to a line."
        )
    return text
