"""The forms in which a cluster is served. A package adds its own in its `register`:

    add_representation(app, Representation("viaf.xml", ("application/xml", "text/xml"), as_xml, gone_xml, direct=True))
    add_representation(app, Representation("viaf.json", ("application/json",), classic, classic_gone, by_accept=False))
    add_representation(app, Representation("", ("application/json",), current, current_gone, direct=True))
    add_representation(app, Representation("", ("text/html", "application/xhtml+xml"), page, gone_page))

`cluster_routes` finds the cluster, chooses the form, and sets status and headers. The functions run inside the
request, so they may use `service()`, `graph()` and templates.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from flask import Flask, Response, current_app, request

from ...ontology.clusters import Cluster
from .negotiation import preferred

Render = Callable[[Cluster], bytes | str | Response]


@dataclass(frozen=True)
class Representation:
    """`tombstone` gives the body of a 410, or of a 301; there the cluster's `successor` is the final survivor.

    A function that returns a Response keeps its own content type and headers.
    """

    suffix: str  # the last part of /viaf/{id}/{suffix}; empty for a form that is only negotiated
    media_types: tuple[str, ...]  # the first is the suffix's own
    render: Render
    tombstone: Render | None = None
    direct: bool = False  # /viaf/{id} answers 200 with it, as VIAF has since 2025, and not 303
    by_accept: bool = True  # False: only by its suffix or `httpAccept=`, where it comes before the others


class Representations:
    def __init__(self) -> None:
        self.by_suffix: dict[str, Representation] = {}
        self._by_header: dict[str, Representation] = {}
        self._by_parameter: dict[str, Representation] = {}
        self.media_types: tuple[str, ...] = ()

    def add(self, form: Representation) -> None:
        if form.suffix:
            self.by_suffix[form.suffix] = form
        for media_type in form.media_types:
            (self._by_header if form.by_accept else self._by_parameter).setdefault(media_type, form)
        # A client that takes anything gets the web page.
        self.media_types = tuple(sorted(self._by_header | self._by_parameter, key=lambda name: name != "text/html"))

    def choose(self) -> tuple[Representation, str] | None:
        """The form and media type that this request asks for."""
        if media_type := preferred(self.media_types):
            tables = (self._by_header, self._by_parameter)
            first, second = reversed(tables) if request.query_string and "httpAccept" in request.args else tables
            return first.get(media_type) or second[media_type], media_type
        return None


def representations(app: Flask | None = None) -> Representations:
    extensions = (app or current_app).extensions
    if "onomast.representations" not in extensions:
        extensions["onomast.representations"] = Representations()
    return cast(Representations, extensions["onomast.representations"])


def add_representation(app: Flask, form: Representation) -> None:
    representations(app).add(form)
