"""The limit on the work of one request.

A thread cannot be stopped from outside, so the work stops itself: `check_time` is called before every read of the graph
and of the search index, and in loops that do neither.
"""

import time
from collections.abc import Callable, Generator
from contextlib import contextmanager
from dataclasses import dataclass

from flask import Flask, current_app, g, has_request_context, request
from werkzeug.exceptions import ServiceUnavailable

REQUEST_SECONDS = 10
# Waiting for Neo4j or for other requests takes no processor time, and is allowed this many times as long.
_WAITING = 6


@dataclass
class _Deadline:
    seconds: float
    processor: float
    clock: float
    client_left: Callable[[], bool]


def register(app: Flask, seconds: float) -> None:
    def start() -> None:
        # A cataloguer's decision must not be stopped half-way.
        if not hasattr(current_app.view_functions.get(request.endpoint or ""), "private"):
            client_left = request.environ.get("waitress.client_disconnected", bool)
            processor, clock = time.thread_time() + seconds, time.monotonic() + _WAITING * seconds
            g.deadline = _Deadline(seconds, processor, clock, client_left)

    app.before_request(start)


def check_time() -> None:
    """End the request with a 503 if it is past its limit, or its client has left. Outside a request it does nothing."""
    deadline: _Deadline | None = g.get("deadline") if has_request_context() else None
    if deadline is None:
        return
    if time.thread_time() > deadline.processor:
        cause = f"at the limit of {deadline.seconds:g} s of processor time"
    elif time.monotonic() > deadline.clock:
        cause = f"at the limit of {_WAITING * deadline.seconds:g} s"
    elif deadline.client_left():
        cause = "because its client has left"
    else:
        return
    g.pop("deadline")  # the error page reads the graph too
    raise ServiceUnavailable(
        f"The request was stopped {cause}. Ask for less at a time, or use the dumps at /viaf/data/."
    )


@contextmanager
def shared_work() -> Generator[None]:
    """Exempt work from the time limit if its result is cached for later requests. Otherwise it might never finish."""
    deadline: _Deadline | None = g.pop("deadline", None) if has_request_context() else None
    processor, clock = time.thread_time(), time.monotonic()
    try:
        yield
    finally:
        if deadline:
            deadline.processor += time.thread_time() - processor
            deadline.clock += time.monotonic() - clock
            g.deadline = deadline
