"""Serve a resource as HTML or as RDF by negotiation: the dataset, its sources, the vocabulary, the endpoint."""

from collections.abc import Callable, Sequence

from flask import Flask, Response, current_app, render_template
from markupsafe import Markup

from ..rdf.serialisations import BY_MEDIA_TYPE
from ..rdf.terms import Resource
from .negotiation import content_type, negotiate
from .service import service

MEDIA_TYPES = ("text/html", *BY_MEDIA_TYPE)


def set_frame(app: Flask, frame: Callable[[str, Markup], str]) -> None:
    """Set the function that puts a title and a body into the site's layout."""
    app.extensions["onomast.frame"] = frame


def framed(title: str, body: Markup) -> str:
    return current_app.extensions["onomast.frame"](title, body)


def page(title: str, template: str, **values: object) -> Response:
    body = Markup(render_template(f"data/{template}", **values))
    return current_app.make_response(framed(title, body))


def described(resources: Sequence[Resource], html: Callable[[], Response]) -> Response:
    """The resources as RDF, or the HTML page, whichever the request asks for."""
    media_type = negotiate(MEDIA_TYPES)
    if media_type == "text/html":
        return html()
    body = BY_MEDIA_TYPE[media_type].write(resources, service().uris.base)
    return Response(body, content_type=content_type(media_type))
