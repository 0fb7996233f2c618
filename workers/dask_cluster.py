"""Running tasks on a Dask cluster. Its scheduler keeps each task until the result is fetched, and reruns lost ones."""

import logging
import pickle
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import cache, partial
from importlib import import_module
from importlib.metadata import version
from typing import Any, TypeVar

from ..cypher.fingerprint import fingerprint
from ..ontology.errors import OnomastError
from .garbage import collect_rarely
from .shared_bytes import Shared, delivered

Task = TypeVar("Task")
Result = TypeVar("Result")

# Seconds to wait for the scheduler, for a first worker, for one to come back, and between looks at their number.
CONNECTING, STARTING, RETURNING, LOOKING = 10, 30, 300, 2

_INSTALL = "pip install 'onomast[dask]'"
# Tasks are plain Python and share caches, so a worker's threads take turns.
_turn = threading.Lock()


@cache
def code_version() -> str:
    """Describe the code that every machine must run to give the same results.

    Python's version counts because its Unicode tables differ.
    """
    code = fingerprint("ontology", "cypher", "loader", "linker", "workers")
    python = ".".join(map(str, sys.version_info[:2]))
    return f"Onomast {version('onomast')} ({code}) on Python {python}"


class Scheduler:
    def __init__(self, address: str, distributed: Any, client: Any) -> None:
        self._address, self._distributed, self._client = address, distributed, client
        self._shared: dict[str, Any] = {}
        self._size, self._looked = 0, -float("inf")

    def check(self) -> None:
        """Wait for a worker, and check that the scheduler and all workers run this `code_version`."""
        with self._asking():
            self._wait_for_worker(STARTING)
            try:
                found = {"the scheduler": self._client.run_on_scheduler(code_version)}
            except ImportError as error:
                found = {"the scheduler": error}
            answers: dict[str, object] = self._client.run(code_version, on_error="return")
        # A worker that has just gone is no reason to stop.
        present = {f"worker {name}": answer for name, answer in answers.items() if not isinstance(answer, OSError)}
        for name, answer in (found | present).items():
            if answer != code_version():
                raise _mismatch(f"{self._address}: {name}", answer, code_version())

    def size(self) -> int:
        """Return the number of workers. It is asked again every few seconds, since workers come and go."""
        if time.monotonic() - self._looked > LOOKING:
            with self._asking():
                self._size, self._looked = len(self._client.nthreads()), time.monotonic()
        return max(self._size, 1)

    def share(self, shared: Shared, data: bytes) -> None:
        # Submitted as a task, not scattered, so that the scheduler can make it again if the workers that have it die.
        with self._asking():
            self._shared[shared.name] = self._client.submit(bytes, data, pure=False)

    def submit(self, function: Callable[[Task], Result], task: Task) -> Callable[[], Result]:
        """Send a task to the cluster, and return a function that waits for its result."""
        # Pickled here, so that Dask does not search the task for its own kinds of value.
        work = pickle.dumps((function, task, list(self._shared)), pickle.HIGHEST_PROTOCOL)
        with self._asking():
            future = self._client.submit(onomast_task, code_version(), work, *self._shared.values(), pure=False)
        return partial(self._result, future)

    def _result(self, future: Any) -> Any:
        with self._asking():
            while True:
                try:
                    done, outcome = pickle.loads(future.result(timeout=CONNECTING))
                    break
                except TimeoutError:
                    self._wait_for_worker(RETURNING)
            future.release()
        if not done:
            raise outcome
        return outcome

    def _wait_for_worker(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while not self._client.nthreads():
            if time.monotonic() > end:
                raise OnomastError(
                    f"{self._address}: the scheduler has had no worker for {seconds:g} seconds. "
                    f"Start some with `dask worker {self._address} --nworkers auto --nthreads 1`, and run again."
                )
            time.sleep(0.2)

    @contextmanager
    def _asking(self) -> Generator[None]:
        try:
            yield
        except self._distributed.KilledWorker as error:
            raise OnomastError(
                f"{self._address}: several workers died on one task, perhaps for lack of memory. "
                "See their logs, raise their --memory-limit, and run again."
            ) from error
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise OnomastError(f"{self._address}: the scheduler was lost. Start it, and run again.") from error


@contextmanager
def connected(address: str) -> Generator[Scheduler]:
    try:
        distributed: Any = import_module("distributed")
    except ImportError as error:
        raise OnomastError(f"A scheduler needs Dask, which is not installed. Run `{_INSTALL}`.") from error
    # Dask logs a traceback for each mishap, even for one that it mends.
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module=r"distributed\.")
            try:
                client = distributed.Client(address, timeout=CONNECTING, set_as_default=False, name="onomast")
            except Exception as error:
                raise OnomastError(
                    f"{address}: no Dask scheduler answers there ({error}). "
                    "Give the address that `dask scheduler` prints, such as tcp://host:8786."
                ) from error
            try:
                scheduler = Scheduler(address, distributed, client)
                scheduler.check()
                yield scheduler
            finally:
                client.close()
    finally:
        log.setLevel(level)


def onomast_task(wanted: str, work: bytes, *shared: bytes) -> bytes:
    """Run one task on a worker.

    It checks the version again, since the worker may have just joined. Dask's dashboard shows this function's name.
    """
    with _turn:
        try:
            if wanted != code_version():
                raise _mismatch("A worker that joined the cluster", code_version(), wanted)
            collect_rarely()
            function, task, names = pickle.loads(work)
            delivered.update(zip(names, shared, strict=True))
            return pickle.dumps((True, function(task)), pickle.HIGHEST_PROTOCOL)
        except (OnomastError, OSError) as error:
            # Returned and not raised, or it would be taken for a fault of the connection.
            return pickle.dumps((False, error))
        finally:
            delivered.clear()


def _mismatch(who: str, found: object, wanted: str) -> OnomastError:
    has = f"runs {found}" if isinstance(found, str) else "cannot import this version of Onomast"
    return OnomastError(f"{who} {has}, but the command runs {wanted}. Install the same there, and restart it.")
