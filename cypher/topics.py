"""A topic: one append-only list in the journal, such as the decisions, with typed entries."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import msgspec

from ..ontology.value import to_json
from .graph import Journal

Entry = TypeVar("Entry")


class Topic(Generic[Entry]):
    def __init__(self, name: str, kind: type[Entry]) -> None:
        self.name = name
        self._decode = msgspec.json.Decoder(kind).decode

    def entries(self, journal: Journal, after: int = 0) -> list[Entry]:
        return [self._decode(text) for text in journal.entries(self.name, after)]

    def append(self, journal: Journal, make: Callable[[list[Entry]], Sequence[Entry]], after: int = 0) -> list[Entry]:
        """Add, all or none, what `make` returns for the entries numbered above `after`.

        If someone else adds an entry meanwhile, `make` is asked again. So what it has checked still holds when its
        entries are stored.
        """
        while True:
            known = self.entries(journal, after)
            new = list(make(known))
            if not new or journal.append(self.name, after + len(known) + 1, *map(to_json, new)):
                return new
