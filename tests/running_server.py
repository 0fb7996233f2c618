"""A store on a free loopback port, for tests with real clients."""

import socket
import threading
from contextlib import contextmanager
from dataclasses import dataclass

from flask import Flask
from onomast.cli.http_server import http_server
from onomast.publish.app import catch_up, close_app, create_app
from waitress import wasyncore

BASE = "https://names.example.org"


@dataclass
class Server:
    url: str  # without a final slash
    app: Flask

    def catch_up(self):
        catch_up(self.app)


@contextmanager
def application(store, base_url=BASE, **options):
    """The app without a port, for `app.test_client()`. Its indexes move only by `catch_up(app)`."""
    app = create_app(store, base_url, **{"follow": False} | options)
    try:
        yield app
    finally:
        close_app(app)


@contextmanager
def running_server(store, path="", **options):
    """Pass `follow=True` for indexes that keep up by themselves, and `path` for a base URL with one."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}{path}"
        with application(store, url, **options) as app, running_app(app, listener):
            yield Server(url, app)


@contextmanager
def running_app(app, listener, proxy=""):
    """Any WSGI application on the server that `onomast serve` uses."""
    channels = {}
    server = http_server(app, listener, proxy, channels)
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        yield
    finally:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: wasyncore.close_all(channels))
        thread.join(10)
