"""The evidence for and against a name field meaning a certain person (sections 6.2 to 6.4 of the paper)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial

from ...ontology.dates import gap, parse_life_dates, span_text
from ...ontology.names import Agreement, Forenames, Surnames
from ...ontology.records import Mention, Name
from ..kinds.person.commonplace import listed
from .affiliations import shared_affiliation
from .elements import KINDS, ElementKind
from .features import AUTHORITIES, TITLES, TitleFeatures
from .names import name_parts
from .profiles import TitleProfile, own_name
from .weights import TitleObservation

# Counts are smoothed as if the store also held this many ordinary records. Otherwise everything in a small store would
# look rare.
_SMOOTHING = 2_000
_ORDINARY_SURNAME, _COMMON_SURNAME = 1e-4, 3e-3
_ORDINARY_FORENAME, _COMMON_FORENAME, _INITIAL = 1e-3, 1e-2, 0.07
_COMMON_COAUTHOR = 2e-3
_RESPELT = 0.9  # the closeness of names that differ only in spelling
_SHOWN = 4
_MOST_FURTHER = 3
_GRADES = {
    Forenames.MORE: "name.fuller",
    Forenames.FULLER: "name.initials",
    Forenames.INITIALS: "name.initials",
    Forenames.FEWER_INITIALS: "name.fuller",
}


class Frequencies:
    """How common each element, surname and forename is in this store."""

    def __init__(self, counts: Mapping[str, int]) -> None:
        self._counts = counts
        self._titles = counts.get(TITLES, 0) + _SMOOTHING
        self._authorities = counts.get(AUTHORITIES, 0) + _SMOOTHING

    @property
    def smoothed(self) -> float:
        """How far the shares rest on smoothing: 1 in an empty store, near 0 in a large one."""
        return _SMOOTHING / self._titles

    def share(self, element: str, known: int) -> float:
        """The share of all titles that have an element, leaving out the `known` ones that are being compared."""
        expected = KINDS[element[0]].expected
        if element[0] == "a" and _is_common(*element[1:].rpartition(", ")[::2]):
            expected = _COMMON_COAUTHOR
        return (max(self._counts.get(element, 0) - known, 0) + expected * _SMOOTHING) / self._titles

    def of_name(self, name: Name) -> tuple[float, float]:
        """How much commoner than ordinary the surname and the forename are, as logarithms."""
        surname, forename = name_parts(name)
        last = self._part(f"S{surname}", _COMMON_SURNAME if surname in listed("surnames") else _ORDINARY_SURNAME)
        first = self._part(f"F{forename}", _COMMON_FORENAME if forename in listed("forenames") else _ORDINARY_FORENAME)
        return math.log(last / _ORDINARY_SURNAME), math.log((first if forename else _INITIAL) / _ORDINARY_FORENAME)

    def _part(self, key: str, expected: float) -> float:
        return (max(self._counts.get(key, 0) - 1, 0) + expected * _SMOOTHING) / self._authorities


def _is_common(surname: str, forename: str) -> bool:
    return surname in listed("surnames") and (len(forename) < 2 or forename in listed("forenames"))


def observe_name(
    name: Name, agreement: Agreement, form: Name, person: TitleProfile, rarity: Frequencies
) -> list[TitleObservation]:
    """The evidence of the name alone: how well it agrees with the person's `form`, and how common it is."""
    amounts = dict.fromkeys(filter(None, ("start", _grade(name, agreement, form, person))), 1.0)
    surname, forename = rarity.of_name(name)
    further = float(agreement.whole + agreement.initials > 1)
    commonness = {"name.surname": surname, "name.forename": forename, "name.further": further}
    note = "a common name" if surname + forename > 3 else "a rare name" if surname + forename < 1 else ""
    return [
        TitleObservation("name", amounts, name.text, form.text, agreement.wording),
        TitleObservation("rarity of the name", commonness, note=note),
    ]


def _grade(name: Name, agreement: Agreement, form: Name, person: TitleProfile) -> str:
    if agreement.closeness == 1 or Name(name.surname, name.forenames) in person.usage:
        return "" if form in person.headings and name.plain == form.plain else "name.variant"
    if agreement.closeness >= _RESPELT and agreement.forenames is not Forenames.FULLER:
        return "name.spelling"
    if agreement.surnames is not Surnames.SAME:
        return "name.loose"
    return _GRADES.get(agreement.forenames, "name.loose")


def observe_title(
    features: TitleFeatures, mention: Mention, person: TitleProfile, rarity: Frequencies
) -> Iterator[TitleObservation]:
    """The evidence beyond the name: life dates, affiliation, shared elements, language and year."""
    yield from _dates(mention.name, person)
    if mention.entry == "subject":
        yield TitleObservation("role", {"about": 1}, note="the title is about the person")
        return
    if pair := mention.affiliations and shared_affiliation(mention.affiliations, person.affiliations):
        yield TitleObservation("affiliation", {"affiliation": 1}, *pair, method="other elements")
    yield from _elements(features, mention, person, rarity)
    if person.written:
        by_machine = f", {person.by_machine} of them linked by machine" if person.by_machine else ""
        yield TitleObservation(
            "titles", {"titles.count": math.log(person.written)}, note=f"{person.written}{by_machine}"
        )
    else:
        yield TitleObservation("titles", {"titles.none": 1}, note="the authority has no title records")
    if features.language and person.languages and features.language not in person.languages:
        yield TitleObservation(
            "language", {"language.other": 1}, features.language, ", ".join(sorted(person.languages))
        )
    if features.year is not None:
        yield from _years(features.year, person)


def _dates(name: Name, person: TitleProfile) -> Iterator[TitleObservation]:
    if not name.dates:
        return
    dates = parse_life_dates(name.dates)
    for event, ours, spans in (
        ("birth", dates.born, [each.dates.born for each in person.records]),
        ("death", dates.died, [each.dates.died for each in person.records]),
    ):
        if ours and (theirs := min(filter(None, spans), key=partial(gap, ours), default=None)):
            sharp = all(
                each.earliest is not None and each.latest is not None and each.latest - each.earliest < 3
                for each in (ours, theirs)
            )
            if sharp and not gap(ours, theirs):
                yield TitleObservation(
                    event, {f"{event}.same": 1}, span_text(ours), span_text(theirs), method="life dates"
                )
            elif sharp and not ours.approximate and not theirs.approximate:
                yield TitleObservation(event, {f"{event}.near": 1}, span_text(ours), span_text(theirs))


def _years(year: int, person: TitleProfile) -> Iterator[TitleObservation]:
    apart = min((abs(year - each) for each in person.years), default=None)
    if apart:
        known = f"{min(person.years)}-{max(person.years)}" if len(person.years) > 1 else str(min(person.years))
        yield TitleObservation("years", {"years.apart": math.log1p(apart)}, str(year), known)
    ends = [
        span.latest + more
        for each in person.records
        for span, more in ((each.dates.died, 10), (each.dates.born, 100))
        if span and span.latest is not None
    ]
    if ends and year > min(ends) and (apart is None or apart > 20):
        yield TitleObservation("years", {"posthumous": 1}, str(year), person.heading, "long after the person's time")


def _elements(
    features: TitleFeatures, mention: Mention, person: TitleProfile, rarity: Frequencies
) -> Iterator[TitleObservation]:
    """The elements shared with the person's titles. Each weighs by how much commoner it is there than in all titles."""
    shared: dict[str, list[tuple[float, str]]] = defaultdict(list)
    own, titles = own_name(mention.name), person.written + 1
    for element in features.elements:
        if (count := person.elements.get(element, 0) or element in person.listed) and element != own:
            shared[element[0]].append((math.log1p(count / titles / rarity.share(element, count + 1)), element[1:]))
    for letter, found in shared.items():
        kind = KINDS[letter]
        found.sort(reverse=True)
        amounts = {f"{kind.weights}.best": found[0][0], f"{kind.weights}.all": math.log1p(sum(e[0] for e in found))}
        if kind is ElementKind.COAUTHOR:
            amounts["coauthor.further"] = min(len(found) - 1, _MOST_FURTHER)
        values = "; ".join(value for _, value in found[:_SHOWN]) + ("; …" if len(found) > _SHOWN else "")
        method = "co-authors" if kind is ElementKind.COAUTHOR else "other elements"
        yield TitleObservation(kind.wording, amounts, values, values, method=method)
    for kind in ElementKind.CLASS, ElementKind.WORD:
        has = kind.letter in person.kinds and any(element[0] == kind.letter for element in features.elements)
        if has and kind.letter not in shared:
            yield TitleObservation(kind.wording, {f"{kind.weights}.none": 1}, note="nothing in common")
