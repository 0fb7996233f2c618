"""SRU 1.1 search, in XML and in both of VIAF's JSON renderings."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from flask import Flask, Response, request

from ...search import search_index
from ...search.conditions import Closeness
from ...search.index import LONGEST_QUERY
from ...web.negotiation import content_type, negotiate
from ...web.openapi import Parameter, describe, operation
from ...web.service import graph, service
from ..answers import json_answer, live_clusters, whole_number
from ..relations import related_clusters
from .cluster_document import cluster_node
from .cluster_forms import prefixed
from .cql import DiagnosticError, parse
from .sru_indexes import INDEXES, meaning
from .tree import Scalar, XmlNode, as_classic, as_current, as_xml, group

MOST_RECORDS = 250
DEEPEST_START = 100_000

_TYPES = ("application/xml", "text/xml", "application/json")
_FULL, _BRIEF = "http://viaf.org/VIAFCluster", "http://viaf.org/BriefVIAFCluster"
_SCHEMAS = {
    **dict.fromkeys(("", "viaf", "default", _FULL.lower(), "info:srw/schema/1/json"), _FULL),
    **dict.fromkeys(("briefviaf", _BRIEF.lower()), _BRIEF),
}
_NAMESPACES = {
    "xmlns": "http://www.loc.gov/zing/srw/",
    "xmlns:xsd": "http://www.w3.org/2001/XMLSchema",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
}
_RANKS = (Closeness.HEADING, Closeness.NAME, Closeness.OWN_WORDS, Closeness.WORDS)


class _Page(NamedTuple):
    total: int = 0
    start: int = 1
    following: int = 0
    schema: str = _FULL
    records: Sequence[XmlNode] = ()
    problem: DiagnosticError | None = None


def register(app: Flask) -> None:
    app.add_url_rule("/viaf/search", "sru", _search, methods=["GET", "POST"])
    size = {"type": "integer", "minimum": 0, "default": 10}
    parameters = (
        Parameter("query", "CQL. Without it the answer describes the indexes.", 'local.personalNames all "twain"'),
        Parameter("maximumRecords", f"The size of the page; at most {MOST_RECORDS} are sent.", 10, size),
        Parameter("startRecord", "The first position.", 1, {"type": "integer", "minimum": 1}),
        Parameter("recordSchema", "VIAF, or BriefVIAF for short records.", "VIAF"),
        Parameter("sortKeys", "The order is always holdingscount.", "holdingscount"),
        Parameter("httpAccept", "A media type. With it, JSON is in VIAF's classic rendering.", "application/json"),
    )
    form = [Parameter(each.name, each.description, each.example, each.schema, "form") for each in parameters[:-1]]
    summary = "Search by SRU 1.1"
    describe(app, "/viaf/search", get=operation(summary, *parameters, gives=_TYPES))
    describe(app, "/viaf/search", post=operation(summary, *form, gives=_TYPES))


def _search() -> Response:
    media_type = negotiate(_TYPES)
    asked = request.values.get("operation", "")
    if "json" not in media_type and (asked == "explain" or not set(request.values) - {"httpAccept", "version"}):
        return Response(as_xml(_explanation()), content_type=content_type(media_type))
    try:
        page = _find()
    except DiagnosticError as problem:
        page = _Page(problem=problem)
    if "json" not in media_type:
        return Response(as_xml(_response(page)), content_type=content_type(media_type))
    return json_answer({"searchRetrieveResponse": _classic(page) if request.args.get("httpAccept") else _current(page)})


def _find() -> _Page:
    values = request.values
    if (asked := values.get("operation") or "searchRetrieve") != "searchRetrieve":
        raise DiagnosticError(4, "Unsupported operation", asked)
    if not (query := values.get("query", "").strip()):
        raise DiagnosticError(7, "Mandatory parameter not supplied", "query")
    if len(query) > LONGEST_QUERY:
        raise DiagnosticError(12, "Too many characters in query", str(LONGEST_QUERY))
    if not (schema := _SCHEMAS.get(values.get("recordSchema", "").lower())):
        raise DiagnosticError(66, "Unknown schema for retrieval", values["recordSchema"])
    start, size = max(_number("startRecord", 1), 1), min(_number("maximumRecords", 10), MOST_RECORDS)
    index = search_index(service())
    condition = parse(query, partial(meaning, index))
    total, ids, _ = index.view.find(condition, _RANKS, *((start - 1, size) if start <= DEEPEST_START else (0, 0)))
    if total and start > min(total, DEEPEST_START):
        return _Page(total, problem=DiagnosticError(61, "First record position out of range", str(start)))
    found = live_clusters(ids)
    placed = related_clusters(graph(), found if schema == _FULL else (), service().uris.sources)
    records = [cluster_node(each, service().uris, placed, brief=schema == _BRIEF) for each in found]
    following = start + len(ids)
    return _Page(total - len(ids) + len(found), start, following if ids and following <= total else 0, schema, records)


def _number(name: str, default: int) -> int:
    text = request.values.get(name, "")
    if (number := whole_number(text) if text else default) is None:
        raise DiagnosticError(6, "Unsupported parameter value", name)
    return number


def _typed(name: str, value: Scalar, kind: str = "string") -> XmlNode:
    """An element with an `xsi:type`. Because of that attribute, VIAF's JSON of 2025 has its value under `content`."""
    return XmlNode(name, value, (), {"xsi:type": f"xsd:{kind}"})


def _response(page: _Page) -> XmlNode:
    children = [
        _typed("version", 1.1),
        _typed("numberOfRecords", page.total, "nonNegativeInteger"),
        _typed("resultSetIdleTime", 1, "positiveInteger"),
        *group("records", (_record(page, place, record) for place, record in enumerate(page.records, page.start))),
    ]
    if page.following:
        children.append(_typed("nextRecordPosition", page.following, "positiveInteger"))
    if query := request.values.get("query"):
        echo = [_typed("version", 1.1), _typed("query", query[:LONGEST_QUERY])]
        children += group("echoedSearchRetrieveRequest", echo)
    return XmlNode("searchRetrieveResponse", None, [*children, *_diagnostics(page.problem)], _NAMESPACES)


def _record(page: _Page, place: int, record: XmlNode) -> XmlNode:
    start = [_typed("recordSchema", page.schema), _typed("recordPacking", "xml")]
    data = XmlNode("recordData", None, [record])
    return XmlNode("record", None, [*start, data, _typed("recordPosition", place, "positiveInteger")])


def _diagnostics(problem: DiagnosticError | None) -> list[XmlNode]:
    if not problem:
        return []
    parts = [
        XmlNode("uri", f"info:srw/diagnostic/1/{problem.number}"),
        XmlNode("details", problem.details[:LONGEST_QUERY]),
        XmlNode("message", str(problem)),
    ]
    return group("diagnostics", group("diagnostic", parts, xmlns="http://www.loc.gov/zing/srw/diagnostic/"))


def _classic(page: _Page) -> dict[str, Any]:
    body: dict[str, Any] = {"version": "1.1", "numberOfRecords": str(page.total), "resultSetIdleTime": "1"}
    if page.records:
        start = {"recordSchema": page.schema, "recordPacking": "json"}
        body["records"] = [{"record": start | {"recordData": as_classic(record)}} for record in page.records]
    return body | {node.name: as_classic(node) for node in _diagnostics(page.problem)}


def _current(page: _Page) -> dict[str, Any]:
    body = as_current(_response(page._replace(records=[XmlNode("VIAFCluster")] * len(page.records))))
    if page.records:
        rows = body["records"]["record"]
        for number, (row, record) in enumerate(zip(rows if page.records[1:] else [rows], page.records, strict=True), 2):
            row["recordData"] = prefixed(record, "v" if page.schema == _BRIEF else f"ns{number}")
    return body


def _explanation() -> XmlNode:
    address = urlsplit(f"{service().uris.base}/viaf/search")
    port = address.port or (443 if address.scheme == "https" else 80)
    place = [XmlNode("host", address.hostname), XmlNode("port", port), XmlNode("database", address.path[1:])]
    indexes = (
        XmlNode("index", None, [XmlNode("title", name), *group("map", [XmlNode("name", short, (), {"set": prefix})])])
        for name in INDEXES
        for prefix, short in [name.split(".")]
    )
    schemas = (
        XmlNode("schema", None, [XmlNode("title", name)], {"name": name, "identifier": uri})
        for name, uri in (("VIAF", _FULL), ("BriefVIAF", _BRIEF))
    )
    parts = [
        *group("serverInfo", place, protocol="SRU", version="1.1"),
        *group("databaseInfo", [XmlNode("title", service().store.settings.name)]),
        *group("indexInfo", indexes),
        *group("schemaInfo", schemas),
        *group("configInfo", [XmlNode("setting", MOST_RECORDS, (), {"type": "maximumRecords"})]),
    ]
    zeerex = "http://explain.z3950.org/dtd/2.0/"
    data = group("recordData", group("explain", parts, xmlns=zeerex))
    record = group("record", [XmlNode("recordSchema", zeerex), XmlNode("recordPacking", "xml"), *data])
    return XmlNode("explainResponse", None, [XmlNode("version", "1.1"), *record], _NAMESPACES)
