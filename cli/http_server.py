"""Waitress, arranged so that no client can keep the others waiting.

Waitress reads requests and sends answers in one loop, and runs the application in threads. What a client can use up is
therefore threads and connections. Only public methods of waitress are overridden here.
"""

import logging
import socket
import sys
import threading
import time
from collections import Counter, deque
from functools import cached_property
from typing import Any, cast
from wsgiref.types import WSGIApplication

from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer, create_server

from ..publish.app import LARGEST_BODY
from ..publish.web.rate_limit import client_of

CONNECTIONS = 500
SENDING_SECONDS = 60  # for a client to send a whole request
SILENT_SECONDS = 120  # for a connection on which nothing moves
_LARGEST_HEAD = 128 << 10
_QUICK_SECONDS = 0.5

# Routes that may take long have threads of their own, so that they wait only for each other.
_THREADS = {
    "health": 1,
    "reconciliation": 2,  # more would only share the one interpreter
    "sparql": 12,  # one more than the endpoint admits, to tell the rest at once
    "lists": 3,
    "summaries": 4,
    "other": 16,
}
_QUEUES_BY_PATH = {
    "/health": "health",
    "/reconcile": "reconciliation",
    "/reconcile/": "reconciliation",
    "/sparql": "sparql",
    "/query": "sparql",
    "/viaf/search": "lists",
    "/oai": "lists",
    "/viaf/data/": "summaries",
    "/overview": "summaries",
    "/review": "summaries",
}
_log = logging.getLogger("onomast")


def http_server(
    app: WSGIApplication, listener: socket.socket, proxy: str = "", sockets: dict[int, Any] | None = None
) -> BaseWSGIServer:
    """A server, ready to `run`. It believes X-Forwarded-For from `proxy`, and keeps its connections in `sockets`."""
    trust: dict[str, Any] = {"trusted_proxy": proxy, "trusted_proxy_headers": {"x-forwarded-for"}} if proxy else {}
    server: Any = create_server(
        app,
        sockets,
        sockets=[listener],
        threads=0,
        ident="Onomast",
        asyncore_use_poll=True,
        # At its own limit waitress stops accepting. `_Connection` makes room before that is reached.
        connection_limit=2 * CONNECTIONS,
        # Above this, a thread would wait for its client to read.
        outbuf_high_watermark=sys.maxsize,
        # Reading on during a request is how a client is seen to leave.
        channel_request_lookahead=1,
        max_request_header_size=_LARGEST_HEAD,
        # The application refuses a smaller excess itself, in the format that was asked for.
        max_request_body_size=8 * LARGEST_BODY,
        **trust,
    )
    server.channel_class, server.task_dispatcher = _Connection, _Dispatcher()
    return server


class _Connection(HTTPChannel):
    """`service` runs in a worker thread, and all else in the server's loop."""

    _began = 0.0  # when the first byte of the latest request came
    _postponed = False  # a request waits until the answer before it has been read

    def add_channel(self, map: Any = None) -> None:
        others = cast(dict[int, _Connection], self.server.active_channels).values()
        if len(others) >= CONNECTIONS:
            # The client with the most connections loses the one that has been stuck for longest.
            held = Counter(each.peer for each in others)
            max(others, key=lambda each: (held[each.peer], -each.stuck_since)).handle_close()
        super().add_channel(map)

    @cached_property
    def peer(self) -> str:
        return client_of(self.addr[0])

    @property
    def stuck_since(self) -> float:
        """A request that comes a byte at a time is making no progress."""
        return self._began if self.request else self.last_activity

    def received(self, data: bytes) -> bool:
        if self.request is None:
            self._began = time.time()
        return super().received(data)

    def readable(self) -> bool:
        if self._is_overdue():
            self.handle_close()  # `will_close` would take effect only once the client has read some more
            return False
        # A few clients close their own side once they have asked, and a quick answer should still reach them.
        if self.requests and time.time() - self.last_activity < _QUICK_SECONDS:
            return False
        return super().readable()

    def writable(self) -> bool:
        if not self.connected:
            return False
        if self._postponed and not self.total_outbufs_len:
            self._postponed = False
            cast(Any, self.server).add_task(self)
        # A thread at work sends for itself. The loop would spin meanwhile, and take the interpreter from it.
        return (self._postponed or not self.requests) and super().writable()

    def _is_overdue(self) -> bool:
        if self.requests and not self._postponed:
            return False  # it is the client that waits
        if self.request and not self.total_outbufs_len:
            return time.time() - self._began > SENDING_SECONDS
        return time.time() - self.last_activity > SILENT_SECONDS

    def service(self) -> None:
        if self.total_outbufs_len:
            # Answers to requests that were sent in a row must not pile up for a client that reads none.
            self._postponed = True
            self.server.pull_trigger()
        else:
            super().service()


class _Queue:
    """Requests that wait for some threads. Clients take turns, however many requests each has sent."""

    def __init__(self, name: str, threads: int) -> None:
        self._changed = threading.Condition()
        self._waiting: dict[str, deque[_Connection]] = {}
        self._closed = False
        self.threads = [threading.Thread(target=self._work, name=f"{name}-{n}", daemon=True) for n in range(threads)]
        for thread in self.threads:
            thread.start()

    def add(self, client: str, connection: _Connection) -> None:
        with self._changed:
            self._waiting.setdefault(client, deque()).append(connection)
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def _next(self) -> _Connection | None:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._closed)
            if self._closed:
                return None
            client = next(iter(self._waiting))
            own = self._waiting.pop(client)
            connection = own.popleft()
            if own:
                self._waiting[client] = own
            return connection

    def _work(self) -> None:
        while (connection := self._next()) is not None:
            try:
                connection.service()
            except BaseException:
                _log.exception("Internal fault in a request from %s", connection.peer)


class _Dispatcher:
    """Takes the place of waitress's one queue for all requests."""

    def __init__(self) -> None:
        self._queues = {name: _Queue(name, threads) for name, threads in _THREADS.items()}

    def add_task(self, connection: _Connection) -> None:
        request: Any = connection.requests[0]
        path: str = getattr(request, "path", "")  # a malformed request has none
        # The base URL may have a path of its own. A request without parameters for /reconcile is for its manifest.
        name = next((name for end, name in _QUEUES_BY_PATH.items() if path.endswith(end)), "other")
        if name == "reconciliation" and not (request.query or request.command == "POST"):
            name = "other"
        client = connection.peer
        if connection.adj.trusted_proxy in ("*", connection.addr[0]):
            client = client_of(request.headers.get("X_FORWARDED_FOR", "").rpartition(",")[2].strip())
        self._queues[name].add(client, connection)

    def shutdown(self, timeout: float = 5) -> None:
        deadline = time.monotonic() + timeout
        for queue in self._queues.values():
            queue.close()
        for queue in self._queues.values():
            for thread in queue.threads:
                thread.join(max(deadline - time.monotonic(), 0))
