"""Dereferencing against an empty Flask route on the same server, over loopback.

    python bench/serving.py STORE [--requests N] [--connections N]

Persons are drawn from the whole store. Exits 1 if a format falls below a quarter, or a request fails.
"""

import argparse
import http.client
import logging
import multiprocessing
import random
import socket
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection

from flask import Flask
from onomast.cypher.clusters import all_clusters
from onomast.cypher.store import Store
from onomast.publish.app import close_app, create_app
from waitress.server import create_server
from werkzeug.middleware.dispatcher import DispatcherMiddleware

TARGET = 0.25
ROUNDS = 5
FORMATS = ("application/rdf+xml", "text/turtle", "application/ld+json", "application/json", "text/html")


def serve(folder: str, pipe: Connection) -> None:
    """Sends its port, its start-up time and the live ids, and then its CPU time whenever it is asked."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    empty = Flask("empty")
    empty.add_url_rule("/", "nothing", lambda: "")
    with Store(folder) as store, socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor() as threads:
        began = time.monotonic()
        app = create_app(store)
        start_up = time.monotonic() - began
        with store.reading() as graph:
            ids = [cluster.id for cluster in all_clusters(graph) if cluster.members]
        both = DispatcherMiddleware(app, {"/empty": empty})
        threads.submit(create_server(both, sockets=[listener], threads=16, asyncore_use_poll=True).run)
        pipe.send((listener.getsockname()[1], start_up, ids))
        while pipe.recv():
            pipe.send(time.process_time())
        close_app(app)
        pipe.send(0.0)


def fetch(port: int, paths: list[str], accept: str) -> int:
    """The number of failures."""
    connection, failures = http.client.HTTPConnection("127.0.0.1", port, timeout=120), 0
    for path in paths:
        connection.request("GET", path, headers={"Accept": accept})
        response = connection.getresponse()
        response.read()
        failures += response.status != 200
    connection.close()
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("store")
    parser.add_argument("--requests", type=int, default=4000, help="for each format")
    parser.add_argument("--connections", type=int, default=32)
    options = parser.parse_args()
    pipe, other_end = multiprocessing.Pipe()
    server = multiprocessing.get_context("spawn").Process(target=serve, args=(options.store, other_end))
    server.start()
    other_end.close()
    try:
        port, start_up, ids = pipe.recv()
        each = max(options.requests // ROUNDS // options.connections, 1)
        draw, failures = random.Random(1), 0
        wall: dict[str, float] = defaultdict(float)
        cpu: dict[str, float] = defaultdict(float)

        def used() -> float:
            pipe.send(True)
            return pipe.recv()

        with ThreadPoolExecutor(options.connections) as threads:
            # In turns, so that a change in the machine's load falls on all alike.
            for accept in ("empty", *FORMATS) * ROUNDS:
                lists = [
                    ["/empty/" if accept == "empty" else f"/viaf/{draw.choice(ids)}/" for _ in range(each)]
                    for _ in range(options.connections)
                ]
                before, began = used(), time.monotonic()
                failures += sum(threads.map(fetch, [port] * len(lists), lists, [accept] * len(lists)))
                wall[accept] += time.monotonic() - began
                cpu[accept] += used() - before
        pipe.send(False)
        pipe.recv()
    finally:
        server.kill()
    count = each * options.connections * ROUNDS
    print(f"{len(ids):,} persons; ready in {start_up:.1f} s; {options.connections} connections; {failures} failures")
    print(f"{'':22}{'requests/s':>11}{'of empty':>10}{'CPU ms':>9}{'of empty':>10}")
    for name in wall:
        by_wall, by_cpu = wall["empty"] / wall[name], cpu["empty"] / cpu[name]
        print(f"{name:22}{count / wall[name]:11.0f}{by_wall:10.2f}{1000 * cpu[name] / count:9.2f}{by_cpu:10.2f}")
    return int(bool(failures) or wall["empty"] / max(wall.values()) < TARGET)


if __name__ == "__main__":
    sys.exit(main())
