"""Rendering a page, with the headers that keep it safe."""

import hashlib
import re
import unicodedata
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from itertools import groupby
from typing import Any, cast

from flask import Response, g, request
from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup, escape
from werkzeug.exceptions import NotFound

from ...cypher.state import read_state
from ...linker.core.run import LinkState
from ...ontology.records import Name, source_of, split_key
from ..sparql.routes import triple_index
from ..web.responses import make_private
from ..web.service import graph, service
from . import addresses, diagrams, languages, wording
from .access import sessions
from .review import statements

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
COLOURS = 8
_ASSET_TYPES = {"css": "text/css; charset=utf-8", "js": "text/javascript; charset=utf-8", "svg": "image/svg+xml"}


def link_state() -> LinkState:
    if "link_state" not in g:
        g.link_state = read_state(graph(), LinkState)
    return cast(LinkState, g.link_state)


def source_codes() -> list[str]:
    return list(_colours())


def _colours() -> dict[str, str]:
    if (found := g.get("colours")) is None:
        codes = sorted(code for code, count in link_state().census.sources.items() if count)
        found = g.colours = {code: f"c{place % COLOURS}" for place, code in enumerate(codes)}
    return found


def colour(key: str) -> str:
    """The CSS class for the colour of a source or of its record, which is the same on every page."""
    return _colours().get(source_of(key), "c-other")


def source_name(key: str) -> str:
    return service().uris.sources.get(source_of(key)).name


def page(template: str, /, *, status: int = 200, bare: bool = False, **values: object) -> Response:
    """Render a template as a response. A `bare` page reads nothing from the store, which may be what failed."""
    user = "" if bare else sessions.user()
    html = (
        _environment()
        .get_template(template)
        .render(
            site_name=service().store.settings.name or "Onomast",
            settings=service().store.settings,
            language=languages.language(),
            path=request.path,
            this_page=addresses.here() if request.method == "GET" else addresses.href("/"),
            user=user,
            sparql=triple_index() is not None,
            libraries=[] if bare else source_codes(),
            first_library=addresses.cookie("library"),
            **{"notice": None, "query": "", **values},
        )
    )
    if not bare and sessions.session():
        make_private()
    g.is_page = True
    return Response(html, status, content_type="text/html; charset=utf-8")


def add_headers(response: Response) -> Response:
    if "is_page" in g:
        response.headers["Content-Security-Policy"] = POLICY
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["Content-Language"] = languages.language()
        response.vary.update(("Accept-Language", "Cookie"))
    return response


@cache
def _assets() -> dict[str, tuple[bytes, str]]:
    found = {
        each.name: each.read_bytes() for each in (files("onomast.publish.site") / "static").iterdir() if each.is_file()
    }
    return {name: (body, hashlib.sha256(body).hexdigest()[:10]) for name, body in found.items()}


def asset(name: str) -> Response:
    if name not in _assets() or not (content_type := _ASSET_TYPES.get(name.rpartition(".")[2])):
        raise NotFound
    body, version = _assets()[name]
    response = Response(body, content_type=content_type)
    if request.args.get("v") == version:
        response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
    return response


@cache
def _escaped(message: str) -> Markup:
    return escape(message)


def _gettext(message: str, /, **values: object) -> Markup:
    text = _escaped(languages.translated(message))
    return text.format(**values) if values else text


def _ngettext(singular: str, plural: str, count: int, /, **values: object) -> Markup:
    return escape(languages.translated_plural(singular, plural, count)).format(n=languages.figure(count), **values)


def _isolated(text: object) -> Markup:
    return Markup(f"<bdi>{escape(text)}</bdi>")


def _isolated_in_svg(text: str) -> str:
    return f"\u2068{text}\u2069"


def _is_right_to_left(text: str) -> bool:
    kinds = map(unicodedata.bidirectional, text)
    return next((kind for kind in kinds if kind in ("L", "R", "AL")), "L") != "L"


def _heading(name: Name) -> Markup:
    """A name as it is written. Its dates are isolated, or in a right-to-left name the two years change places."""
    if not name.dates or _is_right_to_left(name.dates):
        return _isolated(name.text)
    shown: list[Markup] = []
    for _, run in groupby(name.subfields, lambda subfield: subfield[0] == "d"):
        text = " ".join(value for _, value in run)
        words = text.rstrip(",،")
        shown.append(_isolated(words) + text[len(words) :])
    return Markup(" ").join(shown)


def _asset_href(name: str) -> str:
    return f"{addresses.root()}/static/{name}?v={_assets()[name][1]}"


def _person_href(cluster: int, below: str = "", /, **parameters: object) -> str:
    return addresses.href(f"/viaf/{cluster}/{below}", **parameters)


def _record_uri(key: str) -> str:
    return addresses.outside(service().uris.sources.record_uri(key))


def _own_number(key: str) -> str:
    return split_key(key)[1]


def _template(name: str) -> str:
    """Without its indentation, which only adds to a page's weight."""
    text = (files("onomast.publish.site") / "templates" / name).read_text(encoding="utf-8")
    return re.sub(r"(?m)^ +", "", text)


@cache
def _environment() -> Environment:
    environment = Environment(loader=FunctionLoader(_template), autoescape=True, undefined=StrictUndefined)
    filters: dict[str, Callable[..., object]] = {
        "bdi": _isolated,
        "heading": _heading,
        "colour": colour,
        "source": source_of,
        "source_name": source_name,
        "own_number": _own_number,
        "record_uri": _record_uri,
        "outside": addresses.outside,
        "figure": languages.figure,
        "weight": languages.weight,
        "percent": languages.percent,
        "day": languages.day,
        "moment": languages.moment,
        "language_name": languages.language_name,
        "t": languages.translated,
        "statement": statements.statement,
        "phrase": wording.phrase,
        "dates": wording.dates_phrase,
        "shortened": diagrams.shortened,
        "isolated": _isolated_in_svg,
    }
    cast(dict[str, Any], environment.filters).update(filters)  # pyright: ignore[reportUnknownMemberType]
    cast(dict[str, Any], environment.globals).update(  # pyright: ignore[reportUnknownMemberType]
        _=_gettext,
        ngettext=_ngettext,
        href=addresses.href,
        here=addresses.here,
        person_href=_person_href,
        asset=_asset_href,
        token=sessions.token,
        LANGUAGES=languages.LANGUAGES,
    )
    return environment
