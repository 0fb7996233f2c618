"""The store at a glance, and a record as its library issued it."""

from flask import Response, request
from werkzeug.exceptions import NotFound

from ...cypher.clusters import events
from ...cypher.records import Kind, source_records
from ...cypher.state import LoadState, LogState, read_state
from ..service import graph
from .languages import gettext
from .pages import link_state, page
from .portrait import portraits, record_portraits
from .tallies import tallies

_RECENT = 12


def overview_page() -> Response:
    counted = tallies()
    recent = list(events(graph(), max(read_state(graph(), LogState).events - _RECENT, 0)))[::-1]
    return page(
        "overview.html",
        state=link_state(),
        loaded=read_state(graph(), LoadState),
        sources=counted.sources(graph()),
        totals=counted.totals(),
        recent=recent,
        persons={person.id: person for person in portraits([event.cluster for event in recent])},
    )


def record_page() -> Response:
    kind: Kind = "title" if "title" in request.args else "authority"
    key = request.args.get(kind, "")
    if not (record := source_records(graph(), kind, [key]).get(key)):
        raise NotFound(gettext("There is no record {record}.", record=key))
    person = record_portraits([key]).get(key) if kind == "authority" else None
    return page("record.html", key=key, record=record, person=person, kind=kind)
