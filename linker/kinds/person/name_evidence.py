"""The evidence of two records' names."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ....ontology.dates import gap
from ....ontology.names import Agreement, Forenames, Form, Surnames, compare_forms
from ....ontology.names.additions import RANKS, WIFE
from ....ontology.names.agreement import UNLIKE, generations_apart, identities_apart
from ....ontology.names.forms import run_together
from ....ontology.names.resemblance import resemblance
from ....ontology.names.words import kindred
from ...core.profile import Rarity
from .commonplace import listed
from .life_dates import is_modern, same_years
from .person import Names
from .traits import forename_term, surname_term
from .weights import Observation, about

# The shipped priors: what a store of this many records would hold of a common name and of any other.
PRIOR_RECORDS = 4096
PRIOR_SURNAMES = {True: 10.0, False: 0.5}
PRIOR_FORENAMES = {True: 40.0, False: 3.0}
MOST_VARIANT_PAIRS = 30
VARIANT_COST = 0.12
MANY_VARIANTS = 3  # so many in common corroborate an ancient or medieval name
GOOD_ENOUGH = 0.87  # no variant can do better than this closeness


class NameMatch(NamedTuple):
    """The two names that agree best."""

    agreement: Agreement
    left: Form | None = None
    right: Form | None = None
    variants: int = 0  # how many of the two are variants
    headings: Agreement = UNLIKE

    @property
    def rank(self) -> tuple[float, int]:
        return (
            self.agreement.closeness - VARIANT_COST * self.variants if self.agreement.compatible else -1,
            self.agreement.whole,
        )


def match_names(a: Names, b: Names) -> NameMatch:
    if not a.headings or not b.headings:
        return NameMatch(UNLIKE)
    left, right = a.headings[0], b.headings[0]
    if left.identity != right.identity:
        return _match_identities(a, b)
    best = _match_forms(a, b)
    if best.agreement.closeness < 0.7 and not best.agreement.conflict:
        years = same_years(a.authority.dates, b.authority.dates)
        if years and (loose := resemblance(left, right, whole_life=years == 2)).closeness > best.agreement.closeness:
            return NameMatch(loose, left, right, 0, loose)
    return best


def _match_identities(a: Names, b: Names) -> NameMatch:
    """One heading says `Spirit`, `Pseudo` or `Mrs.`. No variant undoes that, unless the other is the wife too."""
    best = match_names(a.unmarked(), b.unmarked())
    conflict = identities_apart(a.headings[0], b.headings[0])
    if {a.headings[0].identity, b.headings[0].identity} == {WIFE, ""}:
        other = b if a.headings[0].identity else a
        herself = other.authority.gender == "female" or any(form.identity == WIFE for form in other.variants)
        if herself or same_years(a.authority.dates, b.authority.dates) == 2:
            return best
    if conflict and best.agreement.compatible:
        return best._replace(agreement=best.agreement._replace(conflict=conflict))
    return best


def _match_forms(a: Names, b: Names) -> NameMatch:
    headings = compare_forms(a.headings[0], b.headings[0])
    best = NameMatch(headings, a.headings[0], b.headings[0], 0, headings)
    if headings.closeness >= GOOD_ENOUGH:
        return best
    contradiction = headings.surnames is not Surnames.DIFFERENT and headings.forenames is Forenames.DIFFERENT
    other_byname = _bynames_differ(a, b)
    contradiction |= other_byname
    if headings.conflict and not a.headings[0].characters:
        return best
    for left, right, variants in _other_pairs(a, b):
        agreement = compare_forms(left, right)
        # "Smith, J." is a variant of every John and James.
        if not agreement.compatible or ((contradiction or variants == 2) and not agreement.whole):
            continue
        if variants == 2 and agreement.surnames is Surnames.TRANSLATED:
            continue
        if (variants == 2 or other_byname) and (_is_bare(left) or _is_bare(right)):
            continue
        match = NameMatch(agreement, left, right, variants, headings)
        if match.rank > best.rank:
            best = match
            if match.rank[0] >= GOOD_ENOUGH:
                break
    if best.variants and (apart := generations_apart(a.headings[0], b.headings[0])) and not a.headings[0].number:
        return best._replace(agreement=best.agreement._replace(conflict=apart))
    return best


def _bynames_differ(a: Names, b: Names) -> bool:
    left, right = a.headings[0], b.headings[0]
    return bool(left.byname and right.byname) and not compare_forms(left, right).compatible


def _is_bare(form: Form) -> bool:
    """A forename with no more than a calling, as in `Johannes Monachus`."""
    return sum(each.text not in RANKS for each in form.words) < 2


def headings_differ(a: Names, b: Names) -> bool:
    """They are in one script, and incompatible."""
    if not a.headings or not b.headings or a.headings[0].script != b.headings[0].script:
        return False
    return not compare_forms(a.headings[0], b.headings[0]).compatible


def heading_closeness(a: Names, b: Names) -> float:
    return compare_forms(a.headings[0], b.headings[0]).closeness if a.headings and b.headings else 0


def _other_pairs(a: Names, b: Names) -> Iterator[tuple[Form, Form, int]]:
    for left in a.headings:
        yield from ((left, right, 0) for right in b.headings if left is not a.headings[0] or right is not b.headings[0])
        yield from ((left, right, 1) for right in b.variants_like(left))
    for right in b.headings:
        yield from ((left, right, 1) for left in a.variants_like(right))
    if a.variants and b.variants and not _may_share_a_pseudonym(a, b):
        for key in sorted(a.by_consonants.keys() & b.by_consonants.keys())[:MOST_VARIANT_PAIRS]:
            yield from ((left, right, 2) for left in a.by_consonants[key][:4] for right in b.by_consonants[key][:4])


def _may_share_a_pseudonym(a: Names, b: Names) -> bool:
    """Two writers with nothing but a variant in common, or siblings. Only a whole life in common dispels that."""
    ours, theirs = a.authority.dates, b.authority.dates
    events = (ours.born, theirs.born), (ours.died, theirs.died)
    if all(one and other and not gap(one, other) for one, other in events):
        return False
    left, right = a.headings[0], b.headings[0]
    if not headings_differ(a, b):
        return False
    unlike = {word.skeleton for word in left.words}.isdisjoint(word.skeleton for word in right.words)
    return unlike or left.surname == right.surname


def observe_names(a: Names, b: Names, match: NameMatch, rarity: Rarity) -> list[Observation]:
    agreement = match.agreement
    assert match.left and match.right
    amounts = [
        (f"surname.{agreement.surnames.name.lower()}", 1.0),
        (f"forenames.{agreement.forenames.name.lower()}", 1),
    ]
    note = agreement.wording
    if agreement.whole > 1:
        amounts.append(("forenames.further_name", min(agreement.whole - 1, 2)))
    if further := agreement.initials - (not agreement.whole and agreement.initials > 0):
        amounts.append(("forenames.further_initial", min(further, 2)))
    if match.variants:
        amounts.append(("name.through_variant", match.variants))
        note += ", through a variant" if match.variants == 1 else ", through variants"
        if not match.headings.compatible and a.headings[0].script == b.headings[0].script:
            amounts.append(("name.headings_differ", 1))
    if bool(a.headings[0].generation) != bool(b.headings[0].generation):
        amounts.append(("name.one_generation", 1))
        note += "; only one says which generation"
    if not match.left.forenames and match.left.number and match.left.number == match.right.number:
        amounts.append(("name.same_numeral", 1))
        note += "; the same numeral"
    many = False
    if a.authority.variants and b.authority.variants and _both_early(a, b):
        # Each language has its own form of an early name, so these are more than spellings of the heading.
        common = a.sounds & b.sounds
        other_byname = _bynames_differ(a, b)
        if match.variants or other_byname:
            # All bearers of a forename share its translations.
            common = {(script, *words) for script, *words in common if len(words) > 1}
        if shared := len(common):
            amounts.append(("name.early_variants", math.log1p(min(shared, 10))))
            many = shared >= MANY_VARIANTS and not other_byname
    elif (shared := len(a.by_consonants.keys() & b.by_consonants.keys()) if a.authority.variants else 0) > 0:
        amounts.append(("name.shared_variants", math.log1p(min(shared, 10))))
    if shared:
        note += f"; {shared} variant{'s' * (shared > 1)} in common"
    left, right = match.left.name.undated, match.right.name.undated
    return [Observation("name", tuple(amounts), left, right, note, many), _rarity(a, b, agreement, rarity)]


def _both_early(a: Names, b: Names) -> bool:
    return (a.is_early or b.is_early) and not is_modern(a.authority.dates) and not is_modern(b.authority.dates)


def _rarity(a: Names, b: Names, agreement: Agreement, rarity: Rarity) -> Observation:
    """How many namesakes to expect: the other bearers of the surname, times the share that bear the forename."""
    sides = [(each.authority.source, each.headings[0]) for each in (a, b)]
    bearers = max(sum(map(rarity.holders, {surname_term(*side) for side in sides})) - 2, 0)
    common = all(run_together(form.surname).text in listed("surnames") for _, form in sides)
    common |= agreement.surnames is Surnames.ROMANISED  # China and Korea have few surnames
    if not agreement.whole and not all(form.number for _, form in sides):
        # A bare Johannes is anybody.
        common |= any(len(form.words) == 1 and form.surname[0].text in kindred("forenames") for _, form in sides)
    amounts = [("rarity.surname", -math.log(bearers + PRIOR_SURNAMES[common]))]
    note = f"{_others(bearers)} of this surname in the two files" + (", a common one" if common else "")
    if agreement.whole:
        records = sum(map(rarity.holders, {f"source:{source}" for source, _ in sides}))
        bearers = max(sum(map(rarity.holders, {forename_term(*side) for side in sides})) - 2, 0)
        common = any(form.words[0].text in listed("forenames") for _, form in sides)
        share = (bearers + PRIOR_FORENAMES[common]) / (records + PRIOR_RECORDS)
        amounts.append(("rarity.forename", -math.log(share * 100)))
        note += f"; about 1 in {about(1 / share)} has this forename"
    return Observation("rarity of the name", tuple(amounts), note=note)


def _others(count: int) -> str:
    return "no other record" if not count else "1 other record" if count == 1 else f"about {count} other records"
