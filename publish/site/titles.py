"""The title records of a person, with those that the machine linked or moved marked."""

from collections.abc import Sequence
from typing import NamedTuple

from flask import Response, request

from ...cypher.records import title_records
from ...linker.titles.results import Attribution, attributions
from ...ontology.records import TitleRecord
from ...ontology.title_links import TitleLink
from ..service import graph, service
from .addresses import href, number, see_other
from .notices import notice
from .pages import page
from .person import living
from .portrait import Portrait, portrait, portraits
from .relations import identities

_PAGE = 100


class Entry(NamedTuple):
    record: TitleRecord
    person: Portrait
    link: TitleLink | None  # where it is not the library's own


def titles_page(id: int) -> Response:
    found = living(id)
    if not found.members:
        return see_other(href(f"/viaf/{found.id}/"))
    person = portrait(found)
    others = portraits([each.person.id for each in identities(found) if each.person and each.person.id])
    everyone = bool(others) and request.args.get("identities") == "all"
    entries = [entry for each in ([person, *others] if everyone else [person]) for entry in _entries(each)]
    entries.sort(key=lambda entry: (entry.record.year is None, -(entry.record.year or 0), entry.record.key))
    place = max(min(number("page", 1), (len(entries) - 1) // _PAGE + 1), 1)
    return page(
        "titles.html",
        person=person,
        others=others,
        everyone=everyone,
        entries=entries[(place - 1) * _PAGE : place * _PAGE],
        total=len(entries),
        place=place,
        size=_PAGE,
        notice=notice(),
    )


def _entries(person: Portrait) -> list[Entry]:
    keys = {member.key for member in person.members}
    made: Sequence[Attribution] = attributions(service().store, graph(), keys)
    here = {record.key: Entry(record, person, link) for record, link in made if link.authority in keys}
    gone = {record.key for record, link in made if link.authority not in keys}
    own = title_records(graph(), {key for member in person.members for key in member.records} - gone - here.keys())
    return [*here.values(), *(Entry(record, person, None) for record in own.values())]
