"""The SPARQL store on disk.

RocksDB must not be read while it is written, so each state is a folder of its own that never changes once it has
its name. The next one starts as hard links to its tables. Servers with the same data and URIs share the folders.
"""

import os
import shutil
import time
import uuid
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

_UNUSED_SECONDS = 3600


class Generation(NamedTuple):
    events: int  # the number of the last event that it includes
    mark: str  # the `log_fingerprint` of that event
    serial: int  # the load serial of the last title record that it includes
    decided: int  # how many decisions on titles it includes
    triples: int
    path: Path


class SparqlGenerations:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def lock(self) -> FileLock:
        self.folder.mkdir(parents=True, exist_ok=True)
        return _lock(self.folder)

    def newest(self) -> Generation | None:
        with suppress(FileNotFoundError):
            if names := self._names():
                _, events, mark, serial, decided, triples = names[-1].split("-")
                return Generation(int(events), mark, int(serial), int(decided), int(triples), self.folder / names[-1])
        return None

    def draft(self, start: Generation | None) -> Path:
        """A folder for the next generation, filled from `start`. The caller must hold the lock."""
        for abandoned in self.folder.glob("draft.*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        draft = self.folder / f"draft.{uuid.uuid4().hex}"
        draft.mkdir()
        for file in start.path.iterdir() if start else ():
            if not file.name.startswith("LOG"):
                _carry_over(file, draft / file.name)
        return draft

    def publish(self, draft: Path, events: int, mark: str, serial: int, decided: int, triples: int) -> None:
        # Named by the time, and later than the last even if the clock was set back.
        stamp = max([time.time_ns(), *(int(name.partition("-")[0]) + 1 for name in self._names())])
        draft.rename(self.folder / f"{stamp:020}-{events}-{mark}-{serial}-{decided}-{triples}")

    def prune(self, grace: float) -> None:
        """Delete the generations that no query can still be reading, and long unused stores for other URIs."""
        with suppress(OSError):
            os.utime(self.folder)
            for name, following in pairwise(self._names()):
                if time.time() - int(following.partition("-")[0]) / 1e9 > grace:
                    shutil.rmtree(self.folder / name, ignore_errors=True)
            for other in self.folder.parent.iterdir():
                if time.time() - other.stat().st_mtime > _UNUSED_SECONDS:
                    with suppress(Timeout), _lock(other).acquire(timeout=0):
                        shutil.rmtree(other, ignore_errors=True)

    def _names(self) -> list[str]:
        folders = (path for path in self.folder.iterdir() if path.name[0].isdigit() and path.name.count("-") == 5)
        return sorted(path.name for path in folders)


def _lock(folder: Path) -> FileLock:
    return FileLock(folder / "builder.lock")


def _carry_over(file: Path, copy: Path) -> None:
    """Tables never change, so they can be shared where the file system has hard links."""
    if file.suffix == ".sst":
        with suppress(OSError):
            return os.link(file, copy)
    shutil.copyfile(file, copy)
    return None
