"""The routes of the permanent URIs: a person, the document about them, and the redirects from a library's record."""

from collections.abc import Iterator
from urllib.parse import quote, unquote, unquote_plus

from flask import Flask, Response, request
from msgspec.structs import replace
from werkzeug.exceptions import Gone, NotAcceptable, NotFound
from werkzeug.routing import BaseConverter

from ..cypher.stored.clusters import cluster, survivor
from ..linker.core.lookup import cluster_of, spellings
from ..ontology.clusters import Cluster
from ..ontology.identifiers import identifier_in
from .search import search_index
from .search.conditions import Closeness, Holds
from .web.negotiation import content_type
from .web.openapi import Parameter, describe, operation
from .web.representations import Render, Representation, representations
from .web.service import graph, service

_MOST_HOLDERS = 100


class _Number(BaseConverter):
    regex = "[1-9][0-9]{0,21}"
    weight = 50

    def to_python(self, value: str) -> int:
        return int(value)


def register(app: Flask) -> None:
    """Add the routes. For `url_for` they are `person` and `document` (with `number`), and `source_id` (with `sid`)."""
    app.url_map.converters.update(cluster=_Number, number=_Number)
    app.add_url_rule("/viaf/<cluster:number>", "person", _person)
    app.add_url_rule("/viaf/<cluster:number>/", "document", _document)
    app.add_url_rule("/viaf/<cluster:number>/<suffix>", "document", _document)
    app.add_url_rule("/viaf/sourceID/<path:sid>", "source_id", _source_id)
    app.add_url_rule("/viaf/lccn/<path:lccn>", "lccn", _lccn)


def describe_routes(app: Flask) -> None:
    """Add the routes to the OpenAPI description. Call it once every representation is registered."""
    forms = representations(app)
    number = Parameter("id", "This service's own id of the cluster.", 1, {"type": "integer", "minimum": 1}, "path")
    suffix = Parameter("suffix", "The format.", "rdf.xml", {"type": "string", "enum": [*forms.by_suffix]}, "path")
    accept = Parameter("httpAccept", "A media type, in place of the Accept header.", "text/turtle")
    sid = Parameter("sid", "A source code, a bar, and the library's number.", "LC|n79021164", where="path")
    lccn = Parameter("lccn", "An LC control number.", "n79021164", where="path")
    ends = {301: "Merged: the surviving cluster.", 410: "Withdrawn: the history.", 404: "No such id."}
    negotiated = ends | {406: "No format fits."}
    found = {301: "The record's cluster.", 404: "No such record."}
    held = found | {300: "Several clusters hold this VIAF, Wikidata or ISNI number."}
    types = forms.media_types
    seen = negotiated | {303: "The document about the person."}
    describe(app, "/viaf/{id}", get=operation("A person", number, accept, gives=types, statuses=seen))
    describe(app, "/viaf/{id}/", get=operation("About a person", number, accept, gives=types, statuses=negotiated))
    describe(app, "/viaf/{id}/{suffix}", get=operation("One format", number, suffix, gives=types, statuses=ends))
    describe(app, "/viaf/sourceID/{sid}", get=operation("From a library's record to its cluster", sid, statuses=held))
    describe(app, "/viaf/lccn/{lccn}", get=operation("From an LC number to its cluster", lccn, statuses=found))


def _person(number: int) -> Response:
    found, chosen = _published(number), representations().choose()
    if not found.members:
        return _tombstone(found, chosen, "")
    form, media_type = chosen or _refuse()
    if not form.direct:
        return _redirect(303, number, "/")
    return _rendered(form.render, found, media_type)


def _document(number: int, suffix: str = "") -> Response:
    forms = representations()
    if suffix and suffix not in forms.by_suffix:
        raise NotFound(f"There is no such format. End the address with one of: {', '.join(forms.by_suffix)}.")
    found = _published(number)
    chosen = (forms.by_suffix[suffix], forms.by_suffix[suffix].media_types[0]) if suffix else forms.choose()
    if not found.members:
        return _tombstone(found, chosen, f"/{suffix}")
    form, media_type = chosen or _refuse()
    return _rendered(form.render, found, media_type)


def _source_id(sid: str) -> Response:
    # Use the raw URI: once decoded, a `+` that means a space and a `/` before a suffix look like parts of the number.
    sent = request.environ.get("REQUEST_URI", "").partition("?")[0].partition("/viaf/sourceID/")[2]
    if response := _to_cluster(sent if unquote(sent) == sid else quote(sid, safe="/+")):
        return response
    raise NotFound(f"No published record is known as {sid}. Write it as SOURCE|NUMBER, such as LC|n79021164.")


def _lccn(lccn: str) -> Response:
    if response := _to_cluster(f"LC|{quote(lccn, safe='/+')}"):
        return response
    raise NotFound(f"No published record has the LC control number {lccn}. Write it like n79021164.")


def _to_cluster(path: str) -> Response | None:
    sources = service().uris.sources
    for text, ending in _endings(path):
        readings = (unquote_plus(text), unquote(text))
        for key in dict.fromkeys(key for reading in readings for key in spellings(sources, reading)):
            if found := cluster_of(graph(), [key]):
                return _redirect(301, found.id, ending)
    return _to_holder(path)


def _to_holder(path: str) -> Response | None:
    """Redirect a VIAF, Wikidata or ISNI number to the cluster whose records have it. Several are listed in a 300."""
    for text, ending in _endings(path):
        if (number := identifier_in(unquote_plus(text))) and number.scheme != "doi":
            held = Holds("number", [f"{number.scheme}:{number.value}"])
            ids = sorted(search_index(service()).view.find(held, [Closeness.WORDS], 0, _MOST_HOLDERS)[1])
            if len(ids) == 1:
                return _redirect(301, ids[0], ending)
            if ids:
                lines = ["Several persons have this number:", *(service().uris.person(each) for each in ids), ""]
                return Response("\n".join(lines), 300, content_type=content_type("text/plain"))
    return None


def _endings(path: str) -> Iterator[tuple[str, str]]:
    """The ways to split a path into number and suffix. A number may contain a slash, so there may be two."""
    text, slash, suffix = path.rpartition("/")
    if slash and (not suffix or suffix in representations().by_suffix):
        yield text, f"/{suffix}"
    yield path, ""


def _published(number: int) -> Cluster:
    if found := cluster(graph(), number):
        return found
    raise NotFound(f"No cluster has the id {number}. The ids are this service's own, and not those of viaf.org.")


def _refuse() -> tuple[Representation, str]:
    offered = ", ".join(representations().media_types)
    raise NotAcceptable(f"None of the media types asked for is offered here. Ask for one of: {offered}.")


def _rendered(render: Render, found: Cluster, media_type: str) -> Response:
    body = render(found)
    if isinstance(body, Response):
        return body
    # The pages are HTML, which an XML parser would refuse.
    return Response(body, content_type=content_type(media_type.replace("application/xhtml+xml", "text/html")))


def _tombstone(found: Cluster, chosen: tuple[Representation, str] | None, ending: str) -> Response:
    if found.successor:
        found = replace(found, successor=survivor(graph(), found).id)
    body = _rendered(chosen[0].tombstone, found, chosen[1]) if chosen and chosen[0].tombstone else None
    if found.successor:
        return _redirect(301, found.successor, ending, body)
    if body is None:
        history = " ".join(f"{move.time}: {move.record} {move.action} ({move.reason})." for move in found.history)
        raise Gone(f"Cluster {found.id} has no live record, and is withdrawn. {history}")
    body.status_code = 410
    return body


def _on_the_same_host(address: str) -> str:
    """The path alone, for a browser that sent cookies to another host name than the base URL's. Otherwise empty.

    A browser that has logged in at localhost would lose its cookie if it were redirected to 127.0.0.1.
    """
    if request.environ["onomast.sent_host"] == request.environ["HTTP_HOST"] or "HTTP_COOKIE" not in request.environ:
        return ""
    return "/" + address.split("/", 3)[3]


def _redirect(status: int, number: int, ending: str, body: Response | None = None) -> Response:
    address = service().uris.person(number) + ending
    if request.query_string:
        address += "?" + quote(request.query_string, safe="%&=+/:,;")
    response = body or Response(f"See {address}\n", content_type="text/plain; charset=utf-8")
    response.status_code = status
    response.headers["Location"] = _on_the_same_host(address) or address
    return response
