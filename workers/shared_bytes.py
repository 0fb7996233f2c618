"""Bytes that many tasks read."""

from dataclasses import dataclass
from pathlib import Path

# On a cluster's worker, what came with the task in hand.
delivered: dict[str, bytes] = {}


@dataclass(frozen=True)
class Shared:
    """Made by `Workers.share`. It is small, so every task can carry it, and a worker can cache by it."""

    name: str  # a file on the machine that shared it

    def read(self) -> bytes:
        return delivered[self.name] if self.name in delivered else Path(self.name).read_bytes()
