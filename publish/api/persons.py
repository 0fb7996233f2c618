"""Facts about a person, combined from the records of their cluster."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from ...ontology.cluster_headings import leading_members as leading_members
from ...ontology.cluster_headings import main_heading as main_heading
from ...ontology.clusters import Cluster
from ...ontology.dates import dates_text, merge_dates
from ...ontology.dates import year_of as year_of
from ...ontology.enhanced import TITLE_ELEMENTS, Element
from ...ontology.records import Authority, Identifier, LifeDates

Item = TypeVar("Item", bound=Hashable)

# A title that is only cited in a note may be a work about the person.
OWN_TITLES = tuple(
    element
    for element in TITLE_ELEMENTS
    if element not in (Element.CITED_TITLE, Element.VARIANT_TITLE, Element.ABBREVIATED_TITLE)
)


def holders(cluster: Cluster, values: Callable[[Authority], Iterable[Item]]) -> dict[Item, list[str]]:
    """Each value with the keys of the records that give it, the most widely given first."""
    found: dict[Item, list[str]] = {}
    for member in cluster.members:
        for value in dict.fromkeys(values(member.authority)):
            found.setdefault(value, []).append(member.key)
    return dict(sorted(found.items(), key=lambda item: -len(item[1])))


def tallied(cluster: Cluster, *elements: Element) -> list[tuple[str, int, list[str]]]:
    """Each value's text, its number of title records, and the keys of the members that have it; commonest first."""
    found: dict[str, tuple[str, int, list[str]]] = {}
    for member in cluster.members:
        for tally in member.tallies(*elements):
            text, count, keys = found.get(tally.value) or (tally.text, 0, [])
            found[tally.value] = text, count + tally.count, keys if member.key in keys else [*keys, member.key]
    return sorted(found.values(), key=lambda item: (-item[1], -len(item[2]), item[0]))


def life_dates(cluster: Cluster) -> LifeDates:
    return merge_dates(*(member.authority.dates for member in leading_members(cluster)))


def gender(cluster: Cluster) -> str:
    """The gender that the records state. Empty if they disagree."""
    stated = {member.authority.gender for member in cluster.members} - {""}
    return stated.pop() if len(stated) == 1 else ""


def standard_numbers(cluster: Cluster) -> dict[Identifier, list[str]]:
    """The ISNI, ORCID, Wikidata and VIAF numbers, each with the records that give it.

    Other libraries' record numbers are left out: only a link can say that those belong to this person.
    """
    return holders(
        cluster,
        lambda authority: (
            Identifier(each.scheme, each.value)
            for each in authority.identifiers
            if each.scheme in ("isni", "orcid", "wikidata", "viaf")
        ),
    )


def description(cluster: Cluster, *, brief: bool = False) -> str:
    """One line that tells namesakes apart: dates and occupations, and unless `brief` titles and sources."""
    occupations = list(holders(cluster, lambda authority: authority.occupations))[:2]
    titles = [f"“{text[:80]}”" for text, _, _ in tallied(cluster, *OWN_TITLES)[:2]]
    files = dict.fromkeys(member.authority.source for member in cluster.members)
    parts = (dates_text(life_dates(cluster)), ", ".join(occupations), ", ".join(titles), ", ".join(files))
    return "; ".join(filter(None, parts[:2] if brief else parts))
