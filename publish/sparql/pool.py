"""The processes that answer queries. One that overruns is killed, and the next query gets a new one."""

import json
import logging
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, NamedTuple, cast

from werkzeug.exceptions import ServiceUnavailable

_log = logging.getLogger("onomast")


@dataclass(frozen=True)
class Limits:
    seconds: int = 10
    memory_mb: int = 1024
    rows: int = 100_000
    result_mb: int = 64
    query_characters: int = 50_000
    running: int = 3
    waiting: int = 8


class Answer(NamedTuple):
    status: int
    media_type: str
    body: bytes  # the message, unless the status is 200


class Script:
    """A running process of one of this folder's scripts."""

    def __init__(self, name: str, *arguments: object, errors: IO[bytes] | int = subprocess.DEVNULL) -> None:
        command = [sys.executable, "-P", str(Path(__file__).with_name(name)), *map(str, arguments)]
        # In a session of its own, so that Ctrl-C reaches only the server.
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors, start_new_session=True
        )
        self.input = cast(IO[bytes], self.process.stdin)
        self.output = cast(IO[bytes], self.process.stdout)

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        self.output.close()
        with suppress(OSError):
            self.input.close()


class Pool:
    """The query processes, with a limit on how many queries run and how many wait."""

    def __init__(self, limits: Limits, on_unreadable: Callable[[], None] = lambda: None) -> None:
        self._on_unreadable = on_unreadable
        self.limits = limits
        self._admitted = threading.Semaphore(limits.running + limits.waiting)
        self._running = threading.Semaphore(limits.running)
        self._lock = threading.Lock()
        self._idle: dict[Script, Path] = {}
        self._busy: set[Script] = set()

    def ask(self, generation: Path, job: Mapping[str, object]) -> Answer:
        """Run one query on a generation. Raises ServiceUnavailable if too many are running."""
        busy = ServiceUnavailable("Too many SPARQL queries are running. Try again shortly.", retry_after=5)
        # Queries that wait hold the server's threads, which other routes need.
        if not self._admitted.acquire(blocking=False):
            raise busy
        try:
            if not self._running.acquire(timeout=self.limits.seconds + 1):
                raise busy
            try:
                return self._run(generation, job)
            finally:
                self._running.release()
        finally:
            self._admitted.release()

    def retire(self, current: Path | None = None) -> None:
        """End the idle workers of other generations."""
        with self._lock:
            for worker, generation in list(self._idle.items()):
                if generation != current or worker.process.poll() is not None:
                    del self._idle[worker]
                    worker.end()

    def close(self) -> None:
        with self._lock:
            for worker in self._busy:
                worker.process.kill()
        self.retire()

    def _run(self, generation: Path, job: Mapping[str, object]) -> Answer:
        self.retire(generation)
        with self._lock:
            worker = next((one for one, own in self._idle.items() if own == generation), None)
            worker = worker or Script("worker.py", generation, self.limits.memory_mb)
            self._idle.pop(worker, None)
            self._busy.add(worker)
        late = threading.Event()
        timer = threading.Timer(self.limits.seconds, lambda: (late.set(), worker.process.kill()))
        timer.daemon = True
        timer.start()
        answer = _exchange(worker, {**job, **asdict(self.limits)})
        timer.cancel()
        timer.join()
        with self._lock:
            self._busy.discard(worker)
            if answer and answer.status != 503 and not late.is_set():
                self._idle[worker] = generation
            else:
                worker.end()
        if answer and answer.status == 503:
            _log.error("%s cannot be read, and its files will be verified: %s", generation, answer.body.decode())
            self._on_unreadable()
            raise ServiceUnavailable("The SPARQL store cannot be read just now. Try again shortly.", retry_after=5)
        return answer or self._stopped(late.is_set())

    def _stopped(self, late: bool) -> Answer:
        remedy = "Narrow it, or use the dumps at /viaf/data/."
        if late:
            return Answer(503, "", f"The query was stopped at the limit of {self.limits.seconds} s. {remedy}".encode())
        cause = f"it needs more than {self.limits.memory_mb:,} MB of memory, or is nested too deeply"
        return Answer(400, "", f"The query was stopped: {cause}. {remedy}".encode())


def _exchange(worker: Script, job: Mapping[str, object]) -> Answer | None:
    """None when the worker has died."""
    with suppress(OSError):
        worker.input.write(json.dumps(job).encode() + b"\n")
        worker.input.flush()
    with suppress(OSError, ValueError):
        head = json.loads(worker.output.readline())
        if len(body := worker.output.read(head["length"])) == head["length"]:
            return Answer(head["status"], head["type"], body)
    return None
