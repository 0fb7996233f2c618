"""The routes of the Reconciliation API 0.2."""

from importlib.metadata import version
from typing import Any, TypeVar

import msgspec
from flask import Flask, Response, request
from werkzeug.exceptions import BadRequest, NotFound, RequestEntityTooLarge

from ....cypher.stored.clusters import cluster, survivor
from ...search import search_index
from ...search.numbers import cluster_id
from ...web.openapi import Parameter, describe, operation
from ...web.service import graph, service
from ..answers import CALLBACK, METHODS, json_answer, live_clusters, number_parameter, small_page, text_parameter
from ..persons import OWN_TITLES, description, main_heading, tallied
from ..viaf.tree import escaped
from .extension import Extension, columns, extended
from .questions import PROPERTIES
from .results import PERSON, Query, answers, is_person_type

Body = TypeVar("Body")

MOST_QUERIES = 100
MOST_IDS = 1_000
MOST_COLUMNS = 50

_JSON = ["application/json"]
_PAGE = 10


def register(app: Flask) -> None:
    app.add_url_rule("/reconcile", "reconcile", _reconcile, methods=["GET", "POST"])
    app.add_url_rule("/reconcile/", "reconcile", _reconcile, methods=["GET", "POST"])
    statuses = {
        413: f"More than {MOST_QUERIES} queries, {MOST_IDS:,} ids or {MOST_COLUMNS} properties.",
        503: "Out of time: send fewer queries at once.",
    }
    for method, where in METHODS.items():
        queries = '{"q0": {"query": "Twain, Mark", "properties": [{"pid": "birth", "v": "1835"}]}}'
        extend = '{"ids": ["1"], "properties": [{"id": "birth"}]}'
        parameters = (
            Parameter("queries", "A batch of queries, as JSON.", queries, where=where),
            Parameter("extend", "Ids and the properties wanted, as JSON.", extend, where=where),
        )
        summary = "Reconcile names, or add columns; without parameters, the manifest"
        describe(app, "/reconcile", **{method: operation(summary, *parameters, gives=_JSON, statuses=statuses)})
    prefix = Parameter("prefix", "What has been typed.", "t")
    cursor = Parameter("cursor", "How many to skip.", 0, {"type": "integer", "minimum": 0})
    limit = Parameter("limit", "How many at most.", 10, {"type": "integer", "minimum": 0})
    kind = Parameter("type", "The type of the entities.", "Person")
    for path, view, summary, parameters in (
        ("suggest/entity", _entities, "Suggest persons", (prefix, cursor)),
        ("suggest/property", _properties, "Suggest properties", (prefix, cursor)),
        ("suggest/type", _types, "Suggest types", (prefix, cursor)),
        ("properties", _proposals, "Propose columns to add", (kind, limit)),
    ):
        app.add_url_rule(f"/reconcile/{path}", f"reconcile_{path.replace('/', '_')}", view)
        describe(app, f"/reconcile/{path}", get=operation(summary, *parameters, CALLBACK, gives=_JSON))
    app.add_url_rule("/reconcile/preview", "reconcile_preview", _preview)
    number = Parameter("id", "The cluster's id.", "1", required=True)
    describe(app, "/reconcile/preview", get=operation("A person in brief", number, gives=["text/html"]))


def _reconcile() -> Response:
    if "queries" in request.values:
        queries = _decoded("queries", dict[str, Query], '{"q0": {"query": "Twain, Mark"}}')
        _at_most(MOST_QUERIES, len(queries), "queries")
        if bare := [name for name, query in queries.items() if query.query is None and not query.properties]:
            raise BadRequest(f"The query {bare[0][:50]!r} has neither `query` nor `properties`. Give one of them.")
        return json_answer(answers(queries))
    if "extend" in request.values:
        asked = _decoded("extend", Extension, '{"ids": ["1"], "properties": [{"id": "birth"}]}')
        _at_most(MOST_IDS, len(asked.ids), "ids")
        _at_most(MOST_COLUMNS, len(asked.properties), "properties")
        return json_answer(extended(asked))
    if request.method == "POST" and request.content_length:
        raise BadRequest("Send a form with the field `queries` or `extend`, whose value is JSON.")
    return json_answer(_manifest())


def _decoded(name: str, kind: type[Body], example: str) -> Body:
    try:
        return msgspec.json.decode(request.values[name], type=kind)
    except (msgspec.DecodeError, RecursionError, UnicodeError) as error:
        raise BadRequest(f"`{name}` cannot be read: {error}. Write it like {example}.") from None


def _at_most(most: int, count: int, things: str) -> None:
    if count > most:
        raise RequestEntityTooLarge(f"The request has {count:,} {things}. Send at most {most:,} at a time.")


def _manifest() -> dict[str, Any]:
    base = service().uris.base
    own = f"{base}/reconcile"
    return {
        "versions": ["0.2"],
        "name": service().store.settings.name,
        "serviceVersion": version("onomast"),
        "identifierSpace": f"{base}/viaf/",
        "schemaSpace": f"{own}/properties#",
        "defaultTypes": [PERSON],
        "batchSize": MOST_QUERIES,
        "view": {"url": base + "/viaf/{{id}}"},
        "preview": {"url": own + "/preview?id={{id}}", "width": 420, "height": 220},
        "suggest": {
            kind: {"service_url": own, "service_path": f"/suggest/{kind}"} for kind in ("entity", "property", "type")
        },
        "extend": {"propose_properties": {"service_url": own, "service_path": "/properties"}, "property_settings": []},
    }


def _entities() -> Response:
    ids = search_index(service()).suggest(text_parameter("prefix"), _PAGE, offset=number_parameter("cursor", 0))
    found = [
        {"id": str(each.id), "name": main_heading(each).text, "description": description(each), "notable": [PERSON]}
        for each in live_clusters(ids)
    ]
    return json_answer({"result": found})


def _all_properties() -> list[dict[str, str]]:
    found = columns(search_index(service()).view.sources(), service().uris.sources)
    return [{"id": name, "name": label} for name, (label, _) in found.items()]


def _suggested(choices: list[dict[str, str]]) -> Response:
    typed = text_parameter("prefix").strip().casefold()
    found = [each for each in choices if typed in f"{each['id']} {each['name']}".casefold()]
    found.sort(key=lambda each: not each["id"].casefold().startswith(typed))
    return json_answer({"result": found[number_parameter("cursor", 0) :][:_PAGE]})


def _properties() -> Response:
    return _suggested(sorted(_all_properties(), key=lambda each: each["id"] not in PROPERTIES))


def _types() -> Response:
    return _suggested([PERSON])


def _proposals() -> Response:
    kind, limit = text_parameter("type") or PERSON["id"], number_parameter("limit", 0)
    found = _all_properties()[: limit or None] if is_person_type(kind) else []
    return json_answer({"type": kind, "properties": found} | ({"limit": limit} if limit else {}))


def _preview() -> Response:
    uris, asked = service().uris, text_parameter("id")
    found = cluster(graph(), cluster_id(asked, uris.base) or 0)
    if not found or not (found := survivor(graph(), found)).members:
        raise NotFound(f"No person has the id {asked}.")
    heading = main_heading(found).text
    link = f'<a href="{escaped(uris.document(found.id))}" target="_blank"><bdi>{escaped(heading)}</bdi></a>'
    records = "".join(
        f"<li>{escaped(member.authority.source)}: <bdi>{escaped(member.authority.heading.text)}</bdi></li>"
        for member in found.members
    )
    titles = "; ".join(f"<cite>{escaped(text)}</cite>" for text, _, _ in tallied(found, *OWN_TITLES)[:5])
    about = escaped(description(found, brief=True))
    return small_page(heading, f"<h1>{link}</h1><p>{about}</p><ul>{records}</ul><p>{titles}</p>")
