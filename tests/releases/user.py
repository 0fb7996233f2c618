"""Onomast as its users reach it: the command, the routes and the names of docs/python.md.

The guard imports nothing else of the product, so that it runs unchanged on the first release and on every later one.
"""

import csv
import io
import json
import lzma
import os
import socket
import sys
import tarfile
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from importlib.metadata import entry_points
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from lxml import html
from oai_feed import OaiFeed
from onomast.cypher import Store
from onomast.publish import close_app, create_app
from releases import neo4j_dump

DATA = Path(__file__).with_name("0.1.0")
FEED_HOST = "feed.invalid"
FEED_URL = f"http://{FEED_HOST}/oai"


class Result(NamedTuple):
    code: int
    out: str
    err: str


def entry_point():
    (script,) = entry_points(group="console_scripts", name="onomast")
    return script.load()


class User:
    """Works on one store, in a folder that holds the input files. Commands run in this process."""

    def __init__(self, folder, neo4j=None):
        self.folder, self.neo4j, self.store = folder, neo4j, folder / "store"

    def attempt(self, *arguments, input="", env=None):
        settings = {"ONOMAST_STORE": str(self.store), "ONOMAST_NEO4J_URI": self.neo4j or "", "ONOMAST_WORKERS": "1"}
        out, err, source = (
            io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", write_through=True)
            for content in (b"", b"", input.encode())
        )
        code, start = 0, Path.cwd()
        with (
            patch.dict(os.environ, settings | (env or {})),
            patch.multiple(sys, argv=["onomast", *map(str, arguments)], stdin=source),
            redirect_stdout(out),
            redirect_stderr(err),
        ):
            os.chdir(self.folder)
            try:
                entry_point()()
            except SystemExit as end:
                code = end.code or 0
            finally:
                os.chdir(start)
        return Result(code, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())

    def run(self, *arguments, code=0, **options):
        result = self.attempt(*arguments, **options)
        assert result.code == code, f"onomast {' '.join(map(str, arguments))} exits with {result.code}: {result.err}"
        assert "Internal fault" not in result.err, result.err
        return result.out

    def json(self, *arguments, **options):
        return json.loads(self.run(*arguments, "--json", **options))

    def table(self, *arguments):
        return rows(self.run(*arguments))

    def open(self):
        return Store(self.store, neo4j=self.neo4j)

    @contextmanager
    def site(self):
        with self.open() as store:
            app = create_app(store)
            try:
                yield app
            finally:
                close_app(app)


def rows(text):
    return list(csv.DictReader((line for line in io.StringIO(text) if not line.startswith("#")), delimiter="\t"))


def submit(client, page, action, **fields):
    """Post a form of the site, with the token that a page gives."""
    answer = client.get(page, base_url="https://localhost")
    token = html.fromstring(answer.text).xpath("//*[@name='token']/@value")[0]
    return client.post(action, data={"token": token, **fields}, base_url="https://localhost")


@contextmanager
def feed():
    """A feed on loopback that answers at FEED_URL. A bookmark is kept by address, which must not hold a free port."""
    resolve = socket.getaddrinfo
    with OaiFeed() as served:
        own = "127.0.0.1", int(served.url.removesuffix("/oai").rpartition(":")[2])

        def to_loopback(host, port, *more, **options):
            return resolve(*(own if host == FEED_HOST else (host, port)), *more, **options)

        with patch("socket.getaddrinfo", to_loopback), patch.dict(os.environ, no_proxy="*"):
            yield served


def kept_store(folder, neo4j=None):
    """The store that the first release left on this engine. A Neo4j database must be empty."""
    unpack("inputs.tar.xz", folder)
    user = User(folder, neo4j)
    unpack("neo4j.tar.xz" if neo4j else "embedded.tar.xz", user.store)
    if neo4j:
        neo4j_dump.put_back(neo4j, read_json("neo4j.json.xz"))
        (user.store / "store.json").write_text(json.dumps({"format": 1, "neo4j": neo4j}))
    return user


def unpack(archive, folder):
    with tarfile.open(DATA / archive) as packed:
        for member in packed:
            if member.isfile():
                (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
                (folder / member.name).write_bytes(packed.extractfile(member).read())


def read_json(name):
    return json.loads(lzma.decompress((DATA / name).read_bytes()))
