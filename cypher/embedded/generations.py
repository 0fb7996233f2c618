"""The files of the embedded graph: which generation is published, what each consists of, and whether it is whole."""

import os
import re
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Literal

import msgspec
from msgspec.structs import replace

from ...ontology.errors import StoreDamagedError
from ...ontology.value import Value, to_json
from ..checksums import Checksums, verify_size
from ..durable import replace_text

FIRST = "000001.lbug"
# A file of this size is verified in a few hundredths of a second.
SMALL = 64 << 20
_NAME = re.compile(r"[0-9]{6,}\.lbug")
_TOLERATED_WASTE = 64 << 20


class Extent(Value, frozen=True, forbid_unknown_fields=True):
    """A generation's manifest, kept in a `.json` beside it. The first release wrote only the first three fields."""

    file: str  # the name of the blob file, which generations share
    length: int = 0  # how much of that file this one uses
    waste: int = 0  # bytes that no row refers to any more
    texts: Checksums | None = None
    graph: Checksums | None = None
    journal: dict[str, int] = {}  # noqa: RUF012 (the entries that each topic had when this was written)
    writer: str = ""
    seal: int = 0  # the checksum of the other fields

    @property
    def is_wasteful(self) -> bool:
        return self.waste > max(self.length // 2, _TOLERATED_WASTE)


def new_extent(generation: Path) -> Extent:
    """Make the extent of a generation that starts a new blob file."""
    return Extent(generation.with_suffix(".texts").name)


def read_extent(generation: Path) -> Extent:
    path = generation.with_suffix(".json")
    verify_size(path, 1)
    try:
        extent = msgspec.json.decode(path.read_bytes(), type=Extent)
    except (msgspec.DecodeError, UnicodeDecodeError):
        raise StoreDamagedError(path, "garbled or cut short") from None
    from_first_release = extent == Extent(extent.file, extent.length, extent.waste)
    if not (re.fullmatch(r"[0-9]+\.texts", extent.file) and (from_first_release or extent == _sealed(extent))):
        raise StoreDamagedError(path, "garbled")
    return extent


def write_extent(generation: Path, extent: Extent) -> None:
    replace_text(generation.with_suffix(".json"), to_json(_sealed(extent)))


def _sealed(extent: Extent) -> Extent:
    return replace(extent, seal=zlib.crc32(msgspec.json.encode(replace(extent, seal=0))))


def verify_sizes(generation: Path, extent: Extent) -> None:
    verify_size(generation, extent.graph.size if extent.graph else 1)
    if extent.length:
        verify_size(generation.with_name(extent.file), extent.length)


def verify_contents(generation: Path, extent: Extent, depth: Literal["opening", "writing", "all"] = "all") -> None:
    """Compare the files with their checksums. Small ones are always read whole.

    Opening reads only the ends of a large file. A writer copies the graph's file, so it reads all of that. The text
    is far longer, and is verified whenever it is used, so each writer reads only another part of it.
    """
    verify_sizes(generation, extent)
    if extent.graph:
        extent.graph.verify(generation, SMALL if depth == "opening" else None)
    if extent.texts and extent.length:
        turn = number_of(generation.name) if depth == "writing" else None
        extent.texts.verify(generation.with_name(extent.file), None if depth == "all" else SMALL, turn)


def number_of(name: str) -> int:
    return int(name.partition(".")[0] or 0)


def name_of(number: int) -> str:
    return f"{number:06}.lbug"


class GraphGenerations:
    """The generations in a store's `graph` folder, and the file `current` that names the published one."""

    def __init__(self, store: Path) -> None:
        self.folder = store / "graph"
        self.pointer = self.folder / "current"
        self.journal_copy = self.folder / "journal-copy.sqlite"
        self._suspicion = self.folder / "suspect"

    def current(self) -> str:
        """The name of the published generation. It is empty only while nothing has ever been published."""
        try:
            # Every request asks this, so it does without a file object's further system calls.
            descriptor = os.open(self.pointer, os.O_RDONLY)
        except FileNotFoundError:
            # The first generation is empty, so a later one without a pointer is data that must not be deleted.
            if not self.hold_data():
                return ""
            if self.pointer.exists():
                return self.current()
            raise StoreDamagedError(self.pointer, "missing") from None
        try:
            name = os.read(descriptor, 256).decode(errors="replace").strip()
        finally:
            os.close(descriptor)
        if not _NAME.fullmatch(name):
            raise StoreDamagedError(self.pointer, "garbled or cut short" if name else "empty")
        return name

    def hold_data(self) -> bool:
        """Whether any generation after the first exists. The first is always empty."""
        return any(not path.name.startswith("000001.") for path in self.folder.glob("[0-9]*"))

    def names(self) -> list[str]:
        """Every generation of which there is a file, the newest first."""
        found = (path.stem for suffix in ("lbug", "json") for path in self.folder.glob(f"[0-9]*.{suffix}"))
        return [name_of(number) for number in sorted({int(stem) for stem in found if stem.isdecimal()}, reverse=True)]

    def verify(self, generation: Path, depth: Literal["opening", "writing"]) -> Extent:
        """Verify a generation's files to this depth, or completely if damage has been noted by `suspect`."""
        extent = read_extent(generation)
        try:
            verify_contents(generation, extent, "all" if self._suspicion.exists() else depth)
        except StoreDamagedError:
            if generation.name == self.current():
                self.suspect(extent)
            raise
        return extent

    def suspect(self, extent: Extent) -> None:
        """Remember damage that the next command might miss, because it does not read all of a large file."""
        if max(extent.length, extent.graph.size if extent.graph else 0) > SMALL:
            with suppress(OSError):
                self._suspicion.touch(exist_ok=False)

    def trust(self) -> None:
        """Clear the note that `suspect` made."""
        self._suspicion.unlink(missing_ok=True)

    def publish(self, name: str) -> None:
        replace_text(self.pointer, name)

    def remove_old(self) -> None:
        """Delete all generations except the published one and the one before it."""
        kept: list[Path] = []
        if current := self.current():
            path, previous = self.folder / current, self.folder / name_of(number_of(current) - 1)
            kept += path, path.with_suffix(".json"), self.folder / read_extent(path).file
            with suppress(StoreDamagedError):
                kept += previous, previous.with_suffix(".json"), self.folder / read_extent(previous).file
        for path in (*self.folder.glob("[0-9]*"), *self.folder.glob(".*.partial")):
            if path not in kept:
                # Windows refuses while a reader has the file open; a later run gets it.
                with suppress(OSError):
                    path.unlink()
