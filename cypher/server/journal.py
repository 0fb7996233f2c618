"""The journal in Neo4j, where several publishers share it."""

import uuid

from ...ontology.errors import StoreDamagedError
from .connection import Connection, own


class ServerJournal:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.place = connection.uri

    def entries(self, topic: str, after: int = 0) -> list[str]:
        rows = self._connection.rows(own("entries"), after=_key(topic, after), before=f"{topic}:~")
        for number, (_, key) in enumerate(rows, max(after, 0) + 1):
            if key != _key(topic, number):
                raise StoreDamagedError(self.place, f"entry {number} of {topic!r} is missing from the journal")
        return [row[0] for row in rows]

    def topics(self) -> list[str]:
        return [row[0] for row in self._connection.rows(own("topics"))]

    def append(self, topic: str, number: int, *entries: str) -> bool:
        # The token tells our own entry, met again in a retry, from someone else's.
        token = uuid.uuid4().hex
        first, *rest = ({"key": _key(topic, place), "entry": entry} for place, entry in enumerate(entries, number))
        rows = self._connection.execute(own("append"), first=first, rest=rest, topic=topic, token=token)
        return rows[0][0] == token


def _key(topic: str, number: int) -> str:
    return f"{topic}:{number:012}"
