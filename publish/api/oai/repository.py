"""An OAI-PMH 2.0 repository of the clusters. An item's identifier is the person's URI."""

import re
from collections.abc import Mapping, Sequence

from flask import Flask, Response, request
from msgspec.structs import replace
from werkzeug.exceptions import ServiceUnavailable

from ....cypher.stored.clusters import clusters, events
from ....ontology.clusters import Cluster
from ....ontology.records import source_of
from ....ontology.value import now
from ...search import search_index
from ...search.numbers import cluster_id
from ...search.view import Change, View
from ...web.openapi import Parameter, describe, operation
from ...web.service import graph, service
from ..answers import METHODS
from ..relations import related_clusters
from ..viaf.tree import XmlNode, as_xml, group
from .formats import FORMATS, XSI, Format
from .requests import VERBS, OaiError, checked, harvest_of

PAGE_SIZES = {"ListRecords": 200, "ListIdentifiers": 1_000}

_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
_ROOT = {"xmlns": _NAMESPACE, "xmlns:xsi": XSI, "xsi:schemaLocation": f"{_NAMESPACE} {_NAMESPACE}OAI-PMH.xsd"}
_PATIENCE = 10.0


def register(app: Flask) -> None:
    app.add_url_rule("/oai", "oai", _answer, methods=["GET", "POST"])
    statuses = {503: "The index is taking in a large change. Come again as Retry-After says."}
    verbs = {"type": "string", "enum": [*VERBS]}
    for method, where in METHODS.items():
        parameters = (
            Parameter("verb", "What is asked.", "ListRecords", verbs, where, required=True),
            Parameter("metadataPrefix", f"One of {', '.join(FORMATS)}.", "oai_dc", where=where),
            Parameter("identifier", "A person's URI.", where=where),
            Parameter("set", "A source code.", where=where),
            Parameter("from", "The first day or second, in UTC.", "2020-01-01", where=where),
            Parameter("until", "The last day or second, in UTC.", where=where),
            Parameter("resumptionToken", "From the page before.", where=where),
        )
        described = operation("Harvest by OAI-PMH 2.0", *parameters, gives=["text/xml"], statuses=statuses)
        describe(app, "/oai", **{method: described})


def _answer() -> Response:
    # Take the time before updating the index, so that any change that this answer misses gets a datestamp no earlier
    # than its date.
    time, index = now(), search_index(service())
    if not index.caught_up(_PATIENCE):
        raise ServiceUnavailable("The latest changes are still being indexed. Try again shortly.", retry_after=20)
    arguments: dict[str, str] = {}
    try:
        arguments = checked(dict(request.values.lists()))
        body = XmlNode(arguments["verb"], None, _Repository(index.view, arguments).answer())
    except OaiError as error:
        body = XmlNode("error", str(error), (), {"code": error.code})
        if error.code == "badArgument":
            arguments = {}
    start = [XmlNode("responseDate", time), XmlNode("request", f"{service().uris.base}/oai", (), arguments)]
    return Response(as_xml(XmlNode("OAI-PMH", None, [*start, body], _ROOT)), content_type="text/xml; charset=utf-8")


def set_spec(code: str) -> str:
    """The name of a source's set. Characters that OAI-PMH does not allow there are escaped."""
    return re.sub(r"[^A-Za-z0-9_.\-]", lambda letter: f"({ord(letter[0]):X})", code)


class _Repository:
    def __init__(self, view: View, arguments: Mapping[str, str]) -> None:
        self._view = view
        self._arguments = arguments
        self._uris = service().uris

    def answer(self) -> list[XmlNode]:
        match self._arguments["verb"]:
            case "Identify":
                return self._identify()
            case "ListMetadataFormats":
                return self._formats()
            case "ListSets":
                return self._sets()
            case "GetRecord":
                return self._items([self._item()], _format(self._arguments["metadataPrefix"]))
            case verb:
                return self._list(verb)

    def _identify(self) -> list[XmlNode]:
        settings, first = service().store.settings, next(events(graph(), 0, 1), None)
        address = re.search(r"[^\s<>():,;]+@(?:[\w-]+\.)+[\w-]+", settings.contact)
        return [
            XmlNode("repositoryName", settings.name),
            XmlNode("baseURL", f"{self._uris.base}/oai"),
            XmlNode("protocolVersion", "2.0"),
            # The protocol insists on an address; `.invalid` says that there is none.
            XmlNode("adminEmail", address[0] if address else "nobody@contact.invalid"),
            XmlNode("earliestDatestamp", first.time if first else "1970-01-01T00:00:00Z"),
            XmlNode("deletedRecord", "persistent"),
            XmlNode("granularity", "YYYY-MM-DDThh:mm:ssZ"),
            XmlNode("compression", "gzip"),
        ]

    def _formats(self) -> list[XmlNode]:
        if "identifier" in self._arguments:
            self._item()
        parts = (
            [
                XmlNode("metadataPrefix", prefix),
                XmlNode("schema", form.schema),
                XmlNode("metadataNamespace", form.namespace),
            ]
            for prefix, form in FORMATS.items()
        )
        return [XmlNode("metadataFormat", None, each) for each in parts]

    def _sets(self) -> list[XmlNode]:
        if "resumptionToken" in self._arguments:
            raise OaiError("badResumptionToken", "The list of sets has only one page.")
        if not (codes := self._view.sources()):
            raise OaiError("noSetHierarchy", "No source has been linked yet.")
        names = ((set_spec(code), self._uris.sources.get(code).name) for code in codes)
        return [XmlNode("set", None, [XmlNode("setSpec", spec), XmlNode("setName", name)]) for spec, name in names]

    def _item(self) -> Change:
        asked = self._arguments["identifier"]
        number = cluster_id(asked, self._uris.base)
        if not number or not (change := self._view.change_of(number)):
            raise OaiError("idDoesNotExist", f"There is no {asked}. Identifiers look like {self._uris.person(1)}.")
        return change

    def _list(self, verb: str) -> list[XmlNode]:
        harvest = harvest_of(self._arguments, service().store.identity[:8])
        form = _format(harvest.prefix)
        codes = {set_spec(code): code for code in self._view.sources()} if harvest.set else {"": ""}
        if (source := codes.get(harvest.set)) is None:
            raise OaiError("noRecordsMatch", f"There is no set {harvest.set}. ListSets gives those that there are.")
        size = PAGE_SIZES[verb]
        left, page = self._view.changes(harvest.after, size, source=source, since=harvest.since, until=harvest.until)
        if not page:
            raise OaiError("noRecordsMatch", "No cluster has changed in that time.")
        items = self._items(page, form if verb == "ListRecords" else None, source)
        if left > len(page) or harvest.sent:
            following = replace(harvest, after=page[-1].event, sent=harvest.sent + len(page))
            counts = {"completeListSize": harvest.sent + left, "cursor": harvest.sent}
            items.append(XmlNode("resumptionToken", following.token if left > len(page) else None, (), counts))
        return items

    def _items(self, changes: Sequence[Change], form: Format | None, source: str = "") -> list[XmlNode]:
        """Records, or without a format only their headers."""
        found = clusters(graph(), [change.cluster for change in changes])
        traced = found.values() if form and form is not FORMATS["oai_dc"] else ()
        placed = related_clusters(graph(), traced, self._uris.sources)
        items: list[XmlNode] = []
        for change in changes:
            cluster = found[change.cluster]
            header = self._header(cluster, change, source)
            if form is None:
                items.append(header)
            elif header.attributes:
                items += group("record", [header])
            else:
                items += group(
                    "record", [header, XmlNode("metadata", None, [form.render(cluster, self._uris, placed)])]
                )
        return items

    def _header(self, cluster: Cluster, change: Change, source: str) -> XmlNode:
        """An item's header. Within one set, a cluster that has lost that source's record counts as deleted."""
        codes = sorted(set(map(source_of, cluster.keys or (move.record for move in cluster.history))))
        left = bool(source) and source not in codes
        parts = [
            XmlNode("identifier", self._uris.person(cluster.id)),
            XmlNode("datestamp", change.time.strftime("%Y-%m-%dT%H:%M:%SZ")),
            *(XmlNode("setSpec", set_spec(code)) for code in ([source] if left else codes)),
        ]
        return XmlNode("header", None, parts, {"status": "deleted"} if left or not cluster.members else {})


def _format(prefix: str) -> Format:
    if form := FORMATS.get(prefix):
        return form
    raise OaiError("cannotDisseminateFormat", f"There is no format {prefix}. Choose one of {', '.join(FORMATS)}.")
