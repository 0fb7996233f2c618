"""Spread a run's pure work over processes."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import chain, islice
from typing import Self, TypeVar

from ..ontology.errors import OnomastError

Task = TypeVar("Task")
Result = TypeVar("Result")

# Starting processes takes longer than this many tasks do.
_FEW_TASKS = 4


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """With one worker, or little to do, the work stays in this process."""

    def __init__(self, count: int = 1) -> None:
        self._count = count
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Results in the order of the tasks, which are drawn only a few ahead."""
        tasks = iter(tasks)
        first = list(islice(tasks, _FEW_TASKS + 1))
        if self._count == 1 or len(first) <= _FEW_TASKS:
            yield from map(function, chain(first, tasks))
            return
        # The engines' threads make forking unsafe.
        self._pool = self._pool or ProcessPoolExecutor(self._count, multiprocessing.get_context("spawn"), _start)
        waiting: deque[Future[Result]] = deque()
        try:
            for task in chain(first, tasks):
                waiting.append(self._pool.submit(function, task))
                if len(waiting) > 2 * self._count:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        except BrokenProcessPool as error:
            raise OnomastError("A worker process died, perhaps for lack of memory. Free some and run again.") from error


def collect_rarely() -> None:
    """A run makes millions of objects and few cycles. At Python's own pace, looking for cycles takes much of it."""
    gc.set_threshold(200_000, 50, 50)


def _start() -> None:
    collect_rarely()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
