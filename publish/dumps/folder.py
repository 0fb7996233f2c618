"""The store's `dumps` folder. Each dump is a subfolder, which never changes once it has its final name."""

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
from ..indexes.fingerprints import log_fingerprint, settings_fingerprint
from ..web.uris import Uris

_KEPT = 2


class DumpFile(Value, frozen=True):
    name: str
    media_type: str  # of what is inside the gzip
    description: str
    bytes: int
    sha256: str


class DumpManifest(Value, frozen=True):
    """The description of one dump, stored beside its files.

    `edition` is the `settings_fingerprint` and `mark` the `log_fingerprint` at the time when it was made.
    """

    made: str
    base: str
    clusters: int
    sequence: int  # the last activity of the feed that the dump includes
    changes: str  # where the feed goes on from there
    files: tuple[DumpFile, ...]
    edition: str
    mark: str
    serial: int = 0  # the load serial at the last `link`, since a title can change while no cluster does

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
        """The checksums, in the format of `sha256sum`."""
        return "".join(f"{file.sha256}  {file.name}\n" for file in self.files).encode()

    @property
    def names(self) -> list[str]:
        return [*(file.name for file in self.files), self.sums_name, self.name]


class DumpFolder:
    """The dumps of a store, as one service with its own URIs sees them."""

    def __init__(self, store: Store, uris: Uris) -> None:
        self._folder = store.folder / "dumps"
        self._settings_fingerprint = settings_fingerprint(store, uris)

    def dumps(self, graph: Graph) -> Iterator[tuple[Path, DumpManifest]]:
        """The complete dumps that have this service's URIs and belong to the store's present log, newest first."""
        for path, manifest in self._all():
            own = manifest.edition == self._settings_fingerprint and manifest.mark == log_fingerprint(
                graph, manifest.sequence
            )
            if own and _is_complete(path, manifest):
                yield path, manifest

    @contextmanager
    def drafting(self) -> Generator[Path]:
        """Take the lock for making a dump, waiting if need be, and give the temporary folder to write it in."""
        self._folder.mkdir(parents=True, exist_ok=True)
        draft = self._folder / "draft"
        with FileLock(self._folder / "maker.lock"):
            shutil.rmtree(draft, ignore_errors=True)
            try:
                yield draft
            finally:
                shutil.rmtree(draft, ignore_errors=True)

    def add(self, draft: Path) -> Path:
        """Publish a finished dump.

        It replaces one of the same day. A few older ones stay, for downloads in progress.
        """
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

    def _all(self) -> list[tuple[Path, DumpManifest]]:
        found: list[tuple[Path, DumpManifest]] = []
        with suppress(FileNotFoundError):
            for path in sorted(self._folder.glob("*/viaf-*-manifest.json"), reverse=True):
                if path.parent.name.isdecimal():
                    with suppress(OSError, msgspec.DecodeError, UnicodeDecodeError):
                        found.append((path.parent, msgspec.json.decode(path.read_bytes(), type=DumpManifest)))
        return found


def _is_complete(folder: Path, manifest: DumpManifest) -> bool:
    """Only the sizes are compared. Whoever downloads a file gets its checksum, and `onomast check` reads them all."""
    sizes = {manifest.sums_name: len(manifest.sums), **{file.name: file.bytes for file in manifest.files}}
    try:
        return all((folder / name).stat().st_size == size for name, size in sizes.items())
    except FileNotFoundError:
        return False
