"""Likenesses of names that are too loose to mean anything unless the life dates agree."""

import re

from .agreement import UNLIKE, Agreement, Forenames, Surnames, generations_apart
from .forms import Form, Word, run_together
from .latin import one_forename
from .syllables import readings, shared_syllables
from .transcriptions import TRANSCRIBING, reads_as, sounds_like
from .words import Likeness, compare_words

_TURKISH = {"dsch": "j", "dj": "j", "ch": "j", "sh": "s", "th": "s", "dh": "z", "kh": "h", "gh": "g",
            "c": "j", "q": "k", "w": "v", "p": "b", "t": "d"}  # fmt: skip
_TURKISH_LETTERS = re.compile("|".join(_TURKISH))
_UNWRITTEN = re.compile(r"[aeiouy]|(.)(?=\1)|h$")


def resemblance(a: Form, b: Form, *, whole_life: bool) -> Agreement:
    """For two persons who share a year of birth or death, or with `whole_life` both."""
    if generations_apart(a, b):
        return UNLIKE
    # Libraries name a ruler's realm each in its own language, and a scholar after birthplace or see.
    renamed = (a.number and a.number == b.number) or (whole_life and a.byname and b.byname)
    if renamed and not a.forenames and not b.forenames and one_forename(a.surname[0], b.surname[0]):
        return Agreement(Surnames.TRANSLATED if a.number else Surnames.PART, Forenames.NEITHER)
    if a.script == b.script == "Latn" and (syllables := shared_syllables(a, b)) and (whole_life or syllables > 2):
        # Each of two romanisations may stand for several names, so this says less than characters would.
        return Agreement(Surnames.ROMANISED, Forenames.SPELLING, whole=1)
    if not whole_life:
        return UNLIKE
    latin, other = (a, b) if a.script == "Latn" else (b, a)
    transcribed = latin.script == "Latn" and other.script in TRANSCRIBING
    if transcribed and (reads_as(other, latin) or (not readings(latin) and sounds_like(other, latin))):
        return Agreement(Surnames.SOUND, Forenames.SAME, whole=1)
    if _is_monsieur(a, b) or _is_monsieur(b, a):
        return Agreement(Surnames.SAME, Forenames.ABSENT)
    if a.script == b.script == "Latn" and _turkish_and_arabic(a, b):
        return Agreement(Surnames.SOUND, Forenames.SAME, whole=1)
    return UNLIKE


def _is_monsieur(one: Form, other: Form) -> bool:
    """French title pages have `M. Sauverelle`, whatever his forename."""
    first, *surname = one.words
    if first.text != "m" or not surname or len(one.forenames) > 1 or not other.forenames:
        return False
    return compare_words(run_together(tuple(surname)), run_together(other.surname)) is Likeness.SAME


def _turkish_and_arabic(a: Form, b: Form) -> bool:
    """Turkish has other vowels, c for j, and p and t for a final b and d: Cevdet and Jawdat."""
    ours, theirs = ([_consonants(each) for each in form.words if not each.short] for form in (a, b))
    fewer, more = sorted((ours, theirs), key=len)
    # Chinese and Korean names differ in little but their vowels.
    if len(fewer) < 2 or readings(a) or readings(b):
        return False
    return fewer[0] == more[0] and fewer[-1] == more[-1] and set(fewer) <= set(more) and len("".join(fewer)) >= 6


def _consonants(word: Word) -> str:
    return _UNWRITTEN.sub("", _TURKISH_LETTERS.sub(lambda found: _TURKISH[found[0]], word.text))
