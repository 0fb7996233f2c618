"""The other persons and identities that a person's records name."""

from typing import NamedTuple

from ...ontology.clusters import Cluster
from ..service import graph
from .holdings import clusters_cited
from .portrait import Portrait, undated


class Related(NamedTuple):
    name: str
    relation: str
    cluster: int | None
    records: list[str]


class Identity(NamedTuple):
    name: str
    relation: str
    person: Portrait | None


def identities(cluster: Cluster) -> list[Identity]:
    return []


def related_names(person: Portrait) -> list[Related]:
    named = [(member.key, name) for member in person.members for name in member.authority.related]
    placed = clusters_cited(graph(), (link for _, name in named for link in name.links))
    found: dict[int | str, Related] = {}
    for key, name in named:
        number = next((placed[link] for link in name.links if link in placed), None)
        known = found.setdefault(number or undated(name), Related(undated(name), name.relation, number, []))
        if key not in known.records:
            known.records.append(key)
    return list(found.values())
