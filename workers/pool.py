"""Spread a run's pure work over processes, on this machine or on a Dask cluster."""

import atexit
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Self, TypeVar

from ..ontology.errors import OnomastError
from .garbage import collect_rarely
from .shared_bytes import Shared

if TYPE_CHECKING:
    from .dask_cluster import Scheduler

Task = TypeVar("Task")
Result = TypeVar("Result")

# Starting processes takes longer than this many tasks do.
_FEW_TASKS = 4
# Tasks in flight for each worker: enough to last while this process waits for the graph.
_DEPTH = 4


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """Runs tasks in worker processes, or on Dask if there is a `scheduler`. With one worker or few tasks, it runs them
    in this process.

    A task may run on another machine, and more than once, so it must not name a file or change anything.
    """

    def __init__(self, count: int = 1, scheduler: str | None = None) -> None:
        self._count = count
        self._address = scheduler
        self._pool: ProcessPoolExecutor | None = None
        self._scheduler: Scheduler | None = None
        self._held = ExitStack()

    def __enter__(self) -> Self:
        if self._address:
            from .dask_cluster import connected

            self._scheduler = self._held.enter_context(connected(self._address))
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    def share(self, data: bytes) -> Shared:
        """Bytes that many tasks need, sent to each worker once. They can be read until the workers close."""
        folder = self._held.enter_context(tempfile.TemporaryDirectory(prefix="onomast-"))
        shared = Shared(str(Path(folder, "shared")))
        Path(shared.name).write_bytes(data)
        if self._scheduler:
            self._scheduler.share(shared, data)
        return shared

    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Apply the function to each task, and yield the results in order. Only a few tasks are read ahead."""
        if scheduler := self._scheduler:
            yield from _in_order((scheduler.submit(function, task) for task in tasks), scheduler.size)
            return
        tasks = iter(tasks)
        first = list(islice(tasks, _FEW_TASKS + 1))
        if self._count == 1 or len(first) <= _FEW_TASKS:
            yield from map(function, chain(first, tasks))
            return
        pool = self._pool = self._pool or self._started()
        try:
            futures: Iterator[Future[Result]] = (pool.submit(function, task) for task in chain(first, tasks))
            yield from _in_order((future.result for future in futures), lambda: self._count)
        except BrokenProcessPool as error:
            raise OnomastError("A worker process died, perhaps for lack of memory. Free some and run again.") from error

    def _started(self) -> ProcessPoolExecutor:
        # A thread reads the results from a pipe, 64 KB each time it gets the GIL. With Python's default switch interval
        # the workers would wait for it.
        self._held.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(0.0003)
        # The engines' threads make forking unsafe.
        pool = ProcessPoolExecutor(self._count, multiprocessing.get_context("spawn"), _start)
        self._held.callback(pool.shutdown, cancel_futures=True)
        return pool


def one_ahead(function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    """Like `map`, but compute the next result in a thread, so that the workers need not wait for the graph."""
    with ThreadPoolExecutor(1) as thread:
        yield from _in_order((thread.submit(function, task).result for task in tasks), lambda: 1, depth=1)


def _in_order(
    submitted: Iterable[Callable[[], Result]], workers: Callable[[], int], depth: int = _DEPTH
) -> Iterator[Result]:
    waiting: deque[Callable[[], Result]] = deque()
    for result in submitted:
        waiting.append(result)
        while len(waiting) > depth * workers():
            yield waiting.popleft()()
    while waiting:
        yield waiting.popleft()()


def _start() -> None:
    collect_rarely()
    # Otherwise numpy starts a thread for every core, in every worker.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A worker holds nothing that needs closing, and the run would wait while it freed its caches.
    atexit.register(os._exit, 0)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
