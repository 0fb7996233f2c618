"""Slows down the guessing of passwords."""

import math
import threading
import time
from collections import OrderedDict
from collections.abc import Callable

FREE_PER_NAME = 5
FREE_PER_ADDRESS = 30  # a library's cataloguers share one
FIRST_WAIT, LONGEST_WAIT = 15, 900
FORGOTTEN_AFTER = 3600
_MOST_REMEMBERED = 20_000


class Throttle:
    """Beyond a few failures for a name or from an address, each further one doubles the wait."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._failures: OrderedDict[tuple[str, str], tuple[int, float]] = OrderedDict()

    def attempt(self, name: str, address: str) -> int:
        """Returns the seconds to wait, or 0 if the attempt may proceed.

        It then counts as failed until `succeeded` is called, so that parallel attempts count too.
        """
        free = {("name", name[:100]): FREE_PER_NAME, ("address", address): FREE_PER_ADDRESS}
        with self._lock:
            now = self._clock()
            while self._failures and (
                len(self._failures) > _MOST_REMEMBERED or now - next(iter(self._failures.values()))[1] > FORGOTTEN_AFTER
            ):
                self._failures.popitem(last=False)
            known = {key: self._failures.get(key, (0, now)) for key in free}
            waits = [
                last + min(FIRST_WAIT * 2 ** min(count - free[key], 10), LONGEST_WAIT) - now
                for key, (count, last) in known.items()
                if count >= free[key]
            ]
            if (wait := max(waits, default=0)) > 0:
                return math.ceil(wait)
            for key, (count, _) in known.items():
                self._failures[key] = count + 1, now
                self._failures.move_to_end(key)
            return 0

    def succeeded(self, name: str, address: str) -> None:
        with self._lock:
            self._failures.pop(("name", name[:100]), None)
            if found := self._failures.get(("address", address)):
                self._failures["address", address] = found[0] - 1, found[1]
