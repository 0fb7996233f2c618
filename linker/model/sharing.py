"""The evidence of what two records have in common, weighted by how few others have it."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from rapidfuzz import fuzz, process

from ...ontology.enhanced import Element
from ...ontology.names import compare_names
from ...ontology.records import Name
from ..profile import Rarity
from . import traits
from .person import Person
from .weights import Observation

HUB = 500  # a neighbour with more holders is not reported as shared
MOST_SHARED = 40  # of one kind; further ones would add nothing
MOST_NEAR_TITLES = 100  # of each record


class Shareable(NamedTuple):
    kind: str
    table: str
    traits: traits.Kind
    prior_holders: float  # added to those counted, so that a small store makes nothing look rarer than it is


SHAREABLES = (
    Shareable("title", "title", traits.titles, 0.5),
    Shareable("ISBN", "isbn", traits.isbns, 0.5),
    Shareable("co-author", "coauthor", traits.coauthors, 1),
    Shareable("publisher", "publisher", traits.publishers, 30),
    Shareable("series", "series", traits.series, 4),
    Shareable("subject", "subject", traits.subjects, 6),
    Shareable("class", "class", traits.classes, 40),
    Shareable("title words", "words", traits.words, 10),
    Shareable("affiliation", "affiliation", traits.affiliations, 6),
    Shareable("occupation", "occupation", traits.occupations, 60),
    Shareable("place", "place", traits.places, 20),
    Shareable("description", "description", traits.note_words, 20),
)


def observe_shared(a: Person, b: Person, shared: Collection[str], rarity: Rarity) -> Iterator[Observation]:
    for each in SHAREABLES:
        if not (ours := a.traits(each.traits)) or not (theirs := b.traits(each.traits)):
            continue
        keys = sorted(ours.keys() & theirs.keys())
        if each.traits is traits.coauthors:
            keys = [key for key in keys[:MOST_SHARED] if _one_name(ours[key], theirs[key])]
        if not keys:
            near = _near_titles(ours, theirs) if each.traits is traits.titles else None
            yield near or Observation(
                each.kind, ((f"{each.table}.none", 1),), _sample(ours), _sample(theirs), "none in common"
            )
            continue
        in_graph = each.traits in traits.NEIGHBOURS
        holders = {
            key: 2 * HUB if in_graph and key not in shared else rarity.holders(key) for key in keys[:MOST_SHARED]
        }
        rarities = {
            key: max(math.log(rarity.population / (max(count - 2, 0) + _prior(each, key))) - 2, 0)
            for key, count in holders.items()
        }
        keys = sorted(rarities, key=lambda key: (-rarities[key], -len(key)))
        rarest = rarities[keys[0]]
        amounts = (
            (f"{each.table}.shared", 1),
            (f"{each.table}.rarest", rarest),
            (f"{each.table}.further", math.log1p((sum(rarities.values()) - rarest) / 4)),
        )
        left, right = ("; ".join(dict.fromkeys(side[key] for key in keys[:3])) for side in (ours, theirs))
        yield Observation(each.kind, amounts, left, right, _how_rare(len(keys), holders[keys[0]]), corroborates=True)


def _prior(shareable: Shareable, key: str) -> float:
    if shareable.traits is traits.titles:
        # The shorter a title, the more books have it.
        return shareable.prior_holders * (30, 6, 2, 1)[min(key.count(" "), 3)]
    if shareable.traits is traits.classes:
        return shareable.prior_holders * (10, 3, 1)[min(len(key) - key.rindex(":") - 2, 2)]
    return shareable.prior_holders


def _how_rare(shared: int, holders: int) -> str:
    held = "no other record" if holders <= 2 else f"{holders - 2:,} or more other records"
    return f"held by {held}" if shared == 1 else f"{shared} in common, the rarest held by {held}"


def _sample(values: traits.Traits) -> str:
    first = next(iter(values.values()))
    return (first if len(first) <= 60 else first[:59] + "…") + ("; …" if len(values) > 1 else "")


def _one_name(ours: str, theirs: str) -> bool:
    return ours == theirs or compare_names(Name(*ours.split(", ", 1)), Name(*theirs.split(", ", 1))).compatible


def _near_titles(ours: traits.Traits, theirs: traits.Traits) -> Observation | None:
    """A title with a slip, in another spelling, or cut short."""
    left, right = (
        {key: key[6:] for key in list(side)[:MOST_NEAR_TITLES] if len(key) >= 6 + 12} for side in (ours, theirs)
    )
    for key, title in left.items() if right else ():
        match = process.extractOne(title, right, scorer=fuzz.ratio, score_cutoff=85)
        found = match[2] if match else next((other for other in right if _begins(key, other)), None)
        if found:
            return Observation("title", (("title.near", 1),), ours[key], theirs[found], "nearly the same", True)
    return None


def _begins(one: str, other: str) -> bool:
    return (one.startswith(other) and other.count(" ") >= 2) or (other.startswith(one) and one.count(" ") >= 2)


def observe_circumstances(a: Person, b: Person) -> Iterator[Observation]:
    """What very many people share. It can tip a balance, but corroborates nothing."""
    ours, theirs = a.authority, b.authority
    if ours.gender and theirs.gender and ours.gender != theirs.gender:
        yield Observation("gender", (("gender.differs", 1),), ours.gender, theirs.gender)
    for kind, left, right in (
        ("country", ours.countries, theirs.countries),
        ("language", _codes(a, Element.LANGUAGE) or ours.languages, _codes(b, Element.LANGUAGE) or theirs.languages),
        ("role", _codes(a, Element.ROLE), _codes(b, Element.ROLE)),
    ):
        if left and right:
            grade = "none" if set(left).isdisjoint(right) else "shared"
            note = "none in common" if grade == "none" else ""
            yield Observation(kind, ((f"{kind}.{grade}", 1),), ", ".join(left[:5]), ", ".join(right[:5]), note)
    if a.record.records and b.record.records:
        fewer, more = sorted(min(len(each.record.records), 20) for each in (a, b))
        amounts = ("output.both", 1), ("output.fewer", math.log(fewer)), ("output.more", math.log(more))
        yield Observation("title records", amounts, str(len(a.record.records)), str(len(b.record.records)))


def _codes(person: Person, element: Element) -> list[str]:
    return [tally.value for tally in person.record.elements.get(element, ())]
