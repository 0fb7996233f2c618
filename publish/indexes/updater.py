"""Run the background tasks, each on its own thread so that a slow one delays no other."""

import logging
import threading
import time

from ...ontology.errors import OnomastError, StoreBusyError
from ..web.service import BackgroundTask, Index

_log = logging.getLogger("onomast")
_PAUSE = 1.0
_LONGEST_PAUSE = 30.0


class TaskRunner:
    """Calls one task's `catch_up` about once a second, and less often while that fails."""

    def __init__(self, task: BackgroundTask) -> None:
        self.name = type(task).__name__
        self.failure = ""
        self._task = task
        self._turn = threading.Lock()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=self.name, daemon=True)

    @property
    def is_behind(self) -> bool:
        return bool(self.failure) or (isinstance(self._task, Index) and self._task.rebuilding)

    def catch_up(self) -> None:
        with self._turn:
            self._task.catch_up()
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
        """Close the task. False if it is still working at the deadline; its files survive being interrupted."""
        if not self._turn.acquire(timeout=max(deadline - time.monotonic(), 0.1)):
            return False
        try:
            self._task.close()
        finally:
            self._turn.release()
        return True

    def _run(self) -> None:
        pause = _PAUSE
        while not self._stopping.wait(pause):
            self.attempt()
            pause = min(pause * 2, _LONGEST_PAUSE) if self.failure else _PAUSE
