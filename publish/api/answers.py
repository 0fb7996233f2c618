"""Responses and parameters that the API's routes share."""

import re
from collections.abc import Sequence
from typing import Literal

import msgspec
from flask import Response, request
from markupsafe import Markup
from werkzeug.exceptions import BadRequest

from ...cypher.stored.clusters import clusters
from ...ontology.clusters import Cluster
from ..search.index import LONGEST_QUERY
from ..web.openapi import Parameter
from ..web.pages import framed
from ..web.service import graph
from .viaf.tree import escaped

METHODS: dict[str, Literal["query", "form"]] = {"get": "query", "post": "form"}
CALLBACK = Parameter("callback", "A JavaScript function's name, for JSONP.", "show")
_FUNCTION_NAME = re.compile(r"[A-Za-z_$][\w$]{0,99}(?:\.[A-Za-z_$][\w$]{0,99}){0,9}", re.ASCII)


def json_answer(body: object, status: int = 200) -> Response:
    """JSON, or JSONP if there is a `callback`."""
    text = msgspec.json.encode(body)
    if not (callback := request.args.get("callback")):
        return Response(text, status, content_type="application/json")
    if not _FUNCTION_NAME.fullmatch(callback):
        raise BadRequest("callback must be the name of a JavaScript function: letters, digits, _, $ and full stops.")
    script = text.decode().replace("\u2028", r"\u2028").replace("\u2029", r"\u2029").replace("<", r"\u003c")
    return Response(f"{callback}({script});", status, content_type="application/javascript; charset=utf-8")


def site_page(title: str, body: str, status: int = 200) -> Response:
    """HTML in the frame of the site. `body` is escaped already."""
    return Response(framed(title, Markup(body)), status, content_type="text/html; charset=utf-8")


def small_page(title: str, body: str) -> Response:
    """HTML that needs nothing else, and may stand in another site's frame. `body` is escaped already."""
    page = (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escaped(title)}</title><style>body{{font:0.9rem/1.4 system-ui,sans-serif;margin:0.75rem}}"
        "h1{font-size:1.1rem;margin:0}p,ul{margin:0.4rem 0}pre{white-space:pre-wrap}</style></head>"
        f"<body><main>{body}</main></body></html>\n"
    )
    response = Response(page, content_type="text/html; charset=utf-8")
    response.headers["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'"
    return response


def text_parameter(name: str) -> str:
    text = request.values.get(name, "")
    if len(text) > LONGEST_QUERY:
        raise BadRequest(f"{name} has {len(text):,} characters. Send at most {LONGEST_QUERY:,}.")
    return text


def whole_number(text: str) -> int | None:
    return int(text) if re.fullmatch(r"[0-9]{1,18}", text.strip()) else None


def number_parameter(name: str, default: int) -> int:
    text = request.values.get(name, "")
    if (number := whole_number(text) if text else default) is None:
        raise BadRequest(f"{name} must be a whole number, 0 or more.")
    return number


def live_clusters(ids: Sequence[int]) -> list[Cluster]:
    """The live clusters among these, in the order given. The search index may be a moment behind the graph."""
    found = clusters(graph(), ids)
    return [found[number] for number in ids if number in found and found[number].members]
