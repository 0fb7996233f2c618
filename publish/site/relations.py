"""The other identities of a person, and the other persons that their records name."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...linker.identities import related_identities_of
from ...ontology.clusters import Cluster
from ..web.service import graph, service
from .merged_values import clusters_cited
from .person_summary import PersonSummary, person_summaries


class ShownIdentity(NamedTuple):
    name: str
    relation: str
    person: PersonSummary | None  # if its record is loaded
    writer: bool  # one of those behind a shared pseudonym, and so not the same person


class Related(NamedTuple):
    name: str
    relation: str
    cluster: int | None
    records: list[str]


def identities(clusters: Iterable[Cluster]) -> dict[int, list[ShownIdentity]]:
    found = related_identities_of(graph(), service().uris.sources, clusters)
    persons = {
        each.id: each
        for each in person_summaries([each.cluster for own in found.values() for each in own if each.cluster])
    }
    return {
        number: [
            ShownIdentity(
                each.name.undated,
                "writes under this name" if each.writer else each.relation,
                persons.get(each.cluster) if each.cluster else None,
                each.writer,
            )
            for each in own
        ]
        for number, own in found.items()
    }


def related_names(person: PersonSummary, besides: Sequence[ShownIdentity]) -> list[Related]:
    named = [(member.key, name) for member in person.members for name in member.authority.related]
    placed = clusters_cited(graph(), (link for _, name in named for link in name.links))
    shown = {each.name for each in besides} | {each.person.id for each in besides if each.person}
    found: dict[int | str, Related] = {}
    for key, name in named:
        number = next((placed[link] for link in name.links if link in placed), None)
        if (number or name.undated) not in shown:
            known = found.setdefault(number or name.undated, Related(name.undated, name.relation, number, []))
            known.records.append(key)
    return list(found.values())
