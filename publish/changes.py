"""The log as an Activity Streams feed, in the library profile (Entity Metadata Management API 1.0).

It runs oldest first, so a full page never changes.
"""

import msgspec
from flask import Flask, Response, request
from werkzeug.exceptions import BadRequest, NotFound

from ..cypher.state import LogState, read_state
from ..cypher.stored.clusters import events
from ..ontology.clusters import Event, Move
from .web.negotiation import negotiate
from .web.openapi import Parameter, describe, operation
from .web.service import graph, service
from .web.uris import Uris

PAGE_SIZE = 500

Json = dict[str, object]

_MEDIA_TYPES = ("application/activity+json", "application/ld+json", "application/json")
_ACTIVITIES = {
    "created": "Create",
    "updated": "Update",
    "merged": "Deprecate",
    "withdrawn": "Delete",
    "returned": "Create",
}
_PAGE = "OrderedCollectionPage"


def register(app: Flask) -> None:
    app.add_url_rule("/changes", "changes", _feed)
    app.add_url_rule("/changes/<number:page>", "changes_page", _page)
    schema = {"type": "integer", "minimum": 0}
    after = Parameter("after", "Give the activities after this `sequence`, in place of the entry point.", 0, schema)
    page = Parameter("page", "From 1.", 1, {"type": "integer", "minimum": 1}, "path")
    describe(app, "/changes", get=operation("The feed of changes", after, gives=_MEDIA_TYPES))
    describe(app, "/changes/{page}", get=operation(f"{PAGE_SIZE} changes, oldest first", page, gives=_MEDIA_TYPES))


def _feed() -> Response:
    uris, total = service().uris, read_state(graph(), LogState).events
    if (after := request.args.get("after")) is not None:
        if not (after.isascii() and after.isdecimal() and len(after) < 20):
            raise BadRequest("`after` is the `sequence` of the last activity that you have, or 0.")
        if int(after) > total:
            raise NotFound(f"The log ends at {total}. If you have read further, it was restored: start from a dump.")
        return _respond(_activities(f"{uris.changes}?after={int(after)}", int(after), total))
    return _respond(
        {
            "id": uris.changes,
            "type": "OrderedCollection",
            "summary": f"{service().store.settings.name}: changes of the clusters, oldest first",
            "url": f"{uris.dataset}/",
            "totalItems": total,
            "first": _reference(1),
            "last": _reference(_page_of(total)),
        }
    )


def _page(page: int) -> Response:
    total = read_state(graph(), LogState).events
    if page > _page_of(total):
        raise NotFound(f"The feed's last page is {_page_of(total)}.")
    return _respond(_activities(f"{service().uris.changes}/{page}", (page - 1) * PAGE_SIZE, total))


def _page_of(number: int) -> int:
    return max(number - 1, 0) // PAGE_SIZE + 1


def _reference(page: int) -> Json:
    return {"id": f"{service().uris.changes}/{page}", "type": _PAGE}


def _activities(address: str, after: int, total: int) -> Json:
    """A page of the feed: the activities from `after` to the end of the page that the next one is on."""
    uris, page = service().uris, _page_of(after + 1)
    items = [_activity(event, uris) for event in events(graph(), after, min(page * PAGE_SIZE, total))]
    result: Json = {"id": address, "type": _PAGE, "partOf": {"id": uris.changes, "type": "OrderedCollection"}}
    if page > 1:
        result["prev"] = _reference(page - 1)
    if page < _page_of(total):
        result["next"] = _reference(page + 1)
    return result | {"totalItems": len(items), "orderedItems": items}


def _activity(event: Event, uris: Uris) -> Json:
    activity: Json = {
        "id": f"{uris.changes}/{_page_of(event.number)}#{event.number}",
        "type": _ACTIVITIES[event.action],
        "sequence": event.number,
        "published": event.time,
        "summary": f"Cluster {event.cluster} {'has' if event.action == 'returned' else 'was'} {event.action}"
        + (f" into {event.successor}" if event.successor else ""),
        "object": {"id": uris.person(event.cluster), "type": "http://schema.org/Person", "updated": event.time},
    }
    if event.successor:
        activity["target"] = {"id": uris.person(event.successor), "type": "http://schema.org/Person"}
    if event.moves:
        activity["moves"] = [_move(move, uris) for move in event.moves]
    return activity


def _move(move: Move, uris: Uris) -> Json:
    other = {"otherCluster": uris.person(move.other)} if move.other else {}
    return {f"record{move.action.title()}": uris.concept(move.record), "reason": move.reason, **other}


def _respond(document: Json) -> Response:
    terms = f"{service().uris.vocabulary}#"
    own: Json = {"sequence": f"{terms}sequence", "moves": f"{terms}history", "reason": f"{terms}reason"}
    own |= {name: {"@id": terms + name, "@type": "@id"} for name in ("recordJoined", "recordLeft", "otherCluster")}
    context = ["https://www.w3.org/ns/activitystreams", "https://emm-spec.org/1.0/context.json", own]
    return Response(msgspec.json.encode({"@context": context, **document}), content_type=negotiate(_MEDIA_TYPES))
