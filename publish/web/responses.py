"""What every response gets: CORS, an ETag and 304, and compression."""

import gzip
import hashlib
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from flask import Flask, Response, current_app, g, request
from werkzeug.http import parse_accept_header, parse_etags

View = TypeVar("View", bound=Callable[..., object])

_WORTH_COMPRESSING = 1024
_COMPRESSED = ("image/png", "image/jpeg", "image/webp", "font/", "application/gzip", "application/zip")
_EXPOSED = "ETag, Link, Location, Retry-After, RateLimit-Limit, RateLimit-Remaining, RateLimit-Reset"


def private(view: View) -> View:
    """Marks a route that belongs to a session: no CORS, ETag, compression or caching. Put it under `@route`."""
    vars(view)["private"] = True
    return view


def make_private() -> None:
    """Like `private`, for this response only, such as a public page shown to someone who has logged in."""
    g.private = True


def register(app: Flask) -> None:
    """Call this before any other `after_request` is added, so that ours runs last."""
    app.after_request(_finish)


def _finish(response: Response) -> Response:
    environ, headers, marks = request.environ, response.headers, vars(g)
    headers["X-Content-Type-Options"] = "nosniff"
    varies = ["Accept"] if "negotiated" in marks else []
    if "private" in marks or hasattr(current_app.view_functions.get(request.endpoint or ""), "private"):
        headers["Cache-Control"] = "private, no-store"
    else:
        _allow_any_origin(response, environ)
        # A record may move to another cluster, so even a 301 must be asked for again.
        headers.setdefault("Cache-Control", "no-cache")
        if response.status_code == 200 and response.is_sequence:
            varies.append("Accept-Encoding")
            _validate_and_compress(response, environ)
    if varies:
        already = [name.strip() for name in headers.get("Vary", "").split(",") if name]
        headers["Vary"] = ", ".join(dict.fromkeys(varies + already))
    return response


def _allow_any_origin(response: Response, environ: dict[str, str]) -> None:
    headers = response.headers
    headers["Access-Control-Allow-Origin"] = "*"
    headers["Access-Control-Expose-Headers"] = _EXPOSED
    if environ["REQUEST_METHOD"] == "OPTIONS":
        headers["Access-Control-Allow-Methods"] = headers.get("Allow", "GET, HEAD, OPTIONS")
        headers["Access-Control-Allow-Headers"] = "*"
        headers["Access-Control-Max-Age"] = "86400"


def _validate_and_compress(response: Response, environ: dict[str, str]) -> None:
    headers, body = response.headers, response.get_data()
    media_type = headers.get("Content-Type", "")
    compress = (
        len(body) >= _WORTH_COMPRESSING
        and _takes_gzip(environ.get("HTTP_ACCEPT_ENCODING", ""))
        and "Content-Encoding" not in headers
        and not media_type.startswith(_COMPRESSED)
    )
    if environ["REQUEST_METHOD"] in ("GET", "HEAD"):
        digest = hashlib.sha256(body)
        digest.update(media_type.encode())
        tag = digest.hexdigest()[:32] + ("-gzip" if compress else "")
        headers["ETag"] = f'"{tag}"'
        if (known := environ.get("HTTP_IF_NONE_MATCH")) and parse_etags(known).contains_weak(tag):
            response.status_code = 304
            return
    if compress:
        response.set_data(gzip.compress(body, compresslevel=3, mtime=0))
        headers["Content-Encoding"] = "gzip"


@lru_cache(maxsize=64)
def _takes_gzip(accept_encoding: str) -> bool:
    return parse_accept_header(accept_encoding).quality("gzip") > 0
