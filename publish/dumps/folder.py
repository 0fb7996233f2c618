"""The dumps in a store's `dumps` folder: a folder for each, which never changes once it has its name."""

import shutil
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import msgspec
from filelock import FileLock

from ...cypher.graph import Graph
from ...cypher.store import Store
from ...ontology.value import Value
from ..indexes.fingerprints import log_mark, settings_fingerprint
from ..web.uris import Uris

_KEPT = 2


class DumpFile(Value, frozen=True):
    name: str
    media_type: str  # of what is inside the gzip
    description: str
    bytes: int
    sha256: str


class Manifest(Value, frozen=True):
    made: str
    base: str
    clusters: int
    sequence: int  # the last activity of the feed that the dump includes
    changes: str  # where the feed goes on from there
    files: tuple[DumpFile, ...]
    edition: str
    mark: str
    serial: int = 0  # of the last record that was linked: a title can change while no cluster does

    @property
    def day(self) -> str:
        return self.made[:10]

    @property
    def name(self) -> str:
        return f"viaf-{self.day.replace('-', '')}-manifest.json"

    @property
    def sums_name(self) -> str:
        return f"viaf-{self.day.replace('-', '')}-sha256sums.txt"

    @property
    def sums(self) -> bytes:
        """As `sha256sum` writes them."""
        return "".join(f"{file.sha256}  {file.name}\n" for file in self.files).encode()

    @property
    def names(self) -> list[str]:
        return [*(file.name for file in self.files), self.sums_name, self.name]


class Shelf:
    def __init__(self, store: Store, uris: Uris) -> None:
        self._folder = store.folder / "dumps"
        self._settings_fingerprint = settings_fingerprint(store, uris)

    def dumps(self, graph: Graph) -> Iterator[tuple[Path, Manifest]]:
        """Newest first, the complete ones that have this service's URIs and from which its feed goes on."""
        for path, manifest in self._all():
            own = manifest.edition == self._settings_fingerprint and manifest.mark == log_mark(graph, manifest.sequence)
            if own and _is_complete(path, manifest):
                yield path, manifest

    @contextmanager
    def drafting(self) -> Generator[Path]:
        """Waits for whoever else is making a dump."""
        self._folder.mkdir(parents=True, exist_ok=True)
        draft = self._folder / "draft"
        with FileLock(self._folder / "maker.lock"):
            shutil.rmtree(draft, ignore_errors=True)
            try:
                yield draft
            finally:
                shutil.rmtree(draft, ignore_errors=True)

    def add(self, draft: Path) -> Path:
        """It replaces an earlier one of the same day. A few others stay, for downloads that have begun."""
        stamp = max([time.time_ns(), *(int(path.name) + 1 for path, _ in self._all())])
        added = draft.rename(self._folder / f"{stamp:020}")
        days: set[str] = set()
        others: set[str] = set()
        for path, manifest in self._all():
            own = manifest.edition == self._settings_fingerprint
            seen, key = (days, manifest.day) if own else (others, manifest.edition)
            if key in seen or len(seen) >= _KEPT:
                shutil.rmtree(path, ignore_errors=True)
            seen.add(key)
        return added

    def _all(self) -> list[tuple[Path, Manifest]]:
        found: list[tuple[Path, Manifest]] = []
        with suppress(FileNotFoundError):
            for path in sorted(self._folder.glob("*/viaf-*-manifest.json"), reverse=True):
                if path.parent.name.isdecimal():
                    with suppress(OSError, msgspec.DecodeError, UnicodeDecodeError):
                        found.append((path.parent, msgspec.json.decode(path.read_bytes(), type=Manifest)))
        return found


def _is_complete(folder: Path, manifest: Manifest) -> bool:
    """Only the sizes are compared. Whoever downloads a file gets its checksum, and `onomast check` reads them all."""
    sizes = {manifest.sums_name: len(manifest.sums), **{file.name: file.bytes for file in manifest.files}}
    try:
        return all((folder / name).stat().st_size == size for name, size in sizes.items())
    except FileNotFoundError:
        return False
