"""Errors, in the format that was asked for. A route raises a Werkzeug HTTPException, or one of our own family."""

import logging
import re
from collections.abc import Callable
from xml.sax.saxutils import escape

import msgspec
from flask import Flask, Response, current_app, request
from werkzeug import exceptions
from werkzeug.exceptions import HTTPException

from ...ontology.errors import NotFoundError, OnomastError, StoreError
from .negotiation import content_type, preferred
from .representations import representations

_log = logging.getLogger("onomast")
_JSON = ("application/json", "application/problem+json", "application/ld+json", "application/sparql-results+json")
_XML = ("application/xml", "text/xml", "application/problem+xml", "application/rdf+xml", "application/marc21+xml")
_TYPES = (
    "text/plain",
    "text/html",
    *_JSON,
    "application/json+links",
    "application/activity+json",
    *_XML,
    "application/sparql-results+xml",
)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def set_error_page(app: Flask, render: Callable[[HTTPException], str | Response]) -> None:
    """Set the function that renders an error as HTML. The error's `name` and `description` are plain text."""
    app.extensions["onomast.error_page"] = render


def register(app: Flask) -> None:
    app.register_error_handler(Exception, _answer)


def _answer(error: Exception) -> Response:
    problem = _as_http(error)
    if isinstance(problem.response, Response):
        return problem.response
    response = _body(problem)
    response.status_code = problem.code or 500
    for name, value in problem.get_headers():
        if name != "Content-Type":
            response.headers[name] = value
    return response


def _as_http(error: Exception) -> HTTPException:
    if isinstance(error, HTTPException):
        return error
    if isinstance(error, NotFoundError):
        return exceptions.NotFound(str(error))
    if isinstance(error, StoreError):
        # The message names paths and servers, which are the operator's business.
        _log.error("%s", error)
        return exceptions.ServiceUnavailable("The store cannot be read just now. Try again shortly.", retry_after=5)
    if isinstance(error, OnomastError):
        return exceptions.BadRequest(str(error))
    _log.error("Internal fault at %r", request.path, exc_info=error)
    return exceptions.InternalServerError("Something went wrong in the service. The cause is in its log.")


def _body(problem: HTTPException) -> Response:
    form = representations().by_suffix.get(request.path.rpartition("/")[2])
    media_type = form.media_types[0] if form else preferred(_TYPES) or "text/plain"
    detail = _NOT_IN_XML.sub("\ufffd", problem.description or "")
    if "json" in media_type:
        fields = {"status": problem.code, "title": problem.name, "detail": detail}
        own_type = media_type if media_type == "application/problem+json" else "application/json"
        return Response(msgspec.json.encode(fields), content_type=own_type)
    if "xml" in media_type:
        parts = f"<status>{problem.code}</status><title>{escape(problem.name)}</title><detail>{escape(detail)}</detail>"
        own_type = media_type if media_type in _XML[:3] else "application/xml"
        return Response(f'<problem xmlns="urn:ietf:rfc:7807">{parts}</problem>\n', content_type=content_type(own_type))
    if media_type == "text/html" and (render := current_app.extensions.get("onomast.error_page")):
        try:
            return current_app.make_response(render(problem))
        except Exception as error:
            _log.error("The error page failed: %r", error)
    return Response(f"{problem.code} {problem.name}: {detail}\n", content_type=content_type("text/plain"))
