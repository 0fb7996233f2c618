"""How two names agree."""

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

from ..records import Name
from .additions import WIFE, is_womans
from .characters import may_be_one
from .forms import Form, Word, forms_of, run_together
from .latin import agree_in_latin, is_early, one_forename
from .syllables import readings, shared_syllables
from .words import Likeness, compare_forenames, compare_words


class Grade(Enum):
    """A way to agree: what it takes from a closeness of 1, and how a reader is told."""

    def __init__(self, cost: float, wording: str) -> None:
        self.cost = cost
        self.wording = wording


class Surnames(Grade):
    SAME = 0.0, "same surname"
    SPELLING = 0.06, "surname spelt differently"
    TRANSLITERATED = 0.1, "surname transliterated"
    REORDERED = 0.12, "the same words in another order"
    TRANSLATED = 0.13, "the same name in another language"
    ROMANISED = 0.2, "the same syllables in another script or romanisation"
    PART = 0.25, "part of a compound surname"
    SIMILAR = 0.3, "similar surname"
    CONTAINED = 0.35, "one name is contained in the other"
    SOUND = 0.38, "the names sound alike"
    DIFFERENT = 1.0, "different surnames"


class Forenames(Grade):
    SAME = 0.0, "same forenames"
    SPELLING = 0.04, "forenames spelt differently"
    FULLER = 0.08, "a later forename is abbreviated"
    MORE = 0.15, "one has more forenames"
    INITIALS = 0.3, "initials agree"
    SIMILAR = 0.28, "similar forenames"
    LATER = 0.33, "one lacks the first forename"
    FEWER_INITIALS = 0.4, "the first initial agrees"
    NEITHER = 0.2, "a single name"
    ABSENT = 0.55, "one has no forename"
    DIFFERENT = 1.0, "different forenames"


class Agreement(NamedTuple):
    surnames: Surnames
    forenames: Forenames
    conflict: str = ""  # why the names are those of two persons, however alike
    whole: int = 0  # forenames that agree in full
    initials: int = 0  # and those that agree by their initial

    @property
    def compatible(self) -> bool:
        """The names can be one person's."""
        return (
            not self.conflict and self.surnames is not Surnames.DIFFERENT and self.forenames is not Forenames.DIFFERENT
        )

    @property
    def closeness(self) -> float:
        """From 0 for incompatible names to 1 for the same. It orders agreements; it is not a probability."""
        return 1 - self.surnames.cost - self.forenames.cost if self.compatible else 0.0

    @property
    def wording(self) -> str:
        if self.conflict:
            return self.conflict
        if self.surnames is Surnames.DIFFERENT:
            return self.surnames.wording
        if self.forenames is Forenames.SAME and self.surnames is Surnames.SAME:
            return "same name"
        if self.surnames is Surnames.ROMANISED:
            return self.surnames.wording
        if self.forenames is Forenames.SAME and self.surnames in _OF_WHOLE_NAMES:
            return self.surnames.wording
        return f"{self.surnames.wording}, {self.forenames.wording}"


_OF_WHOLE_NAMES = (Surnames.REORDERED, Surnames.CONTAINED, Surnames.TRANSLATED, Surnames.SOUND)
UNLIKE = Agreement(Surnames.DIFFERENT, Forenames.DIFFERENT)
_SURNAMES = {
    Likeness.SAME: Surnames.SAME,
    Likeness.SPELLING: Surnames.SPELLING,
    Likeness.TRANSLITERATED: Surnames.TRANSLITERATED,
    Likeness.SIMILAR: Surnames.SIMILAR,
}
Words = tuple[Word, ...]


def compare_names(a: Name, b: Name) -> Agreement:
    """The best agreement of two names, whichever comes first. Their dates are not looked at."""
    ours, theirs = forms_of(a), forms_of(b)
    found = [compare_forms(one, other) for one in ours for other in theirs]
    if found and a.fuller and not found[0].compatible and ours[0].forenames and theirs[0].forenames:
        return found[0]
    if found and b.fuller and not found[0].compatible and ours[0].forenames and theirs[0].forenames:
        return found[0]
    return max(found, key=lambda each: (each.closeness, each.whole, each.wording), default=UNLIKE)


def compare_forms(a: Form, b: Form) -> Agreement:
    if (len(a.words), a.words, a.surname) > (len(b.words), b.words, b.surname):
        a, b = b, a
    if not a.characters and not b.characters:
        agreement = _compare_words(a, b)
    elif a.characters and b.characters:
        agreement = _compare_characters(a, b)
    else:
        agreement = _compare_across_scripts(a, b)
    if (a.degree or b.degree) and (a.degree == b.degree or not agreement.whole or agreement.closeness < 0.8):
        return UNLIKE  # García López, M.A. is not García López, J.D.
    if agreement.compatible and (conflict := generations_apart(a, b) or identities_apart(a, b)):
        return agreement._replace(conflict=conflict)
    return agreement


def identities_apart(a: Form, b: Form) -> str:
    if a.identity == b.identity:
        return ""
    marked, other = (a, b) if a.identity > b.identity else (b, a)
    if marked.identity == WIFE and not other.identity and other.words and is_womans(other.words[0].text):
        return ""
    return f"only one of them is {marked.identity}"


def generations_apart(a: Form, b: Form) -> str:
    if a.number and b.number and a.number != b.number:
        return "the numeration differs"
    if a.generation and b.generation and a.generation != b.generation:
        return "one is the elder and one the younger"
    if (a.generation and b.number > 2 and b.forenames) or (b.generation and a.number > 2 and a.forenames):
        return "they are of different generations"
    return ""


def _compare_characters(a: Form, b: Form) -> Agreement:
    if a.characters == b.characters:
        return Agreement(Surnames.SAME, Forenames.SAME, whole=1)
    if {a.script, b.script} == {"Hani", "Hang"} and (syllables := shared_syllables(a, b)):
        return _by_syllables(syllables)
    if "".join(each.text for each in a.surname + a.forenames) != "".join(each.text for each in b.surname + b.forenames):
        return UNLIKE
    # Simplified and traditional characters read alike, but so do the names of different people.
    if a.script == b.script and not all(map(may_be_one, a.characters, b.characters)):
        return Agreement(Surnames.SAME, Forenames.DIFFERENT, "the names sound alike but their characters differ")
    return Agreement(Surnames.SPELLING, Forenames.SPELLING, whole=1)


def _compare_across_scripts(a: Form, b: Form) -> Agreement:
    characters, latin = (a, b) if a.characters else (b, a)
    written = _compare_words(a, b)
    if written.closeness == 1:
        return written
    if syllables := shared_syllables(latin, characters):
        return _by_syllables(syllables)
    # In so short a name, one letter makes another syllable, which is no misspelling.
    return UNLIKE if not written.initials and readings(latin) and readings(characters) else written


def _by_syllables(syllables: int) -> Agreement:
    """A given name of one syllable has far more bearers than one of two."""
    return Agreement(
        Surnames.ROMANISED, Forenames.SAME if syllables > 2 else Forenames.SPELLING, "", min(syllables - 1, 2)
    )


def _compare_words(a: Form, b: Form) -> Agreement:
    if (a.forenames and b.forenames) or not a.surname or not b.surname:
        return _compare_as_written(a, b)
    if a.byname and b.byname and not (a.byname[-1] in a.surname and b.byname[-1] in b.surname):
        # The byname does the work of a surname, so it is left out only for a name that has none.
        return UNLIKE
    best = _compare_as_written(a, b)
    if len(b.words) == 1:
        if a.number and a.number == b.number and (best.compatible or one_forename(a.surname[0], b.surname[0])):
            surnames = Surnames.SAME if best.surnames is Surnames.SAME else Surnames.TRANSLATED
            return Agreement(surnames, Forenames.NEITHER)
        if best.closeness < 0.6 and (is_early(a) or is_early(b)) and one_forename(a.surname[0], b.surname[0]):
            return Agreement(Surnames.TRANSLATED, Forenames.NEITHER)
    if best.closeness >= 0.87 or not (is_early(a) or is_early(b)):
        return best
    if agree_in_latin(a, b) or (len(a.words) == len(b.words) and agree_in_latin(b, a)):
        return Agreement(Surnames.TRANSLATED, Forenames.SAME, whole=1)
    return best


def _compare_as_written(a: Form, b: Form) -> Agreement:
    best = UNLIKE
    surnames = _compare_surnames(a, b)
    if surnames is not Surnames.DIFFERENT:
        best = _compare_forenames(surnames, a.forenames, b.forenames)
        if not a.forenames and not b.forenames and len(a.surname) > 1:
            best = Agreement(Surnames.CONTAINED if surnames is Surnames.PART else surnames, Forenames.SAME, whole=1)
        if best.closeness >= 0.6:
            return best
    loose = _compare_in_any_order(a, b)
    return loose if loose.closeness > best.closeness else best


def _compare_surnames(a: Form, b: Form) -> Surnames:
    if a.whole_surname == b.whole_surname:
        return Surnames.SAME
    ours, theirs = run_together(a.surname), run_together(b.surname)
    if len(a.surname) == len(b.surname):
        likeness = min(map(compare_words, a.surname, b.surname))
    else:
        likeness = compare_words(ours, theirs)
    if likeness is Likeness.SPELLING and a.script != b.script:
        return Surnames.TRANSLITERATED
    if likeness:
        return _SURNAMES[likeness]
    # A prefix may be written into the surname, or stand after the forenames: DeBizy and Bizy, de.
    for one, other in ((a, theirs), (b, ours)):
        prefix = one.whole_surname.removesuffix(other.text)
        if prefix != one.whole_surname and prefix in ("al", "el", "de", "di", "du", "le", "la", "van", "von", "vander"):
            return Surnames.SPELLING
    fewer, more = sorted((a.surname, b.surname), key=len)
    if len(fewer) < len(more) and min(_pair_off(fewer, more, compare_words)) > Likeness.SIMILAR:
        return Surnames.PART
    return Surnames.DIFFERENT


def _pair_off(fewer: Words, more: Words, compare: Callable[[Word, Word], Likeness]) -> list[Likeness]:
    """Give each word its best partner, whole words before initials. It stops at the first that finds none."""
    free = list(more)
    found: list[Likeness] = []
    for one in sorted(fewer, key=lambda each: each.short):
        likeness, place = max((compare(one, other), -place) for place, other in enumerate(free))
        found.append(likeness)
        if not likeness:
            break
        del free[-place]
    return found


def _compare_forenames(surnames: Surnames, a: Words, b: Words) -> Agreement:
    if not a or not b:
        return Agreement(surnames, Forenames.ABSENT if a or b else Forenames.NEITHER)
    fewer, more = (a, b) if len(a) <= len(b) else (b, a)
    if len(fewer) < len(more) and not any(each.short for each in a + b):
        # Ze-dong and Zedong, Hans-Peter and Hanspeter.
        likeness = compare_words(run_together(a), run_together(b))
        if likeness > Likeness.SIMILAR:
            return Agreement(surnames, Forenames.SAME if likeness is Likeness.SAME else Forenames.SPELLING, whole=1)
    found: list[Likeness] = []
    skipped_first = False
    for place, other in enumerate(more):
        if len(found) < len(fewer) and (likeness := compare_forenames(fewer[len(found)], other)):
            found.append(likeness)
        elif place == 0:
            skipped_first = True
    whole = sum(likeness > Likeness.INITIAL for likeness in found)
    if len(found) < len(fewer) or (skipped_first and not whole):
        return Agreement(surnames, Forenames.DIFFERENT)
    if skipped_first:
        grade = Forenames.LATER
    elif Likeness.SIMILAR in found:
        grade = Forenames.SIMILAR
    elif not whole:
        grade = Forenames.INITIALS if len(fewer) == len(more) else Forenames.FEWER_INITIALS
    elif len(fewer) < len(more):
        grade = Forenames.MORE
    elif any(one.short != other.short for one, other in zip(a, b, strict=True)):
        grade = Forenames.FULLER
    else:
        grade = Forenames.SAME if set(found) <= {Likeness.SAME, Likeness.INITIAL} else Forenames.SPELLING
    return Agreement(surnames, grade, "", whole, len(found) - whole)


def _compare_in_any_order(a: Form, b: Form) -> Agreement:
    """For direct order, and for long names that libraries enter under different words. `a` has no more words."""
    if len(a.words) < 2:
        return UNLIKE
    if bool(a.forenames) != bool(b.forenames):
        direct, inverted = (b, a) if a.forenames else (a, b)
        for words in (inverted.words, inverted.surname + inverted.forenames):
            if compare_words(run_together(direct.surname), run_together(words)) > Likeness.SIMILAR:
                return Agreement(Surnames.REORDERED, Forenames.SAME, "", 1)
    found = _pair_off(a.words, b.words, compare_forenames)
    sure = sum(likeness > Likeness.SIMILAR for likeness in found)
    if not min(found) or not sure:
        return UNLIKE
    initials = found.count(Likeness.INITIAL)
    if initials and not all(_surname_among(one, other) for one, other in ((a, b), (b, a))):
        return UNLIKE
    surnames = Surnames.REORDERED if len(a.words) == len(b.words) else Surnames.CONTAINED
    whole = len(found) - initials - 1
    if Likeness.SIMILAR in found:
        grade = Forenames.SIMILAR
    elif initials:
        grade = Forenames.FULLER if whole else Forenames.INITIALS
    else:
        grade = Forenames.SAME
    if not whole and (surnames is Surnames.CONTAINED or (a.forenames and b.forenames)):
        return UNLIKE
    if a.forenames and b.forenames and len(b.words) == 2:
        # Thomas, Martin is seldom Martin, Thomas.
        surnames = Surnames.CONTAINED if grade is Forenames.SAME else Surnames.DIFFERENT
    return Agreement(surnames, grade, "", whole, initials)


def _surname_among(one: Form, other: Form) -> bool:
    """An initial never stands for a surname."""
    return not one.forenames or any(compare_words(ours, theirs) for ours in one.surname for theirs in other.words)
