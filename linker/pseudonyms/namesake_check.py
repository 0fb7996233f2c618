"""Whether a title fits a namesake better than the person on whom it hangs (section 3.4 of the paper)."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...ontology.enhanced import EnhancedAuthority
from ...ontology.links import Evidence
from ...ontology.names import compare_names, fold
from ...ontology.records import Authority, Name, TitleRecord
from ..core.enhancement import enhance
from ..kinds.person import traits
from ..kinds.person.disciplines import disciplines
from .fields import NameField

# A namesake must lead by this much. No single broad trait is enough.
LEAD = 1.5
_YOUNGEST_AUTHOR = 10
# What a shared value weighs, and how many of a kind count.
_WEIGHTS = {
    "title": (4.0, 1),
    "isbn": (4.0, 1),
    "coauthor": (1.5, 2),
    "class": (0.5, 3),
    "discipline": (0.5, 1),
    "subject": (1.0, 2),
    "series": (1.0, 1),
    "affiliation": (1.0, 1),
    "publisher": (0.5, 1),
    "word": (0.5, 4),
}
_WORDING = {"isbn": "ISBN", "coauthor": "co-author", "class": "subject area", "word": "title word"}
_KINDS = (traits.titles, traits.isbns, traits.coauthors, traits.classes, traits.subjects, traits.series)


class Profile(NamedTuple):
    """What the records of one person, and the titles on them, have."""

    records: Sequence[Authority]
    held: Counter[str]  # by how many titles and records


class Rival(NamedTuple):
    record: Authority
    lead: float
    evidence: tuple[Evidence, ...]


def _traits(enhanced: EnhancedAuthority) -> traits.Traits:
    found = {f"discipline:{each}": each for each in disciplines(enhanced)}
    for kind in (*_KINDS, traits.affiliations, traits.publishers, traits.words):
        found |= kind(enhanced)
    return found


def traits_of(record: TitleRecord, positions: Iterable[int]) -> traits.Traits:
    return _traits(enhance(Authority("", "", Name("")), [(record, sorted(positions))]))


def profile(records: Sequence[Authority], titles: Iterable[tuple[TitleRecord, Iterable[int]]]) -> Profile:
    held: Counter[str] = Counter()
    for record in records:
        about = " ".join((*record.occupations, *record.subjects, *record.notes))
        held.update({*_traits(enhance(record, ())), *(f"word:{stem}" for stem in traits.stems(about))})
    for title, positions in titles:
        held.update(traits_of(title, positions).keys())
    return Profile(records, held)


def born_too_late(records: Iterable[Authority], year: int | None) -> int | None:
    """The year of birth, if it rules the title out. A pseudonym may have an invented one, so the earliest counts."""
    births = [born.earliest for each in records if (born := each.dates.born) and born.earliest is not None]
    return min(births) if births and year is not None and year < min(births) + _YOUNGEST_AUTHOR else None


def name_used(field: NameField) -> Name:
    return next((each.name for each in field.sightings if each.identities), field.mention.name)


def bearing(name: Name, namesakes: Iterable[Profile]) -> list[Profile]:
    """A record that is a mere name cannot fit a title better than a person does."""
    return [
        each
        for each in namesakes
        if (each.held or each.records[0].dates.born)
        and not each.records[0].undifferentiated
        and any(compare_names(name, theirs).closeness >= 0.6 for theirs in each.records[0].names[:20])
    ]


def rival(field: NameField, own: Profile, bearers: Iterable[Profile]) -> Rival | None:
    """The namesake that the title fits best, if clearly better than the person's other titles."""
    printed = next((each.place.printed for each in field.sightings if each.identities), "")
    namesakes = [each for each in bearers if born_too_late(each.records, field.record.year) is None]
    if not namesakes:
        return None
    has = traits_of(field.record, [field.position, *field.beside])
    # The title itself is in the person's profile, and must not vouch for itself.
    ours = list(_shared(has, own, printed, 1))
    impossible = born_too_late(own.records, field.record.year) is not None
    found: list[Rival] = []
    for each in namesakes:
        against = () if impossible else (_against(line) for line in ours)
        evidence = (*_shared(has, each, printed, 0), *against)
        found.append(Rival(each.records[0], sum(line.weight for line in evidence), evidence))
    best = min(found, key=lambda each: (-each.lead, each.record.key))
    return best if best.lead >= LEAD or impossible else None


def _against(line: Evidence) -> Evidence:
    return Evidence(line.kind, -line.weight, line.left, line.right, "speaks for the linked person")


def _shared(has: traits.Traits, person: Profile, printed: str, own: int) -> Iterator[Evidence]:
    for kind, (weight, most) in _WEIGHTS.items():
        values = [text for key, text in has.items() if key.startswith(f"{kind}:") and person.held[key] > own][:most]
        if values:
            text = ", ".join(dict.fromkeys(values))
            yield Evidence(_WORDING.get(kind, kind), weight * len(values), text, text)
    for record in person.records if person.held else ():
        if printed and sorted(fold(printed).split()) == sorted(fold(record.heading.direct).split()):
            yield Evidence("heading", LEAD, printed, record.heading.text, "exactly as printed")
            return
