"""Dereferencing against an empty Flask route on the same server, and search against a smaller store, over loopback.

    python bench/serving.py STORE [--small STORE] [--requests N] [--connections N] [--decide]

Persons and names are drawn from the whole store. The servers run without SPARQL. --decide also times a decision until
it shows; it is withdrawn again, but stays in the history. Exits 1 if a target is missed or a request fails.
"""

import argparse
import http.client
import multiprocessing
import random
import socket
import statistics
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from multiprocessing.connection import Connection
from typing import NamedTuple, Self
from urllib.parse import quote, urlencode

from flask import Flask
from onomast.cli.http_server import http_server
from onomast.cypher.state import LogState, read_state
from onomast.cypher.store import Store
from onomast.cypher.stored.clusters import clusters
from onomast.linker.core.decisions import decide, withdraw
from onomast.ontology.records import Name
from onomast.publish.app import create_app
from onomast.workers.pool import available_cores
from werkzeug.middleware.dispatcher import DispatcherMiddleware

LEAST_SHARE, MOST_SLOWER = 0.25, 3
ROUNDS = 5
NAMES = 1000
FORMATS = ("application/rdf+xml", "text/turtle", "application/ld+json", "application/json", "text/html")


class Started(NamedTuple):
    port: int
    seconds: float
    ids: list[int]  # the live ones
    names: list[Name]
    linked: list[str]  # the records of a cluster of two


def serve(folder: str, pipe: Connection) -> None:
    """Sends `Started`, and then its CPU time whenever it is asked."""
    empty = Flask("empty")
    empty.add_url_rule("/", "nothing", lambda: "")
    with Store(folder) as store, socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor() as threads:
        began = time.monotonic()
        app = create_app(store, sparql=False, workers=available_cores())
        seconds = time.monotonic() - began
        with store.reading() as graph:
            given = range(1, read_state(graph, LogState).clusters + 1)
            ids = sorted(row[0] for row in graph.each("cluster_members", list(given)) if row[1] != "[]")
            some = list(clusters(graph, random.Random(2).choices(ids, k=NAMES)).values())
        names = [each.members[0].authority.heading for each in some]
        linked = next((each.keys for each in some if len(each.members) == 2), [])
        both = DispatcherMiddleware(app, {"/empty": empty})
        server = http_server(both, listener)
        threads.submit(server.run)
        pipe.send(Started(listener.getsockname()[1], seconds, ids, names, linked))
        while pipe.recv():
            pipe.send(time.process_time())


class Server:
    def __init__(self, folder: str) -> None:
        self.folder, self.failures = folder, list[str]()
        self._pipe, self._other_end = multiprocessing.Pipe()
        self._process = multiprocessing.get_context("spawn").Process(target=serve, args=(folder, self._other_end))

    def __enter__(self) -> Self:
        self._process.start()
        self._other_end.close()
        self.started: Started = self._pipe.recv()
        print(f"{len(self.started.ids):,} persons; ready in {self.started.seconds:.1f} s", flush=True)
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()

    def cpu(self) -> float:
        self._pipe.send(True)
        return self._pipe.recv()

    def fetch(self, paths: list[str], accept: str = "*/*") -> list[float]:
        """On one connection. Returns each request's time."""
        connection, times = http.client.HTTPConnection("127.0.0.1", self.started.port, timeout=120), list[float]()
        for path in paths:
            began = time.perf_counter()
            connection.request("GET", path, headers={"Accept": accept})
            response = connection.getresponse()
            response.read()
            times.append(time.perf_counter() - began)
            self.failures += [path] * (response.status != 200)
        connection.close()
        return times

    def person_of(self, key: str) -> str | None:
        connection = http.client.HTTPConnection("127.0.0.1", self.started.port, timeout=120)
        connection.request("GET", f"/viaf/sourceID/{quote(key.replace(':', '|', 1), safe='')}")
        location = connection.getresponse().getheader("Location")
        connection.close()
        return location


def dereference(server: Server, requests: int, connections: int) -> bool:
    each, draw = max(requests // ROUNDS // connections, 1), random.Random(1)
    wall: dict[str, float] = defaultdict(float)
    cpu: dict[str, float] = defaultdict(float)
    with ThreadPoolExecutor(connections) as threads:
        # In turns, so that a change in the machine's load falls on all alike.
        for accept in ("empty", *FORMATS) * ROUNDS:
            lists = [
                ["/empty/" if accept == "empty" else f"/viaf/{draw.choice(server.started.ids)}/" for _ in range(each)]
                for _ in range(connections)
            ]
            before, began = server.cpu(), time.monotonic()
            list(threads.map(server.fetch, lists, [accept] * connections))
            wall[accept] += time.monotonic() - began
            cpu[accept] += server.cpu() - before
    count = each * connections * ROUNDS
    print(f"{f'{connections} connections':22}{'requests/s':>11}{'of empty':>10}{'CPU ms':>9}{'of empty':>10}")
    for name in wall:
        by_wall, by_cpu = wall["empty"] / wall[name], cpu["empty"] / cpu[name]
        print(f"{name:22}{count / wall[name]:11.0f}{by_wall:10.2f}{1000 * cpu[name] / count:9.2f}{by_cpu:10.2f}")
    return wall["empty"] / max(wall.values()) >= LEAST_SHARE


def questions(name: Name, draw: random.Random) -> dict[str, str]:
    """A name half typed; and a whole name, or a surname alone."""
    words = draw.choice((name.direct, name.surname)).replace('"', " ").replace("\\", " ")
    return {
        "AutoSuggest": "/viaf/AutoSuggest?" + urlencode({"query": name.plain[: draw.randint(2, 12)]}),
        "SRU search": "/viaf/search?" + urlencode({"query": f'local.personalNames all "{words}"'}),
        "the search page": "/search?" + urlencode({"q": words}),
    }


def search(small: Server, large: Server) -> bool:
    draw = random.Random(3)
    times: dict[str, dict[Server, list[float]]] = defaultdict(lambda: defaultdict(list))
    for turn in range(ROUNDS):
        for server in small, large:
            asked = [questions(name, draw) for name in server.started.names[turn::ROUNDS]]
            for kind in asked[0]:
                times[kind][server] += server.fetch([each[kind] for each in asked])
    print(f"{'95th percentile, ms':22}{'small':>11}{'large':>10}{'ratio':>9}")
    met = True
    for kind, found in times.items():
        ours, theirs = (1000 * statistics.quantiles(found[server], n=20)[-1] for server in (small, large))
        print(f"{kind:22}{ours:11.1f}{theirs:10.1f}{theirs / ours:9.2f}")
        met &= theirs <= MOST_SLOWER * ours
    return met


def time_a_decision(server: Server) -> None:
    left, right = server.started.linked

    def until(*, together: bool) -> float:
        began = time.monotonic()
        while (server.person_of(left) == server.person_of(right)) != together:
            if time.monotonic() - began > 600:
                sys.exit("The decision has not shown after ten minutes.")
            time.sleep(0.1)
        return time.monotonic() - began

    with Store(server.folder) as store:
        decision = decide(store, "different", left, right, who="benchmark")
        shown = until(together=False)
        withdraw(store, decision.number, who="benchmark")
        print(f"A decision shows after {shown:.1f} s, and its withdrawal after {until(together=True):.1f} s")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("store")
    parser.add_argument("--small", metavar="STORE")
    parser.add_argument("--requests", type=int, default=4000, help="for each format")
    parser.add_argument("--connections", type=int, default=32)
    parser.add_argument("--decide", action="store_true")
    options = parser.parse_args()
    with ExitStack() as running:
        servers = [running.enter_context(Server(folder)) for folder in (options.small, options.store) if folder]
        met = dereference(servers[-1], options.requests, options.connections)
        met &= search(*servers) if options.small else True
        for server in servers if options.decide else ():
            time_a_decision(server)
    failures = [path for server in servers for path in server.failures]
    print(f"{len(failures)} requests failed", *failures[:5], sep="\n")
    return int(bool(failures) or not met)


if __name__ == "__main__":
    sys.exit(main())
