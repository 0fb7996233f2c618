"""Everything that two records show by themselves."""

import math
from collections.abc import Collection
from typing import NamedTuple

from ....ontology.links import Evidence, Finding
from ....ontology.names import Forenames, Surnames
from ...core.profile import Comparison, Rarity
from .disciplines import observe_disciplines
from .identifiers import observe_identifiers
from .identities import other_identity
from .life_dates import date_conflict, observe_dates, observe_years
from .name_evidence import NameMatch, match_names, observe_names
from .person import Names, Person
from .redundancy import with_repetition
from .shared_values import observe_circumstances, observe_shared
from .traits import is_telling
from .weights import Observation, Weights

# The share of names that two files have in common. Beyond these bounds the prior moves no further.
LEAST_OVERLAP, USUAL_OVERLAP, MOST_OVERLAP = 0.06, 0.3, 0.7
# Less weight than this, in all that agrees beside the name, corroborates nothing.
LEAST_CORROBORATION = 0.3
# Scripts whose names no rule can read: a Japanese name's characters do not say how it sounds.
_UNREADABLE = ("Hani", "Kana", "Hang", "Zyyy")


class Observed(NamedTuple):
    """A comparison before it is weighed."""

    observations: list[Observation]
    conflict: str = ""
    finding: Finding = Finding.NONE  # if the rest of the evidence would have linked them
    identified: bool = False  # they assert the same identifier

    def weighed(self, weights: Weights) -> Comparison:
        lines = with_repetition(self.observations, weights)
        evidence = [
            Evidence(each.kind, weight, each.left, each.right, each.note)
            for each, weight in lines
            if weight or each.kind in ("prior", "name")
        ]
        support = sum([weight for each, weight in lines if each.corroborates and weight > 0])
        corroborated = support >= LEAST_CORROBORATION
        finding = self.finding
        if finding in (Finding.DATE_CONFLICT, Finding.IDENTIFIER_CONFLICT) and not self.identified:
            disputed = ("identifier",) if finding is Finding.IDENTIFIER_CONFLICT else ("birth", "death", "activity")
            rest = sum(line.weight for line in evidence if line.weight > 0 or line.kind not in (*disputed, "conflict"))
            if not corroborated or rest < 3:
                finding = Finding.NONE
        return Comparison(tuple(evidence), self.conflict, corroborated, finding)


def observe(
    a: Person, b: Person, shared: Collection[str], rarity: Rarity, *, identifiers: bool, always: bool = False
) -> Observed | None:
    """None if the names are incompatible and no identifier says otherwise, unless asked to compare `always`."""
    ours, theirs = a.authority, b.authority
    same, different = observe_identifiers(ours, theirs) if identifiers else (None, None)
    if ours.source == theirs.source and not (same or always or _may_be_duplicates(a, b, shared)):
        return None
    match = match_names(a, b)
    identity = other_identity(a, b)
    if not (match.agreement.compatible or match.agreement.conflict or same or identity or always):
        return None
    observations = [_prior(a, b, rarity)]
    conflict, finding = "", Finding.NONE
    if match.agreement.compatible:
        observations += observe_names(a, b, match, rarity)
    elif same and not match.agreement.conflict and _unreadable(a, b):
        note = "in scripts that cannot be compared"
        observations.append(
            Observation("name", (("name.unreadable", 1),), ours.heading.plain, theirs.heading.plain, note)
        )
    else:
        note = match.agreement.wording
        observations.append(
            Observation("name", (("name.incompatible", 1),), ours.heading.text, theirs.heading.text, note)
        )
        conflict = match.agreement.conflict or f"the names are incompatible: {note}"
        finding = Finding.IDENTIFIER_CONFLICT if same else Finding.NONE
    dates = list(observe_dates(ours.dates, theirs.dates))
    observations += dates
    observations += filter(None, (same, different))
    observations += observe_shared(a, b, shared, rarity)
    observations += observe_disciplines(a.record, b.record)
    observations += observe_years(a.record, b.record)
    observations += observe_circumstances(a, b)
    if identity:
        conflict, finding = identity, Finding.NONE
    elif not conflict:
        conflict, finding = _objection(a, b, match, dates)
        if different and not finding and not conflict:
            finding = Finding.IDENTIFIER_CONFLICT
    if conflict:
        observations.append(Observation("conflict", (("conflict.any", 1),), note=conflict))
    return Observed(observations, conflict, finding, bool(same))


def _may_be_duplicates(a: Person, b: Person, shared: Collection[str]) -> bool:
    """A library keeps namesakes apart on purpose, so it takes something telling to doubt it."""
    ours, theirs = a.authority.dates, b.authority.dates
    dated = (ours.born and theirs.born) or (ours.died and theirs.died)
    return bool(dated) or any(map(_is_telling, shared))


def _is_telling(neighbour: str) -> bool:
    kind, _, key = neighbour.partition(":")
    return is_telling(key) if kind == "title" else kind != "publisher"


def _objection(a: Person, b: Person, match: NameMatch, dates: list[Observation]) -> tuple[str, Finding]:
    for each in a.authority, b.authority:
        if each.undifferentiated:
            return f"{each.key} is undifferentiated: it stands for several persons", Finding.UNDIFFERENTIATED
    if conflict := date_conflict(a.authority.dates, b.authority.dates):
        return conflict, Finding.DATE_CONFLICT
    differing = any(each.amounts[0][0].endswith(("one_year", "few_years", "_the_day", "other_day")) for each in dates)
    return "", Finding.DATE_CONFLICT if differing else Finding.NONE


def _prior(a: Person, b: Person, rarity: Rarity) -> Observation:
    ours, theirs = a.authority.source, b.authority.source
    if ours == theirs:
        return Observation("prior", (("prior.base", 1), ("prior.same_file", 1)), note="two records of one file")
    overlap = rarity.overlap(ours, theirs)
    bounded = min(max(overlap, LEAST_OVERLAP), MOST_OVERLAP)
    note = f"the two files have about {min(overlap, 1):.0%} of their names in common"
    return Observation("prior", (("prior.base", 1), ("prior.overlap", math.log(bounded / USUAL_OVERLAP))), note=note)


def _unreadable(a: Names, b: Names) -> bool:
    ours, theirs = ({form.script for form in each.headings + each.variants} for each in (a, b))
    return ours.isdisjoint(theirs) and (ours.issubset(_UNREADABLE) or theirs.issubset(_UNREADABLE))


def conflict_between(a: Names, b: Names) -> str:
    """Why two records that were never compared cannot stand in one cluster. Unlike names alone are no reason."""
    for each in a.authority, b.authority:
        if each.undifferentiated:
            return f"{each.key} is undifferentiated"
    if conflict := date_conflict(a.authority.dates, b.authority.dates) or other_identity(a, b):
        return conflict
    agreement = match_names(a, b).agreement
    contradiction = (
        agreement.surnames in (Surnames.SAME, Surnames.SPELLING) and agreement.forenames is Forenames.DIFFERENT
    )
    if contradiction and a.headings[0].script == b.headings[0].script:
        return agreement.conflict or "their forenames differ"
    return agreement.conflict
