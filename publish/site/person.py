"""The page of a person, and of an id that no longer has one."""

from typing import NamedTuple

from flask import Response
from werkzeug.exceptions import NotFound

from ...cypher.stored.clusters import cluster, survivor
from ...linker.core.proposals import state_of
from ...linker.titles.results import attributions
from ...ontology.clusters import Cluster
from ...ontology.dates import span_text
from ...ontology.enhanced import Element
from ...ontology.links import Link, Verdict
from ...ontology.records import Name
from ...ontology.sources import identifier_uri
from ..search.counts import grounds
from ..web.service import graph, service
from . import merged_values
from .diagrams import decades, ring
from .formats import embedded_json_ld, formats
from .languages import country_name, gettext, language_name
from .pages import link_state, page
from .person_summary import PersonSummary, distinct, person_summaries, person_summary, record_summaries
from .relations import identities, related_names
from .review.notices import notice
from .wording import dates_phrase, identifier_label, span_phrase


class ShownIdentifier(NamedTuple):
    label: str
    value: str
    uri: str
    machine_made: bool
    records: list[str]


class NearMatch(NamedTuple):
    link: Link
    other: PersonSummary


def current_cluster(number: int) -> Cluster:
    """The cluster that an id leads to after all merges, which may be withdrawn. Raises NotFound for an unknown id."""
    if found := cluster(graph(), number):
        return survivor(graph(), found)
    raise NotFound(gettext("No person has the id {id}.", id=number))


def person_page(found: Cluster) -> Response:
    person = person_summary(found)
    members = person.members
    inner = [link for link in found.links if link.left in found.keys and link.right in found.keys]
    others = identities([found]).get(found.id, [])
    return page(
        "person.html",
        person=person,
        cluster=found,
        uri=service().uris.person(found.id),
        headings=members,
        facts=_facts(person),
        notes=distinct(note for member in members for note in member.authority.notes),
        variants=_variants(person),
        numbers=_numbers(person),
        related=related_names(person, others),
        identities=others,
        attributed=attributions(service().store, graph(), found.keys),
        links=[(link, grounds(link)) for link in sorted(inner, key=lambda link: -link.score)],
        ring=ring([member.key for member in members], inner) if len(members) > 1 else None,
        near=_near_matches(found),
        titles=merged_values.titles(members),
        about=merged_values.titles_about(members),
        coauthors=merged_values.coauthors(graph(), members),
        publishers=merged_values.publishers(members),
        chart=decades(members),
        formats=formats(),
        json_ld=embedded_json_ld(found),
        state=state_of(link_state().decided, found.keys),
        notice=notice(found.keys),
    )


def tombstone_page(found: Cluster) -> Response:
    gone_to = [move.other for move in found.history if move.action == "left" and move.other]
    heirs = person_summaries(
        [found.successor] if found.successor else [current_cluster(number).id for number in gone_to]
    )
    return page("tombstone.html", status=200 if found.successor else 410, cluster=found, heirs=heirs)


def _facts(person: PersonSummary) -> list[tuple[str, list[str]]]:
    authorities = [member.authority for member in person.members]
    written_in = [each.text for each in merged_values.others(person.members, Element.LANGUAGE)]
    spoken = [code for each in authorities for code in each.languages] or written_in
    facts = {
        gettext("Born"): [span_phrase(person.dates.born)],
        gettext("Died"): [span_phrase(person.dates.died)],
        gettext("Active"): [dates_phrase(span_text(person.dates.active, period=True))],
        gettext("Occupations"): [text for each in authorities for text in each.occupations],
        gettext("Subjects"): [text for each in authorities for text in each.subjects],
        gettext("Affiliations"): [text for each in authorities for text in each.affiliations],
        gettext("Places"): [text for each in authorities for text in each.places],
        gettext("Countries"): [country_name(code) for each in authorities for code in each.countries],
        gettext("Languages"): [language_name(code) for code in spoken],
    }
    return [(label, distinct(values)) for label, values in facts.items() if any(values)]


def _variants(person: PersonSummary) -> list[tuple[Name, str, list[str]]]:
    """Each form once, with its relation to the heading and the records that give it."""
    found: dict[str, tuple[Name, str, list[str]]] = {}
    for member in person.members:
        for name in member.authority.variants:
            keys = found.setdefault(name.text, (name, name.relation, []))[2]
            if member.key not in keys:
                keys.append(member.key)
    return sorted(found.values(), key=lambda variant: -len(variant[2]))


def _numbers(person: PersonSummary) -> list[ShownIdentifier]:
    found: dict[tuple[str, str], ShownIdentifier] = {}
    for member in person.members:
        for each in member.authority.identifiers:
            number = ShownIdentifier(
                identifier_label(each.scheme), each.value, identifier_uri(each), each.machine_made, []
            )
            known = found.get((each.scheme, each.value), number)
            made = known.machine_made and each.machine_made
            found[each.scheme, each.value] = known._replace(machine_made=made, records=[*known.records, member.key])
    return sorted(found.values())


def _near_matches(found: Cluster) -> list[NearMatch]:
    """The best link to each other cluster: those in doubt first, then the refused."""
    own = set(found.keys)
    outer = [(link, key) for link in found.links for key in (link.left, link.right) if key not in own]
    outer.sort(key=lambda each: (each[0].method != "decision", each[0].verdict is Verdict.REFUSED, -each[0].score))
    others = record_summaries(key for _, key in outer)
    best: dict[int | None, NearMatch] = {}
    for link, key in outer:
        if key in others:
            best.setdefault(others[key].id, NearMatch(link, others[key]))
    return sorted(best.values(), key=lambda match: match.link.verdict is Verdict.REFUSED)
