"""An optional limit on the requests of one address in a minute."""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable
from ipaddress import IPv6Address, IPv6Network, ip_address

from flask import Flask, Response, g, request
from werkzeug.exceptions import TooManyRequests

_WINDOW = 60


class RateLimit:
    def __init__(self, per_minute: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._limit = per_minute
        self._clock = clock
        self._lock = threading.Lock()
        self._counts: Counter[str] = Counter()
        self._ends = 0.0

    def register(self, app: Flask) -> None:
        app.before_request(self._count)
        app.after_request(self._report)

    def _count(self) -> None:
        if request.endpoint == "health" or (request.endpoint or "").endswith("static"):
            return
        client = client_of(request.remote_addr or "")
        with self._lock:
            now = self._clock()
            if now >= self._ends:
                self._counts.clear()
                self._ends = now + _WINDOW
            self._counts[client] += 1
            left, wait = self._limit - self._counts[client], min(math.ceil(self._ends - now), _WINDOW)
        g.rate_limit = {"RateLimit-Limit": self._limit, "RateLimit-Remaining": max(left, 0), "RateLimit-Reset": wait}
        if left < 0:
            raise TooManyRequests(
                f"More than {self._limit} requests in a minute. Wait {wait} seconds, or use the dumps at /viaf/data/.",
                retry_after=wait,
            )

    @staticmethod
    def _report(response: Response) -> Response:
        response.headers.update(g.get("rate_limit", {}))
        return response


def client_of(address: str) -> str:
    """What to count requests under: the address or, for IPv6, its /64 network, since one subscriber has all of that."""
    try:
        parsed = ip_address(address)
    except ValueError:
        return address
    if isinstance(parsed, IPv6Address):
        return str(parsed.ipv4_mapped or IPv6Network((int(parsed), 64), strict=False))
    return address
