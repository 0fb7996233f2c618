"""The route of a title record: its HTML page, or its RDF."""

from flask import Flask, Response
from werkzeug.exceptions import Gone, NotFound

from ..cypher.stored.contributions import persons_of_titles
from ..cypher.stored.records import decode_title, texts
from ..ontology.records import TitleRecord
from .rdf.title import describe_title
from .site.overview import source_record_page
from .web.openapi import Parameter, describe, operation
from .web.pages import MEDIA_TYPES, described
from .web.service import graph, service


def register(app: Flask) -> None:
    app.add_url_rule("/title/<path:key>", "title", _title)
    key = Parameter("key", "A source code, a colon, and the library's number.", "ELM:t101", where="path")
    accept = Parameter("httpAccept", "A media type, in place of the Accept header.", "text/turtle")
    statuses = {404: "No such title record.", 406: "No format fits.", 410: "Its library has deleted it."}
    describe(app, "/title/{key}", get=operation("A title record", key, accept, gives=MEDIA_TYPES, statuses=statuses))


def _title(key: str) -> Response:
    uris = service().uris
    record = decode_title(text) if (text := texts(graph(), "title_facts", [key]).get(key)) else None
    if record is not None and not isinstance(record, TitleRecord):
        raise Gone(f"The title record {key} has been deleted by its library.")
    if record is None or record.name_title:
        raise NotFound(f"There is no title record {key}. Write it as SOURCE:NUMBER.")
    resource = describe_title(record, persons_of_titles(graph(), [key]), uris)
    return described([resource], lambda: source_record_page("title", key))
