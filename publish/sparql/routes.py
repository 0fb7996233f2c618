"""The query operation of the SPARQL 1.1 Protocol, and the service description."""

from collections.abc import Mapping
from typing import NoReturn

from flask import Flask, Response, abort, current_app, request
from werkzeug.exceptions import (
    BadRequest,
    Forbidden,
    NotFound,
    RequestEntityTooLarge,
    ServiceUnavailable,
    UnsupportedMediaType,
)

from ..rdf.terms import IRI, PLAIN, TERM, Resource, is_a, names
from ..web.negotiation import asked_type, best_type, content_type, preferred
from ..web.openapi import Parameter, describe, operation
from ..web.pages import described, page
from ..web.service import Service, service
from .index import TripleIndex
from .pool import Limits

# What is offered, and the name by which pyoxigraph knows it.
_TABLES = {
    "application/sparql-results+json": "application/sparql-results+json",
    "application/sparql-results+xml": "application/sparql-results+xml",
    "application/json": "application/sparql-results+json",
    "application/xml": "application/sparql-results+xml",
    "text/csv": "text/csv",
    "text/tab-separated-values": "text/tab-separated-values",
    "text/xml": "application/sparql-results+xml",
}
_GRAPHS = {
    "text/turtle": "text/turtle",
    "application/rdf+xml": "application/rdf+xml",
    "application/n-triples": "application/n-triples",
    "application/ld+json": "application/ld+json",
    "application/json": "application/ld+json",
    "application/xml": "application/rdf+xml",
    "text/n3": "text/turtle",
    "text/plain": "application/n-triples",
}
_FORMATS = (
    *(f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")),
    *("Turtle", "RDF_XML", "N-Triples", "JSON-LD"),
)
_FORM = "application/x-www-form-urlencoded"


def register(app: Flask, service: Service, limits: Limits | None) -> None:
    """Add `/sparql`. If `limits` is None there is no SPARQL store, and the route only points to the dumps."""
    if limits is None:
        app.add_url_rule("/sparql", "sparql", _not_offered, methods=["GET", "POST"])
        return
    index = app.extensions["onomast.triples"] = TripleIndex(service, limits)
    service.background_tasks.append(index)
    app.add_url_rule("/sparql", "sparql", _endpoint, methods=["GET", "POST"])
    example, text = "SELECT * { ?person a schema:Person } LIMIT 3", "A SPARQL 1.1 query."
    statuses = {400: "Malformed, refused or too large.", 403: "An update.", 503: "Out of time, or too many queries."}
    gives = [*dict.fromkeys([*_TABLES, *_GRAPHS])]
    post = operation(
        "Run a SPARQL query",
        Parameter("query", text, example, where="form", required=True),
        gives=gives,
        statuses=statuses,
    )
    post["requestBody"]["content"]["application/sparql-query"] = {"schema": {"type": "string", "examples": [example]}}
    get = operation(
        "Run a SPARQL query, or without one describe the service",
        Parameter("query", text, example),
        Parameter("default-graph-uri", "All data is in the default graph, so any other is empty."),
        gives=[*gives, "text/html"],
        statuses=statuses,
        description=limits_text(limits),
    )
    describe(app, "/sparql", get=get, post=post)


def triple_index() -> TripleIndex | None:
    return current_app.extensions.get("onomast.triples")


def _not_offered() -> NoReturn:
    raise NotFound(
        f"This service runs without SPARQL. Load the N-Triples dump at {service().uris.dataset}/ into a triple store."
    )


def limits_text(limits: Limits) -> str:
    return (
        f"Read-only: updates, LOAD and SERVICE are refused. A query may have {limits.query_characters:,} characters, "
        f"take {limits.seconds} seconds and {limits.memory_mb:,} MB of memory, and give {limits.rows:,} rows or "
        f"triples in {limits.result_mb} MB. Beyond that it gets an error, never a part of its result."
    )


def _endpoint() -> Response:
    index, uris = triple_index() or _not_offered(), service().uris
    limits = index.pool.limits
    if (query := _query()) is None:
        values = {"uris": uris, "limits": limits_text(limits), "prefixes": names(uris.base).prefixes}
        return described(_description(limits), lambda: page("SPARQL endpoint", "endpoint.html", **values))
    if len(query) > limits.query_characters:
        raise RequestEntityTooLarge(f"A query may have {limits.query_characters:,} characters. Send it in parts.")
    if (generation := index.generation()) is None:
        raise ServiceUnavailable("The SPARQL store is being built. Try again shortly.", retry_after=10)
    preferred(())
    job = {
        "query": query,
        "base": uris.sparql,
        "prefixes": names(uris.base).prefixes,
        "default_graphs": request.values.getlist("default-graph-uri"),
        "named_graphs": request.values.getlist("named-graph-uri"),
        **_format("table", _TABLES),
        **_format("graph", _GRAPHS),
    }
    answer = index.pool.ask(generation.path, job)
    if answer.status != 200:
        abort(answer.status, answer.body.decode())
    return Response(answer.body, content_type=content_type(answer.media_type))


def _query() -> str | None:
    if "update" in request.values or request.mimetype == "application/sparql-update":
        raise Forbidden("This endpoint is read-only: it refuses updates and LOAD.")
    queries = request.values.getlist("query")
    if request.method == "POST" and request.mimetype == "application/sparql-query":
        try:
            queries.append(request.get_data().decode("utf-8-sig"))
        except UnicodeDecodeError:
            raise BadRequest("The query is not in UTF-8. Encode it so.") from None
    elif request.method == "POST" and request.mimetype not in (_FORM, "multipart/form-data", ""):
        raise UnsupportedMediaType(f"Send the query as application/sparql-query, or as {_FORM}.")
    if len(queries) > 1 or (request.method == "POST" and not queries):
        raise BadRequest("Send exactly one query, in the parameter `query`.")
    return queries[0] if queries else None


def _format(kind: str, offers: Mapping[str, str]) -> dict[str, object]:
    """Only the parsed query tells whether its result is a table or a graph, so the worker gets a choice for each."""
    chosen = best_type(asked_type(), tuple(offers))
    refusal = f"This query's result is a {kind}. Ask for one of: {', '.join(offers)}."
    return {kind: chosen and (chosen, offers[chosen]), f"{kind}_offer": refusal}


def _description(limits: Limits) -> list[Resource]:
    uris = service().uris
    statements = [
        is_a("sd:Service"),
        ("sd:endpoint", uris.sparql, IRI),
        ("sd:supportedLanguage", "sd:SPARQL11Query", TERM),
        *[("sd:resultFormat", f"http://www.w3.org/ns/formats/{name}", IRI) for name in _FORMATS],
        ("sd:defaultDataset", f"{uris.sparql}#dataset", IRI),
        ("rdfs:comment", limits_text(limits), PLAIN),
    ]
    dataset = [is_a("sd:Dataset"), ("sd:defaultGraph", uris.dataset, IRI)]
    return [(uris.sparql, statements), (f"{uris.sparql}#dataset", dataset), (uris.dataset, [is_a("sd:Graph")])]
