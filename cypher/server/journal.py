"""The journal in Neo4j, where several publishers share it."""

import uuid

from .connection import Connection, own


class ServerJournal:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def entries(self, topic: str, after: int = 0) -> list[str]:
        rows = self._connection.rows(own("entries"), after=_key(topic, after), before=f"{topic}:~")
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
