"""`/processed`: one library's record, enhanced with what its title records say."""

from flask import Flask, Response
from werkzeug.exceptions import Gone, NotFound

from ....cypher.stored.records import source_records
from ....linker.core.lookup import cluster_of, current_key, spellings
from ....ontology.errors import NotFoundError
from ....writers import marcxml, mrk
from ...web.negotiation import content_type, negotiate
from ...web.openapi import Parameter, describe, operation
from ...web.service import graph, service
from ..answers import site_page
from .enhanced_marc import enhanced_marc
from .tree import DECLARATION, escaped

_TYPES = ("application/xml", "text/xml", "application/marc21+xml", "application/marcxml+xml", "text/html", "text/plain")


def register(app: Flask) -> None:
    app.add_url_rule("/processed/<path:sid>", "processed", _processed)
    sid = Parameter("sid", "A source code, a bar, and the library's number.", "LC|n79021164", where="path")
    accept = Parameter("httpAccept", "A media type, in place of the Accept header.", "text/plain")
    statuses = {404: "No such record.", 406: "No format fits.", 410: "The record is deleted."}
    describe(app, "/processed/{sid}", get=operation("An enhanced record", sid, accept, gives=_TYPES, statuses=statuses))


def _processed(sid: str) -> Response:
    uris = service().uris
    try:
        key = current_key(graph(), uris.sources, sid)
    except NotFoundError:
        if cluster_of(graph(), spellings(uris.sources, sid)):
            raise Gone(f"{sid} has been deleted or split by its library.") from None
        key = ""
    cluster = cluster_of(graph(), [key]) if key else None
    if not cluster or key not in cluster.keys:
        raise NotFound(f"No published record is known as {sid}. Write it as SOURCE|NUMBER, such as LC|n79021164.")
    member = cluster.members[cluster.keys.index(key)]
    record = enhanced_marc(member, source_records(graph(), "authority", [key]).get(key), cluster.created)
    media_type = negotiate(_TYPES)
    if media_type == "text/html":
        heading = member.authority.heading.text
        link = f'<a href="{escaped(uris.document(cluster.id))}">{escaped(heading)}</a>'
        lines = "\n".join(map(escaped, mrk(record).rstrip("\n").split("\n")))
        return site_page(heading, f"<h1>{link}</h1><p>{escaped(key)}</p><pre tabindex='0'>{lines}</pre>")
    body = mrk(record) if media_type == "text/plain" else DECLARATION.encode() + marcxml(record)
    return Response(body, content_type=content_type(media_type))
