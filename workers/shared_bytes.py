"""Bytes that many tasks read."""

from dataclasses import dataclass
from pathlib import Path

# On a Dask worker: the shared bytes that came with the current task, by name.
delivered: dict[str, bytes] = {}


@dataclass(frozen=True)
class Shared:
    """A small, hashable token for bytes that `Workers.share` has sent. Every task can carry it."""

    name: str  # a file on the machine that shared it

    def read(self) -> bytes:
        return delivered[self.name] if self.name in delivered else Path(self.name).read_bytes()
