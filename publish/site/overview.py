"""The overview page, and the page that shows a record as its library issued it."""

from typing import Any

from flask import Response, request
from werkzeug.exceptions import NotFound

from ...cypher.state import LoadState, LogState, read_state
from ...cypher.stored.clusters import events
from ...cypher.stored.contributions import persons_of_titles
from ...cypher.stored.records import Kind, source_records, title_records
from ...linker.status import RecordCounts, status
from ...ontology.source_record import without_private_details
from ..search import search_index
from ..web.service import graph, service
from ..web.time_limit import shared_work
from .languages import gettext
from .pages import link_state, page
from .person_summary import person_summaries, record_summaries

_RECENT = 12


class Overview:
    def __init__(self) -> None:
        self._sources: tuple[LoadState, dict[str, RecordCounts]] | None = None

    def overview_page(self) -> Response:
        loaded = read_state(graph(), LoadState)
        # Counting reads every record, so it is done once for each load.
        if self._sources is None or self._sources[0] != loaded:
            with shared_work():
                self._sources = loaded, status(service().store).sources
        recent = list(events(graph(), max(read_state(graph(), LogState).events - _RECENT, 0)))[::-1]
        return page(
            "overview.html",
            state=link_state(),
            loaded=loaded,
            sources=self._sources[1],
            totals=search_index(service()).view.totals,
            recent=recent,
            persons={person.id: person for person in person_summaries([event.cluster for event in recent])},
        )


def record_page() -> Response:
    kind: Kind = "title" if "title" in request.args else "authority"
    return source_record_page(kind, request.args.get(kind, ""))


def source_record_page(kind: Kind, key: str) -> Response:
    if not (record := source_records(graph(), kind, [key]).get(key)):
        raise NotFound(gettext("There is no record {record}.", record=key))
    values: dict[str, Any] = _title_values(key) if kind == "title" else {"person": record_summaries([key]).get(key)}
    return page("record.html", key=key, record=without_private_details(record), kind=kind, **values)


def _title_values(key: str) -> dict[str, Any]:
    uris = service().uris
    found = persons_of_titles(graph(), [key])
    is_published = any(not record.name_title for record in title_records(graph(), [key]).values())
    return {
        "contributors": person_summaries([each.cluster for each in found if not each.is_subject]),
        "subjects": person_summaries([each.cluster for each in found if each.is_subject]),
        "uri": uris.title(key) if is_published else "",
    }
