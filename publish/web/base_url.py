"""Make every request look as if it had come to the configured base URL, whatever a proxy or a client says."""

from collections.abc import Iterable
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask


class BaseUrlMiddleware:
    """WSGI middleware that works whether or not a proxy strips the base URL's path.

    The Host header that was sent is kept as `onomast.sent_host`.
    """

    def __init__(self, app: Flask, base: str) -> None:
        parts = urlsplit(base)
        self._inner = app.wsgi_app
        self._scheme, self._host = parts.scheme, parts.netloc
        self._prefix = unquote(parts.path, "latin-1")
        self._first_steps = {rule.rule.split("/")[1] for rule in app.url_map.iter_rules()} | {""}

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        environ["onomast.sent_host"] = environ.get("HTTP_HOST", "")
        environ["wsgi.url_scheme"], environ["HTTP_HOST"] = self._scheme, self._host
        environ["SCRIPT_NAME"] = self._prefix
        if self._prefix and f"{environ['PATH_INFO']}/".startswith(f"{self._prefix}/"):
            rest = environ["PATH_INFO"].removeprefix(self._prefix) or "/"
            # If the base URL ends in /viaf, the path /viaf/1 has been stripped already and must stay.
            if rest.split("/")[1] in self._first_steps:
                environ["PATH_INFO"] = rest
        return self._inner(environ, start_response)
