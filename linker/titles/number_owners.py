"""Find the person whom an ORCID or ISNI belongs to, or draft a record for an ORCID that belongs to none.

See sections 2.2, 2.3 and 5 of the paper.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...ontology.dates import parse_life_dates
from ...ontology.links import Evidence
from ...ontology.outside import Researcher
from ...ontology.records import Authority, Identifier, Mention, Name
from ...ontology.title_links import CandidateAuthority, Draft, FoundNumber
from ..kinds.person.life_dates import date_conflict
from .affiliations import shared_affiliation
from .elements import own_elements
from .features import TitleFeatures, numbers
from .names import AGREEING, MOST_FORMS, best_agreement, index_keys, is_commonplace, name_key
from .persons import Members, records_of, too_young
from .stored_numbers import NumberedField, NumberOwnership
from .weights import fixed_line, probability
from .works import title_key

FEWEST_TITLES = 5  # a draft needs this many titles, unless the ORCID record claims one
MOST_DRAFT_TITLES = 20
_WHOLE_NAME = 0.8  # a closeness that initials alone do not reach


class CaseField(NamedTuple):
    """A name field that gives the number, or whose title is `claimed` in the ORCID record."""

    title: str
    position: int
    features: TitleFeatures
    claimed: bool
    linked: str  # the authority that the library or a cataloguer has linked

    @property
    def mention(self) -> Mention:
        return self.features.mentions[self.position]


@dataclass(frozen=True)
class NumberCase:
    """All that is known about one ORCID or ISNI, from which its owner is found."""

    key: str
    researcher: Researcher | None
    fields: Sequence[CaseField]
    holders: Sequence[str]  # the authorities whose records give the number
    namesakes: Sequence[str]  # the authorities that are indexed under any of the names
    colleagues: Sequence[Researcher]  # the other ORCID records that are indexed under them
    persons: Mapping[str, Members]
    authorities: Mapping[str, object]
    crowded: bool = False  # not all namesakes are listed

    @property
    def names(self) -> list[Name]:
        """The names in the ORCID record, then those in the fields, the commonest first."""
        written = Counter(Name(field.mention.name.surname, field.mention.name.forenames) for field in self.fields)
        ranked = sorted(written, key=lambda name: (-written[name], -len(name.plain), name.plain))
        return list(dict.fromkeys((*(self.researcher.names if self.researcher else ()), *ranked)))[:20]

    @property
    def affiliations(self) -> list[str]:
        given = (each for field in self.fields for each in field.mention.affiliations)
        return list(dict.fromkeys((*(self.researcher.affiliations if self.researcher else ()), *given)))


def dependency_keys(case: NumberCase) -> set[str]:
    """The match keys on which the result depends. It is worked out again when one of them is marked as changed."""
    indexed = index_keys(case.researcher.names) if case.researcher else set[str]()
    return {case.key, *indexed, *(field.features.names[field.position] for field in case.fields)} - {""}


def find_owner(case: NumberCase, time: str) -> NumberOwnership:
    """The persons whose records give the number or, for an ORCID that none gives, those whom the evidence points to."""
    scheme, _, value = case.key.partition(":")
    inferred = dict(_inferred_owners(case)) if scheme == "orcid" else {}
    owners = sorted({case.persons[key] for key in case.holders or inferred})
    found = tuple(
        FoundNumber(key, Identifier(scheme, value, True), line.kind, probability(line.weight), time, (line,))
        for key, line in sorted(inferred.items())
        if owners == [case.persons[key]] and key not in case.holders
    )
    records = [records_of(members, case.authorities) for members in owners]
    numbered_fields = tuple(
        NumberedField(
            field.title, field.position, field.features.names[field.position], field.claimed, _objection(field, records)
        )
        for field in case.fields
    )
    return NumberOwnership(
        case.key,
        tuple(tuple(CandidateAuthority(each.key, each.heading.text) for each in person) for person in records),
        found,
        not case.holders,
        numbered_fields if owners else (),
        tuple(sorted(dependency_keys(case))),
        _draft(case) if scheme == "orcid" and not owners else None,
    )


def _objection(field: CaseField, owners: list[list[Authority]]) -> str:
    """Why the field cannot be linked to the number's owner. Empty if it can."""
    if len(owners) != 1:
        return "the number belongs to several authorities"
    (records,) = owners
    if any(each.undifferentiated for each in records):
        return "the authority is shared by several persons"
    if not any(_agrees(field.mention, each, AGREEING) for each in records):
        return "the names differ"
    dates = parse_life_dates(field.mention.name.dates)
    conflict = next(filter(None, (date_conflict(dates, each.dates) for each in records)), "")
    return conflict or too_young(records, field.features.year, subject=field.mention.entry == "subject")


def _agrees(mention: Mention, authority: Authority, closeness: float) -> bool:
    return best_agreement(mention, authority.names[:MOST_FORMS])[0].closeness >= closeness


def _inferred_owners(case: NumberCase) -> Iterator[tuple[str, Evidence]]:
    """The authorities that the ORCID seems to belong to, each with the best evidence for that."""
    by_work: dict[str, Evidence] = {}
    by_affiliation: dict[str, Evidence] = {}
    names, affiliations = case.names, case.affiliations
    works = {f"t{title_key(work.title.text)}" for work in (case.researcher.works if case.researcher else ())}
    works.update(element for field in case.fields for element in field.features.elements if element[0] == "t")
    linked: dict[str, list[CaseField]] = {}
    for field in case.fields:
        linked.setdefault(field.linked, []).append(field)
    for authority in records_of(tuple(case.namesakes), case.authorities):
        others = {key for each in records_of(case.persons[authority.key], case.authorities) for key in _orcids(each)}
        if authority.undifferentiated or (others and case.key not in others):
            continue
        fields = [field for field in linked.get(authority.key, ()) if _agrees(field.mention, authority, AGREEING)]
        if field := min(fields, key=lambda each: each.claimed, default=None):
            kind = "claimed work" if field.claimed else "linked field"
            by_work[authority.key] = fixed_line(kind, field.features.title.text, authority.heading.text, field.title)
        elif not (authority.titles or authority.affiliations):
            continue
        elif name := next((name for name in names if _agrees(Mention(name), authority, _WHOLE_NAME)), None):
            if shared := works & own_elements(authority):
                by_work[authority.key] = fixed_line("listed work", min(shared)[1:], authority.heading.text)
            elif (pair := shared_affiliation(affiliations, authority.affiliations)) and _is_only_match(
                case, name, authority
            ):
                by_affiliation[authority.key] = fixed_line("name and affiliation", *pair)
    yield from (by_work or by_affiliation).items()


def _orcids(authority: Authority) -> set[str]:
    return {key for key in numbers(authority.identifiers) if key.startswith("orcid:")}


def _is_only_match(case: NumberCase, name: Name, authority: Authority) -> bool:
    """Whether name and affiliation single out one person.

    They do not for a common name, which a large institution has several times, nor if another ORCID record has both.
    """
    return not (case.crowded or is_commonplace(name)) and not any(
        shared_affiliation(other.affiliations, authority.affiliations)
        and any(_agrees(Mention(each), authority, _WHOLE_NAME) for each in other.names)
        for other in case.colleagues
    )


def _draft(case: NumberCase) -> Draft | None:
    fields = [field for field in case.fields if field.mention.entry != "subject"]
    titles = {field.title: field.features for field in fields}
    claimed = any(field.claimed for field in fields)
    if (len(titles) < FEWEST_TITLES and not claimed) or any(each.linked or each.mention.name.links for each in fields):
        return None
    heading, *variants = case.names
    whole = [Mention(name) for name in (heading, *variants) if name is heading or not name_key(name).endswith(".")]
    namesakes = records_of(tuple(case.namesakes), case.authorities)
    if case.crowded or any(_agrees(name, each, _WHOLE_NAME) for each in namesakes for name in whole):
        return None
    years = [features.year for features in titles.values() if features.year is not None]
    latest = sorted(titles.values(), key=lambda features: (-(features.year or 0), features.title.text))
    return Draft(
        case.key.partition(":")[2],
        heading,
        tuple(variants),
        tuple(case.affiliations[:20]),
        min(years, default=None),
        max(years, default=None),
        tuple(dict.fromkeys(features.title for features in latest))[:MOST_DRAFT_TITLES],
        tuple(sorted(titles)),
        claimed,
    )
