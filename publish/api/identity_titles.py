"""`/viaf/{id}/titles.json`: the titles of one identity, or of all of a person's."""

from flask import Flask, Response, redirect, request
from werkzeug.exceptions import BadRequest, Gone, NotFound
from werkzeug.wrappers import Response as AnyResponse

from ...cypher.stored.clusters import cluster, survivor
from ...linker.identities import HeldTitle, RelatedIdentity, related_identities, titles_of
from ...ontology.clusters import Cluster
from ..web.openapi import Parameter, describe, operation
from ..web.service import graph, service
from .answers import CALLBACK, json_answer, number_parameter
from .persons import main_heading

_PAGE, _LARGEST_PAGE = 100, 1000
_CHOICES = ("one", "all")


def register(app: Flask) -> None:
    app.add_url_rule("/viaf/<cluster:number>/titles.json", "identity_titles", _titles)
    whole = {"type": "integer", "minimum": 0}
    parameters = (
        Parameter("id", "This service's own id of the cluster.", 1, {"type": "integer", "minimum": 1}, "path"),
        Parameter(
            "identities", "`all` adds the person's other identities.", "all", {"type": "string", "enum": _CHOICES}
        ),
        Parameter("offset", "How many titles to pass over.", 0, whole),
        Parameter("limit", f"How many to give: {_PAGE} by default, at most {_LARGEST_PAGE}.", _PAGE, whole),
        CALLBACK,
    )
    statuses = {301: "Merged: the surviving cluster.", 404: "No such id.", 410: "Withdrawn."}
    listing = operation("A person's titles, latest first", *parameters, gives=["application/json"], statuses=statuses)
    describe(app, "/viaf/{id}/titles.json", get=listing)


def _titles(number: int) -> AnyResponse:
    found = cluster(graph(), number)
    if found is None:
        raise NotFound(f"No cluster has the id {number}. The ids are this service's own, and not those of viaf.org.")
    if found.successor:
        query = request.query_string.decode("latin-1")
        address = f"{service().uris.person(survivor(graph(), found).id)}/titles.json"
        return redirect(f"{address}?{query}" if query else address, 301)
    if not found.members:
        raise Gone(f"Cluster {number} has no live record, and is withdrawn.")
    return _listing(found)


def _listing(found: Cluster) -> Response:
    if (which := request.args.get("identities") or "one") not in _CHOICES:
        raise BadRequest("identities must be one or all.")
    offset, limit = number_parameter("offset", 0), min(number_parameter("limit", _PAGE), _LARGEST_PAGE)
    store = service().store
    titles = titles_of(store, graph(), found, all_identities=which == "all")
    return json_answer(
        {
            "id": str(found.id),
            "uri": service().uris.person(found.id),
            "heading": main_heading(found).text,
            "identities": which,
            "related": [_related(each) for each in related_identities(graph(), store.settings.sources, found)],
            "total": len(titles),
            "offset": offset,
            "titles": [_title(each) for each in titles[offset : offset + limit]],
        }
    )


def _related(identity: RelatedIdentity) -> dict[str, object]:
    number = identity.cluster
    return {
        "id": number and str(number),
        "uri": number and service().uris.person(number),
        "heading": identity.name.text,
        "relation": "writer" if identity.writer else identity.relation.value,
    }


def _title(held: HeldTitle) -> dict[str, object]:
    record, link = held.record, held.link
    proper = record.titles[0] if record.titles else None
    return {
        "record": record.key,
        "title": proper.text if proper else "",
        "subtitle": proper.subtitle if proper else "",
        "responsibility": record.responsibility,
        "year": record.year,
        "languages": record.languages,
        "identity": str(held.cluster),
        "link": link and {"status": link.status.value, "method": link.method, "former": link.former or None},
    }
