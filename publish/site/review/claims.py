"""Which question each cataloguer has open, so that no two are handed the same one.

A claim only steers the queues and locks nothing. Claims are in the journal because all publishers of a store share it.
"""

import threading
import time
from collections.abc import Callable, Mapping
from typing import cast

from flask import current_app

from ....cypher.graph import Journal
from ....cypher.topics import Topic
from ....ontology.value import Value
from ...web.service import service
from ..access import sessions

LIFETIME = 600  # seconds

# From the keys that others have claimed, each with the cataloguer's name, to the keys to claim.
Choice = Callable[[Mapping[str, str]], tuple[str, ...]]


class Claim(Value, frozen=True):
    """It replaces its session's earlier claim."""

    session: str
    who: str
    keys: tuple[str, ...]
    time: int


_CLAIMS = Topic("claims", Claim)


class Claims:
    """The claims that have not run out. Only new entries of the journal are read."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._read = 0
        self._open: dict[str, Claim] = {}

    def take(self, journal: Journal, session: str, who: str, choose: Choice) -> None:
        """`choose` is asked again if another publisher adds a claim at the same moment."""
        with self._lock:
            if self._read and not _CLAIMS.entries(journal, self._read - 1):
                # The journal has been put back from an earlier copy.
                self._read, self._open = 0, {}
            after = self._read

            def claim(recent: list[Claim]) -> list[Claim]:
                now = int(time.time())
                latest = self._open | {each.session: each for each in recent}
                self._open = {key: each for key, each in latest.items() if now - each.time < LIFETIME}
                self._read = after + len(recent)
                others = (each for each in self._open.values() if each.session != session)
                keys = choose({key: each.who for each in others for key in each.keys})
                own = self._open.get(session)
                held = own.keys if own and (keys != own.keys or now - own.time < LIFETIME / 2) else ()
                return [] if keys == held else [Claim(session, who, keys, now)]

            _CLAIMS.append(journal, claim, after)


def claim(choose: Choice) -> None:
    """For the visitor. One who is not logged in cannot answer, so they see every question and claim none."""
    current = sessions.session()
    if current and current.name:
        claims = cast(Claims, current_app.extensions["onomast.claims"])
        claims.take(service().store.journal, current.id, current.name, choose)
    else:
        choose({})
