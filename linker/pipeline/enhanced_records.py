"""The enhanced records that a run works with: those that it has made, and otherwise those that are published."""

from collections.abc import Iterable, Mapping
from typing import BinaryIO

from ...cypher.graph import Graph
from ...cypher.stored.clusters import member_texts

_LENGTH_BITS = 32


class EnhancedRecords:
    """Records are JSON, the cheapest form to hand to a worker. New ones wait in `file` until they are published."""

    def __init__(self, file: BinaryIO | None = None) -> None:
        self._file = file
        self._size = 0
        # One number holds a record's offset and length, because there may be millions.
        self._places: dict[str, int] = {}

    def add(self, records: Mapping[str, bytes]) -> None:
        """Keep newly enhanced records, by key. Empty bytes mark a record that is no longer current."""
        assert self._file
        self._file.seek(self._size)
        rest = memoryview(b"".join(records.values()))
        while rest:
            rest = rest[self._file.write(rest) :]
        for key, text in records.items():
            self._places[key] = self._size << _LENGTH_BITS | len(text)
            self._size += len(text)

    def texts(self, graph: Graph, keys: Iterable[str]) -> dict[str, bytes]:
        """Return the enhanced records with these keys as JSON, leaving out deleted and merged ones."""
        wanted = set(keys)
        found = member_texts(graph, [key for key in wanted if key not in self._places])
        for key in wanted:
            offset, length = divmod(self._places.get(key, 0), 1 << _LENGTH_BITS)
            if length and self._file:
                self._file.seek(offset)
                found[key] = self._file.read(length)
        return found
