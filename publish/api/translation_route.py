"""`/translate`: a plain link that answers with another library's form of a name."""

from flask import Flask, Response
from werkzeug.exceptions import BadRequest, NotFound

from ...ontology.clusters import Cluster
from ..search import search_index
from ..web.negotiation import content_type, negotiate
from ..web.openapi import Parameter, describe, operation
from ..web.service import graph, service
from .answers import json_answer, site_page, text_parameter
from .persons import description, main_heading
from .translation import Translator, records_in
from .viaf.tree import escaped

_TYPES = ("text/plain", "application/json", "text/html")


def register(app: Flask) -> None:
    app.add_url_rule("/translate", "translate", _translate)
    parameters = (
        Parameter("name", "A heading, a variant name, a record's number or a URI.", "Twain, Mark", required=True),
        Parameter("to", "The code of the library whose form is wanted.", "DNB", required=True),
        Parameter("from", "The code of the library whose name or number it is.", "LC"),
        Parameter("httpAccept", "A media type, in place of the Accept header.", "application/json"),
    )
    statuses = {300: "Several persons have the name.", 404: "Nobody has it, or the other library lacks the person."}
    describe(app, "/translate", get=operation("Translate a name", *parameters, gives=_TYPES, statuses=statuses))


def _translate() -> Response:
    name, target = text_parameter("name").strip(), text_parameter("to").strip()
    if not name or not target:
        raise BadRequest("Give name and to, as in /translate?name=Twain,+Mark&from=LC&to=DNB.")
    media_type, uris = negotiate(_TYPES), service().uris
    translator = Translator(graph(), search_index(service()), uris.sources, text_parameter("from").strip(), target)
    (status, found), target = translator.translate(name), translator.target
    if status == "unknown":
        raise NotFound(f"{translator.origin or 'This service'} has nobody under {name}. Try a search.")
    if status == "absent":
        raise NotFound(f"{name} is {uris.person(found[0].id)}, to whom no record of {target} is linked.")
    code = 200 if status == "found" else 300
    if media_type == "application/json":
        persons = [_person(cluster, target) for cluster in found]
        return json_answer({"name": name, "to": target, "status": status, "persons": persons}, code)
    if media_type == "text/html":
        lead = "" if status == "found" else "<p>Several persons have this name.</p>"
        items = "".join(_item(cluster, target) for cluster in found)
        title = f"{name} in {uris.sources.get(target).name}"
        return site_page(title, f"<h1>{escaped(title)}</h1>{lead}<ul>{items}</ul>", code)
    lines = [record.heading.text for record in records_in(found[0], target)]
    if status == "ambiguous":
        lines = ["Several persons have this name. Ask again with one of these URIs as the name:"]
        lines += [f"{uris.person(cluster.id)} {main_heading(cluster).text}" for cluster in found]
    text = "".join(" ".join(line.split()) + "\n" for line in lines)
    return Response(text, code, content_type=content_type(media_type))


def _person(cluster: Cluster, target: str) -> dict[str, object]:
    uris = service().uris
    records = [
        {"record": record.id, "heading": record.heading.text, "uri": uris.sources.record_uri(record.key) or None}
        for record in records_in(cluster, target)
    ]
    heading = main_heading(cluster).text
    return {"id": str(cluster.id), "uri": uris.person(cluster.id), "heading": heading, "records": records}


def _item(cluster: Cluster, target: str) -> str:
    uris = service().uris
    page = uris.document(cluster.id)
    links = [
        f'<a href="{escaped(uris.sources.record_uri(record.key) or page)}">'
        f"<strong><bdi>{escaped(record.heading.text)}</bdi></strong></a>"
        for record in records_in(cluster, target)
    ]
    names = "; ".join(links) or f"<bdi>{escaped(main_heading(cluster).text)}</bdi> (not in {escaped(target)})"
    return f'<li>{names}<br>{escaped(description(cluster))} · <a href="{escaped(page)}">cluster {cluster.id}</a></li>'
