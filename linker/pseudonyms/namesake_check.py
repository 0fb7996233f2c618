"""Check whether a title fits a namesake better than the person whom it links to (section 3.4 of the paper)."""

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

# A namesake's score must be higher by this much. No single broad trait, such as a publisher, is enough.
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


class TraitProfile(NamedTuple):
    """The traits (titles, co-authors, subjects and so on) of one person's authority records and linked titles."""

    records: Sequence[Authority]
    held: Counter[str]  # for each trait, how many titles and records have it


class Rival(NamedTuple):
    """A namesake whom a title fits better, and by how much."""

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


def profile(records: Sequence[Authority], titles: Iterable[tuple[TitleRecord, Iterable[int]]]) -> TraitProfile:
    held: Counter[str] = Counter()
    for record in records:
        about = " ".join((*record.occupations, *record.subjects, *record.notes))
        held.update({*_traits(enhance(record, ())), *(f"word:{stem}" for stem in traits.stems(about))})
    for title, positions in titles:
        held.update(traits_of(title, positions).keys())
    return TraitProfile(records, held)


def born_too_late(records: Iterable[Authority], year: int | None) -> int | None:
    """The year of birth, if it rules the title out. A pseudonym may have an invented one, so the earliest counts."""
    births = [born.earliest for each in records if (born := each.dates.born) and born.earliest is not None]
    return min(births) if births and year is not None and year < min(births) + _YOUNGEST_AUTHOR else None


def name_used(field: NameField) -> Name:
    """The name under which the title appeared, or else the field's own."""
    return next((each.name for each in field.occurrences if each.identities), field.mention.name)


def namesakes_called(name: Name, namesakes: Iterable[TraitProfile]) -> list[TraitProfile]:
    """The namesakes who have this name.

    Records with nothing but a name are left out, as no title can fit them better.
    """
    return [
        each
        for each in namesakes
        if (each.held or each.records[0].dates.born)
        and not each.records[0].undifferentiated
        and any(compare_names(name, theirs).closeness >= 0.6 for theirs in each.records[0].names[:20])
    ]


def rival(field: NameField, own: TraitProfile, bearers: Iterable[TraitProfile]) -> Rival | None:
    """The namesake whom the title fits best, if it fits them clearly better than it fits the person's other titles."""
    printed = next((each.span.printed for each in field.occurrences if each.identities), "")
    namesakes = [each for each in bearers if born_too_late(each.records, field.record.year) is None]
    if not namesakes:
        return None
    has = traits_of(field.record, [field.position, *field.beside])
    # The title is itself in the person's profile, so a trait counts only if a second title or record has it.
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


def _shared(has: traits.Traits, person: TraitProfile, printed: str, own: int) -> Iterator[Evidence]:
    for kind, (weight, most) in _WEIGHTS.items():
        values = [text for key, text in has.items() if key.startswith(f"{kind}:") and person.held[key] > own][:most]
        if values:
            text = ", ".join(dict.fromkeys(values))
            yield Evidence(_WORDING.get(kind, kind), weight * len(values), text, text)
    for record in person.records if person.held else ():
        if printed and sorted(fold(printed).split()) == sorted(fold(record.heading.direct).split()):
            yield Evidence("heading", LEAD, printed, record.heading.text, "exactly as printed")
            return
