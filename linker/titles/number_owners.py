"""Whose an ORCID or ISNI is, and the draft for an ORCID that is nobody's (sections 2.2, 2.3 and 5 of the paper)."""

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
from .names import AGREEING, MOST_FORMS, best_agreement, filing_keys, is_commonplace, name_key
from .persons import Members, records_of, too_young
from .sketches import Sketch, numbers
from .stored_numbers import Finding, Holding
from .weights import fixed_line, probability
from .works import title_key

FEWEST_TITLES = 5  # for a draft, unless one is claimed
MOST_DRAFT_TITLES = 20
_WHOLE_NAME = 0.8  # initials are not enough


class NameField(NamedTuple):
    title: str
    position: int
    sketch: Sketch
    claimed: bool
    linked: str  # the authority that the library or a cataloguer has linked

    @property
    def mention(self) -> Mention:
        return self.sketch.mentions[self.position]


@dataclass(frozen=True)
class Case:
    key: str
    researcher: Researcher | None
    fields: Sequence[NameField]
    holders: Sequence[str]  # the authorities whose records give the number
    namesakes: Sequence[str]  # and those that are filed under any of the names
    colleagues: Sequence[Researcher]  # the other ORCID records that are filed there
    persons: Mapping[str, Members]
    authorities: Mapping[str, object]
    crowded: bool = False  # not all namesakes are listed

    @property
    def names(self) -> list[Name]:
        """Those of the ORCID record, then those of the fields, the commonest first."""
        written = Counter(Name(field.mention.name.surname, field.mention.name.forenames) for field in self.fields)
        ranked = sorted(written, key=lambda name: (-written[name], -len(name.plain), name.plain))
        return list(dict.fromkeys((*(self.researcher.names if self.researcher else ()), *ranked)))[:20]

    @property
    def affiliations(self) -> list[str]:
        given = (each for field in self.fields for each in field.mention.affiliations)
        return list(dict.fromkeys((*(self.researcher.affiliations if self.researcher else ()), *given)))


def watched(case: Case) -> set[str]:
    filed = filing_keys(case.researcher.names) if case.researcher else set[str]()
    return {case.key, *filed, *(field.sketch.names[field.position] for field in case.fields)} - {""}


def find_owner(case: Case, time: str) -> Finding:
    scheme, _, value = case.key.partition(":")
    grounds = dict(_grounds(case)) if scheme == "orcid" else {}
    owners = sorted({case.persons[key] for key in case.holders or grounds})
    found = tuple(
        FoundNumber(key, Identifier(scheme, value, True), line.kind, probability(line.weight), time, (line,))
        for key, line in sorted(grounds.items())
        if owners == [case.persons[key]] and key not in case.holders
    )
    records = [records_of(members, case.authorities) for members in owners]
    holdings = tuple(
        Holding(
            field.title, field.position, field.sketch.names[field.position], field.claimed, _against(field, records)
        )
        for field in case.fields
    )
    return Finding(
        case.key,
        tuple(tuple(CandidateAuthority(each.key, each.heading.text) for each in person) for person in records),
        found,
        not case.holders,
        holdings if owners else (),
        tuple(sorted(watched(case))),
        _draft(case) if scheme == "orcid" and not owners else None,
    )


def _against(field: NameField, owners: list[list[Authority]]) -> str:
    if len(owners) != 1:
        return "the number belongs to several authorities"
    (records,) = owners
    if any(each.undifferentiated for each in records):
        return "the authority is shared by several persons"
    if not any(_agrees(field.mention, each, AGREEING) for each in records):
        return "the names differ"
    dates = parse_life_dates(field.mention.name.dates)
    conflict = next(filter(None, (date_conflict(dates, each.dates) for each in records)), "")
    return conflict or too_young(records, field.sketch.year, subject=field.mention.entry == "subject")


def _agrees(mention: Mention, authority: Authority, closeness: float) -> bool:
    return best_agreement(mention, authority.names[:MOST_FORMS])[0].closeness >= closeness


def _grounds(case: Case) -> Iterator[tuple[str, Evidence]]:
    """The authorities that the ORCID seems to belong to, each with its best ground."""
    by_work: dict[str, Evidence] = {}
    by_affiliation: dict[str, Evidence] = {}
    names, affiliations = case.names, case.affiliations
    works = {f"t{title_key(work.title.text)}" for work in (case.researcher.works if case.researcher else ())}
    works.update(element for field in case.fields for element in field.sketch.elements if element[0] == "t")
    linked: dict[str, list[NameField]] = {}
    for field in case.fields:
        linked.setdefault(field.linked, []).append(field)
    for authority in records_of(tuple(case.namesakes), case.authorities):
        others = {key for each in records_of(case.persons[authority.key], case.authorities) for key in _orcids(each)}
        if authority.undifferentiated or (others and case.key not in others):
            continue
        fields = [field for field in linked.get(authority.key, ()) if _agrees(field.mention, authority, AGREEING)]
        if field := min(fields, key=lambda each: each.claimed, default=None):
            kind = "claimed work" if field.claimed else "linked field"
            by_work[authority.key] = fixed_line(kind, field.sketch.title.text, authority.heading.text, field.title)
        elif not (authority.titles or authority.affiliations):
            continue
        elif name := next((name for name in names if _agrees(Mention(name), authority, _WHOLE_NAME)), None):
            if shared := works & own_elements(authority):
                by_work[authority.key] = fixed_line("listed work", min(shared)[1:], authority.heading.text)
            elif (pair := shared_affiliation(affiliations, authority.affiliations)) and _alone(case, name, authority):
                by_affiliation[authority.key] = fixed_line("name and affiliation", *pair)
    yield from (by_work or by_affiliation).items()


def _orcids(authority: Authority) -> set[str]:
    return {key for key in numbers(authority.identifiers) if key.startswith("orcid:")}


def _alone(case: Case, name: Name, authority: Authority) -> bool:
    """A large institution has several people of a common name, and ORCID may show a second of any name."""
    return not (case.crowded or is_commonplace(name)) and not any(
        shared_affiliation(other.affiliations, authority.affiliations)
        and any(_agrees(Mention(each), authority, _WHOLE_NAME) for each in other.names)
        for other in case.colleagues
    )


def _draft(case: Case) -> Draft | None:
    fields = [field for field in case.fields if field.mention.entry != "subject"]
    titles = {field.title: field.sketch for field in fields}
    claimed = any(field.claimed for field in fields)
    if (len(titles) < FEWEST_TITLES and not claimed) or any(each.linked or each.mention.name.links for each in fields):
        return None
    heading, *variants = case.names
    whole = [Mention(name) for name in (heading, *variants) if name is heading or not name_key(name).endswith(".")]
    namesakes = records_of(tuple(case.namesakes), case.authorities)
    if case.crowded or any(_agrees(name, each, _WHOLE_NAME) for each in namesakes for name in whole):
        return None
    years = [sketch.year for sketch in titles.values() if sketch.year is not None]
    latest = sorted(titles.values(), key=lambda sketch: (-(sketch.year or 0), sketch.title.text))
    return Draft(
        case.key.partition(":")[2],
        heading,
        tuple(variants),
        tuple(case.affiliations[:20]),
        min(years, default=None),
        max(years, default=None),
        tuple(dict.fromkeys(sketch.title for sketch in latest))[:MOST_DRAFT_TITLES],
        tuple(sorted(titles)),
        claimed,
    )
