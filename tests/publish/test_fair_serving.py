"""No client can keep the others waiting, and no request works for ever. All clients here are on loopback."""

import http.client
import json
import socket
import threading
import time
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import pytest
import requests
from flask import Flask, request
from onomast.cli import http_server
from onomast.publish.dumps.folder import DumpFolder
from onomast.publish.dumps.writer import save_dump
from onomast.publish.web import time_limit
from onomast.publish.web.downloads import download
from onomast.publish.web.uris import Uris
from running_server import application, running_app, running_server
from sample_store import copy_sample
from werkzeug.test import EnvironBuilder
from werkzeug.wsgi import FileWrapper

PATIENCE = 30  # seconds; only a failing test waits so long
LARGE = 64 << 20


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    with copy_sample(tmp_path_factory.mktemp("sample") / "store") as store:
        yield store


class Routes:
    """An application whose /reconcile works until it is stopped, and whose /slow waits for `go`."""

    def __init__(self, folder):
        self.calls, self.stopped, self.go = [], threading.Event(), threading.Semaphore(0)
        with (folder / "large").open("wb") as file:
            file.truncate(LARGE)
        app = self.app = Flask("routes")
        time_limit.register(app, PATIENCE)
        app.before_request(lambda: self.calls.append(request.full_path.rstrip("?")))
        app.add_url_rule("/health", "health", lambda: "ok")
        app.add_url_rule("/page", "page", lambda: "ok")
        app.add_url_rule("/large", "large", lambda: download(folder / "large", None, as_attachment=False, etag=True))
        app.add_url_rule("/slow", "slow", lambda: str(self.go.acquire(timeout=PATIENCE)))
        app.add_url_rule("/reconcile", "reconcile", self._work)

    def _work(self):
        try:
            while True:
                time_limit.check_time()
                time.sleep(0.01)
        finally:
            self.stopped.set()


@pytest.fixture
def routes(tmp_path):
    made = Routes(tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as listener, running_app(made.app, listener, proxy="127.0.0.1"):
        made.url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        yield made
        made.go.release(100)


def get(path, *headers):
    return "\r\n".join([f"GET {path} HTTP/1.1", "Host: test", *headers, "", ""]).encode()


@contextmanager
def clients(url, count, sent):
    """Connections that send this, and read only when the test does."""
    with ExitStack() as opened:
        found = [opened.enter_context(socket.socket()) for _ in range(count)]
        for each in found:
            each.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
            each.settimeout(PATIENCE)
            each.connect(("127.0.0.1", urlsplit(url).port))
            each.sendall(sent)
        yield found


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def answers(url, *paths):
    return all(requests.get(url + path, timeout=PATIENCE).status_code == 200 for path in paths)


def bytes_until_closed(client):
    total = 0
    try:
        while block := client.recv(1 << 20):
            total += len(block)
    except ConnectionResetError:
        pass
    return total


@pytest.mark.parametrize("header", ["Range: bytes=1-", "Accept: */*"])
def test_slow_downloads_of_a_dump_hold_no_thread(embedded, header, monkeypatch):
    # The file is made longer than any socket's buffer, and must not count as damaged for that.
    monkeypatch.setattr("onomast.publish.dumps.folder._is_complete", lambda folder, manifest: True)
    with running_server(embedded, sparql=False) as server:
        uris = Uris(server.url, embedded.settings.sources)
        save_dump(embedded, uris, print)
        with embedded.reading() as graph:
            folder, manifest = next(iter(DumpFolder(embedded, uris).dumps(graph)))
        name = manifest.files[0].name
        with (folder / name).open("ab") as file:
            file.truncate(LARGE)
        with clients(server.url, 20, get(f"/viaf/data/{name}", header)) as readers:
            assert {reader.recv(12) for reader in readers} == {
                b"HTTP/1.1 206" if "Range" in header else b"HTTP/1.1 200"
            }
            assert answers(server.url, "/health", "/viaf/1/")


def test_a_range_has_just_its_bytes_on_any_server(routes, tmp_path):
    (tmp_path / "large").write_bytes(b"0123456789")
    for asked, status, wanted in ("2-4", 206, b"234"), ("7-", 206, b"789"), ("-2", 206, b"89"), ("10-", 416, None):
        headers = {"Range": f"bytes={asked}"}
        real, plain = requests.get(f"{routes.url}/large", headers=headers), routes.app.test_client()
        with plain.get("/large", headers=headers) as other:
            assert real.status_code == other.status_code == status
            assert wanted is None or real.content == other.data == wanted
    changed = requests.get(f"{routes.url}/large", headers={"Range": "bytes=2-4", "If-Range": '"another"'})
    assert changed.content == b"0123456789"


def test_a_range_is_handed_to_the_server_as_a_file_and_so_never_copied(routes):
    body = routes.app(EnvironBuilder("/large", headers={"Range": "bytes=1-"}).get_environ(), lambda *_: None)
    assert isinstance(body, FileWrapper)
    body.close()


def test_requests_in_a_row_wait_without_a_thread_until_the_answer_before_is_read(routes):
    with clients(routes.url, 20, get("/large") + get("/page?next", "Connection: close")) as readers:
        until(lambda: routes.calls.count("/large") == 20)
        assert answers(routes.url, "/page")
        assert "/page?next" not in routes.calls
        assert bytes_until_closed(readers[0]) > LARGE
        assert routes.calls.count("/page?next") == 1


@pytest.mark.parametrize(
    "sent",
    [b"", b"GET /page HTTP/1.1\r\nHo", b"POST /page HTTP/1.1\r\nContent-Length: 99\r\n\r\nab", get("/large")],
    ids=["silent", "half a head", "half a body", "unread"],
)
def test_a_full_server_makes_room_for_a_newcomer(routes, monkeypatch, sent):
    monkeypatch.setattr(http_server, "CONNECTIONS", 10)
    with clients(routes.url, 1, sent) as [oldest]:
        until(lambda: routes.calls or sent != get("/large"))
        with clients(routes.url, 30, sent):
            assert answers(routes.url, "/page")
            assert bytes_until_closed(oldest) < LARGE


def test_the_client_with_most_connections_is_the_one_that_loses_some(routes, monkeypatch):
    monkeypatch.setattr(http_server, "CONNECTIONS", 10)
    other = http.client.HTTPConnection("127.0.0.1", urlsplit(routes.url).port, source_address=("127.0.0.2", 0))
    try:
        other.connect()
    except OSError:
        pytest.skip("this system has only one loopback address")
    with clients(routes.url, 30, b"GET /"):
        assert answers(routes.url, "/page")
        other.request("GET", "/page")
        assert other.getresponse().status == 200
    other.close()


def test_a_request_that_drips_and_a_reader_that_has_stopped_are_dropped(routes, monkeypatch):
    monkeypatch.setattr(http_server, "SENDING_SECONDS", 0.3)
    with clients(routes.url, 1, b"GET /page HTTP/1.1\r\nX: ") as [dripping], pytest.raises(ConnectionError):
        until(lambda: dripping.sendall(b"x"))
    monkeypatch.setattr(http_server, "SILENT_SECONDS", 0.3)
    with clients(routes.url, 1, get("/large")) as [reader]:
        until(lambda: routes.calls)
        time.sleep(0.5)
        with clients(routes.url, 1, b"") as [later]:
            assert bytes_until_closed(later) == 0
        assert bytes_until_closed(reader) < LARGE


def test_long_requests_wait_only_for_each_other_and_stop_when_their_clients_leave(routes):
    with clients(routes.url, 20, get("/reconcile?queries")):
        until(lambda: routes.calls)
        assert answers(routes.url, "/health", "/page")
        assert not routes.stopped.is_set()
    assert routes.stopped.wait(PATIENCE / 2)


def test_clients_take_turns_and_health_waits_for_none(routes):
    with clients(routes.url, 40, get("/slow", "X-Forwarded-For: 192.0.2.1")):
        until(lambda: len(routes.calls) == 16)
        with clients(routes.url, 1, get("/page", "X-Forwarded-For: 192.0.2.2")) as [other]:
            assert answers(routes.url, "/health")
            routes.go.release(2)
            assert other.recv(12) == b"HTTP/1.1 200"
            assert routes.calls.count("/slow") <= 18


def test_a_client_that_closes_its_own_side_gets_its_answer(routes):
    with clients(routes.url, 1, get("/health")) as [client]:
        client.shutdown(socket.SHUT_WR)
        assert client.recv(12) == b"HTTP/1.1 200"


def test_a_malformed_request_is_refused(routes):
    with clients(routes.url, 1, b"nonsense\r\n\r\n") as [client]:
        assert b" 400" in client.recv(20)


QUERIES = json.dumps({"q0": {"query": "Twain, Mark"}})


def test_every_route_that_reads_is_stopped_at_the_limit_and_says_so(sample):
    paths = [
        f"/reconcile?queries={QUERIES}",
        '/reconcile?extend={"ids":["1"],"properties":[{"id":"birth"}]}',
        "/viaf/search?query=twain",
        "/viaf/AutoSuggest?query=twa",
        "/translate?name=Twain,+Mark&to=ELM",
        "/oai?verb=ListRecords&metadataPrefix=oai_dc",
        "/changes",
        "/search?q=twain",
        "/viaf/1/",
        "/viaf/1/neighbourhood",
    ]
    with application(sample, sparql=False, request_seconds=0) as app:
        for path in paths:
            response = app.test_client().get(path, headers={"Accept": "text/html, */*"})
            assert (response.status_code, "stopped at the limit of 0 s" in response.text) == (503, True), path


def test_work_that_is_kept_for_all_does_not_count(embedded, monkeypatch):
    used = [0.0]
    monkeypatch.setattr(time_limit.time, "thread_time", lambda: used[0])
    with application(embedded, sparql=False) as app, app.test_request_context("/overview"):
        app.preprocess_request()
        with time_limit.shared_work():
            used[0] += 100
            time_limit.check_time()
        time_limit.check_time()
        used[0] += 11
        with pytest.raises(Exception, match="10 s of processor time"):
            time_limit.check_time()


def test_a_query_with_too_many_values_is_told_so(embedded):
    queries = {
        name: {"query": "Twain, Mark", "properties": [{"pid": "variant", "v": ["Clemens, Samuel"] * count}]}
        for name, count in (("many", 201), ("enough", 200))
    }
    with application(embedded, sparql=False) as app:
        answer = app.test_client().post("/reconcile", data={"queries": json.dumps(queries)}).json
    assert "first 200 values" in answer["many"].pop("warning")
    assert answer["many"] == answer["enough"]
