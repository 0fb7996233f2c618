"""The evidence of what two records have in common, weighted by how few others have it."""

import math
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from rapidfuzz import fuzz, process

from ....ontology.enhanced import Element
from ....ontology.names import compare_names
from ....ontology.names.spelling import undoubled
from ....ontology.records import Name
from ...core.profile import Rarity
from . import traits
from .person import Person
from .weights import Observation, about

MAX_NEIGHBOUR_HOLDERS = 500  # a neighbour with more holders is not reported as shared
COMMONPLACE = 1 / 8  # a value that so many records hold has no rarity at all
MANY_FOR_A_TITLE = 8  # so many other holders halve its weight
MOST_SHARED = 40  # of one kind; further ones would add nothing
MOST_NEAR_TITLES = 100  # of each record
_LATIN_LETTERS = str.maketrans("jyvk", "iiuc", "h")
_DIPHTHONG = re.compile("[ao][ei]")


class Shareable(NamedTuple):
    kind: str
    table: str
    traits: traits.Kind
    prior_holders: float  # added to those counted, so that a small store makes nothing look rarer than it is
    expected: bool = True  # one person's records tend to share some, so having none in common counts against them


SHAREABLES = (
    Shareable("title", "title", traits.titles, 0.5, expected=False),
    Shareable("ISBN", "isbn", traits.isbns, 0.5, expected=False),
    Shareable("co-author", "coauthor", traits.coauthors, 1, expected=False),
    Shareable("publisher", "publisher", traits.publishers, 30),
    Shareable("series", "series", traits.series, 4, expected=False),
    Shareable("subject", "subject", traits.subjects, 6),
    Shareable("class", "class", traits.classes, 40),
    Shareable("title words", "words", traits.words, 10),
    Shareable("affiliation", "affiliation", traits.affiliations, 6),
    Shareable("occupation", "occupation", traits.occupations, 60),
    Shareable("place", "place", traits.places, 20),
    Shareable("description", "description", traits.note_words, 20, expected=False),
)


def observe_shared(a: Person, b: Person, shared: Collection[str], rarity: Rarity) -> Iterator[Observation]:
    reported = {key.partition(":")[0] for key in shared}
    for each in SHAREABLES:
        if each.traits in (traits.isbns, traits.coauthors) and each.table not in reported:
            continue
        if not (ours := a.traits(each.traits)) or not (theirs := b.traits(each.traits)):
            continue
        keys = sorted(ours.keys() & theirs.keys(), key=lambda key: (-len(key), key))[:MOST_SHARED]
        if each.traits is traits.coauthors:
            keys = [key for key in keys if _one_name(ours[key], theirs[key])]
        elif each.traits is traits.words and keys:
            counted = _words_of_shared_titles(a, b)
            if not (keys := [key for key in keys if ours[key] not in counted]):
                continue
        if keys:
            yield _in_common(each, ours, theirs, _holders(each, keys, (a, b), shared, rarity), rarity.population)
        elif each.traits is traits.titles:
            yield from filter(None, [_near_titles(ours, theirs) or _respelt_titles(a, b)])
        elif each.expected:
            amounts = ((f"{each.table}.none", 1),)
            yield Observation(each.kind, amounts, _sample(ours), _sample(theirs), "none in common")


def _words_of_shared_titles(a: Person, b: Person) -> set[str]:
    shared = a.traits(traits.titles).keys() & b.traits(traits.titles).keys()
    return set(traits.stems(" ".join(shared)))


def _holders(
    shareable: Shareable, keys: list[str], pair: tuple[Person, Person], shared: Collection[str], rarity: Rarity
) -> dict[str, int]:
    """How many records beside these two hold each value."""
    if shareable.traits in traits.NEIGHBOURS:
        return {key: max(rarity.holders(key) - 2, 0) if key in shared else 2 * MAX_NEIGHBOUR_HOLDERS for key in keys}
    own = sum(traits.in_sample(person.record) for person in pair)
    return {key: max(rarity.holders(key) - own, 0) * traits.ONE_IN for key in keys}


def _in_common(
    shareable: Shareable, ours: traits.Traits, theirs: traits.Traits, holders: dict[str, int], population: int
) -> Observation:
    shares = {key: (count + _prior(shareable, key)) / population for key, count in holders.items()}
    keys = sorted(shares, key=shares.__getitem__)
    # A title that many persons have is a reference work or a commonplace, however large the store.
    worth = [
        1 / (1 + (holders[key] / MANY_FOR_A_TITLE) ** 2) if shareable.traits is traits.titles else 1 for key in keys
    ]
    rarest, *others = (
        part * max(math.log(COMMONPLACE / shares[key]), 0) for key, part in zip(keys, worth, strict=True)
    )
    table = shareable.table
    amounts = (
        (f"{table}.shared", worth[0]),
        (f"{table}.rarest", rarest),
        (f"{table}.further", math.log1p(sum(others) / 4)),
    )
    if shareable.traits is traits.words:
        # Those who write much share a few words with anyone.
        amounts += (("words.proportion", math.sqrt(len(keys) / math.sqrt(len(ours) * len(theirs)))),)
    left, right = ("; ".join(dict.fromkeys(side[key] for key in keys[:3])) for side in (ours, theirs))
    held = f"held by about 1 record in {about(1 / shares[keys[0]])}"
    note = (
        held if len(keys) == 1 else f"{len(keys)}{' or more' * (len(keys) == MOST_SHARED)} in common, the rarest {held}"
    )
    return Observation(shareable.kind, amounts, left, right, note, corroborates=True)


def _prior(shareable: Shareable, key: str) -> float:
    if shareable.traits is traits.titles:
        # The shorter a title, the more books have it.
        return shareable.prior_holders * (30, 6, 2, 1)[min(key.count(" "), 3)]
    if shareable.traits is traits.classes:
        return shareable.prior_holders * (10, 3, 1)[min(len(key) - key.rindex(":") - 2, 2)]
    return shareable.prior_holders


def _sample(values: traits.Traits) -> str:
    first = next(iter(values.values()))
    return (first if len(first) <= 60 else first[:59] + "…") + ("; …" if len(values) > 1 else "")


def _one_name(ours: str, theirs: str) -> bool:
    (surname, _, forenames), (other_surname, _, other_forenames) = ours.partition(", "), theirs.partition(", ")
    return ours == theirs or compare_names(Name(surname, forenames), Name(other_surname, other_forenames)).compatible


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


def _respelt_titles(a: Person, b: Person) -> Observation | None:
    """Latin and Greek titles vary in u and v, i and j, ae and e."""
    if not a.is_early and not b.is_early:
        return None
    ours, theirs = ({_latin(key): text for key, text in each.traits(traits.titles).items()} for each in (a, b))
    if (key := max(sorted(ours.keys() & theirs.keys()), key=len, default=None)) is None:
        return None
    return Observation("title", (("title.near", 0.8),), ours[key], theirs[key], "in another spelling", True)


def _latin(key: str) -> str:
    return undoubled(_DIPHTHONG.sub("e", key.replace("ph", "f").translate(_LATIN_LETTERS)).replace("ci", "ti"))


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
