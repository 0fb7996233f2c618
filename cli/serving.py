"""Running the web application on waitress."""

import errno
import logging
import os
import signal
import socket
import sys
from collections.abc import Generator
from contextlib import contextmanager, suppress
from ipaddress import ip_address

import click

from ..cypher.store import Store
from ..ontology.errors import OnomastError
from ..publish.app import close_app, create_app
from ..publish.site import demo_login
from ..publish.sparql.pool import Limits
from ..publish.web.time_limit import REQUEST_SECONDS
from .http_server import CONNECTIONS, http_server


def serve(
    store: Store,
    host: str,
    port: int,
    base_url: str = "",
    *,
    rate_limit: int = 0,
    proxy: str = "",
    sparql: bool = True,
    sparql_seconds: int = Limits.seconds,
    request_seconds: int = REQUEST_SECONDS,
    workers: int = 1,
    dumps: bool = True,
    greeting: str = "",
) -> None:
    """Until SIGTERM or Ctrl-C. The port is taken at once, and opens when the indexes are ready."""
    logging.basicConfig(format="%(asctime)s %(message)s", level=logging.WARNING)
    logging.getLogger("onomast").setLevel(logging.INFO)
    _allow_open_files(8 * CONNECTIONS)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), _bound(host, port) as listener:
        address = _address(listener, host)
        base_url = base_url or store.settings.base_url
        if not base_url and not ip_address(listener.getsockname()[0]).is_loopback:
            click.echo(f"URIs will begin with {address}. If people use another address, give --base-url.", err=True)
        app = create_app(
            store,
            base_url or address,
            rate_limit=rate_limit,
            sparql=sparql,
            sparql_limits=Limits(seconds=sparql_seconds),
            request_seconds=request_seconds,
            dumps=dumps,
            workers=workers,
        )
        try:
            with _explained(host, port):
                server = http_server(app, listener, proxy)
            public = f" as {base_url}" if base_url and base_url != address else ""
            click.echo(f"Serving at {address}/{public} (Ctrl-C stops it){greeting}")
            server.run()
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            if not close_app(app):
                # Closing the store under a thread that is still indexing would crash; an index survives this.
                sys.stdout.flush()
                os._exit(0)


def serve_demo(store: Store, port: int) -> None:
    name, password = demo_login(store)
    serve(store, "127.0.0.1", port, greeting=f"\nTo review links, log in as {name} with the password {password}")


def _allow_open_files(count: int) -> None:
    """Each connection may have files open beside its socket, and the usual limit is 1,024."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < count:
            with suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (min(count, hard) if hard >= 0 else count, hard))


@contextmanager
def _bound(host: str, port: int) -> Generator[socket.socket]:
    with _explained(host, port):
        found = socket.getaddrinfo(host.strip("[]") or None, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
        family, kind, _, _, address = min(found, key=lambda one: one[0] != socket.AF_INET)
        listener = socket.socket(family, kind)
    with listener:
        if os.name == "posix":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        with _explained(host, port):
            listener.bind(address)
        yield listener


@contextmanager
def _explained(host: str, port: int) -> Generator[None]:
    try:
        yield
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", 0) == errno.EADDRINUSE:
            raise OnomastError(f"Port {port} is in use. Stop what listens there, or give another --port.") from error
        cause = getattr(error, "strerror", None) or error
        raise OnomastError(f"Cannot listen on {host}, port {port}: {cause}. Give another --host or --port.") from error


def _address(listener: socket.socket, host: str) -> str:
    bound, port = listener.getsockname()[:2]
    name = "localhost" if ip_address(bound).is_unspecified else host.strip("[]")
    return f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"
