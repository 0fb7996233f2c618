"""Keeping the followers up with the graph, each on a thread of its own so that a slow one holds up no other."""

import logging
import threading
import time

from ...ontology.errors import OnomastError, StoreBusyError
from ..web.service import Follower, Index

_log = logging.getLogger("onomast")
_PAUSE = 1.0
_LONGEST_PAUSE = 30.0


class Following:
    def __init__(self, follower: Follower) -> None:
        self.name = type(follower).__name__
        self.failure = ""
        self._follower = follower
        self._turn = threading.Lock()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=self.name, daemon=True)

    @property
    def is_behind(self) -> bool:
        return bool(self.failure) or (isinstance(self._follower, Index) and self._follower.rebuilding)

    def catch_up(self) -> None:
        with self._turn:
            self._follower.catch_up()
            self.failure = ""

    def attempt(self) -> None:
        """Like `catch_up`, but a failure is only logged, once for as long as it lasts."""
        try:
            self.catch_up()
        except StoreBusyError:
            pass
        except Exception as error:
            if repr(error) != self.failure and not self._stopping.is_set():
                expected = isinstance(error, OnomastError | OSError)
                _log.error("%s is behind, and will try again: %s", self.name, error, exc_info=not expected)
            self.failure = repr(error)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()

    def close(self, deadline: float) -> bool:
        """False when the follower is still at work at the deadline. What it derives survives being cut off."""
        if not self._turn.acquire(timeout=max(deadline - time.monotonic(), 0.1)):
            return False
        try:
            self._follower.close()
        finally:
            self._turn.release()
        return True

    def _run(self) -> None:
        pause = _PAUSE
        while not self._stopping.wait(pause):
            self.attempt()
            pause = min(pause * 2, _LONGEST_PAUSE) if self.failure else _PAUSE
