"""Split names into the words that are indexed and searched for."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from ...ontology.names import fold, forms_of
from ...ontology.names.latin import latin_keys
from ...ontology.names.spelling import sound, spelt_out
from ...ontology.names.syllables import spoken_forms
from ...ontology.records import Name

LONGEST_WORD = 30

# Accents, and the vowel points and stretching of Hebrew and Arabic. The marks of other scripts are part of the letter.
_ACCENTS = re.compile(
    r"[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u0610-\u061a\u0640\u064b-\u065f\u0670\u1dc0-\u1dff\ufe20-\ufe2f]"
)
_UNSEEN = re.compile(r"[\x98\x9c\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ud800-\udfff\ufeff]")
# Han and Hangul are written without spaces, and each character says enough to count as a word.
_SYLLABLES = r"\u3400-\u9fff\uac00-\ud7a3\uf900-\ufaff\U00020000-\U0003134f"
_PARTS = re.compile(rf"([{_SYLLABLES}])|([^{_SYLLABLES}]+)")
_RUNS = re.compile(rf"[{_SYLLABLES}]{{2,}}")
_DOTS = str.maketrans("\u30fb\u00b7\u05be\u30a0", "    ")


def words(text: str) -> list[str]:
    """The words of a text, without case or accents, and romanised except for Han and Hangul."""
    if text.isascii():
        return [word[:LONGEST_WORD] for word in fold(text).split()]
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", _UNSEEN.sub("", text).translate(_DOTS).replace("´", "'")))
    parts = _PARTS.findall(unicodedata.normalize("NFC", bare).casefold())
    return [word[:LONGEST_WORD] for syllable, rest in parts for word in (syllable or fold(rest)).split()]


def other_spellings(text: str) -> set[str]:
    """What else a reader may type for the words of a name: `mueller` for Müller, `mao zedong` for 毛澤東."""
    if text.isascii():
        return set()
    text = _UNSEEN.sub("", text)
    found = {*fold(text).split(), *spelt_out(text).split()}
    for run in _RUNS.findall(text):
        found.update((fold(run[0]), fold(run[1:])))
    # Kana and Thai are often typed without the space that the heading has.
    if not any(letter.isascii() and letter.isalpha() for letter in text):
        found.add("".join(word for word in words(text) if word.isascii() and word.isalpha()))
    return {word[:LONGEST_WORD] for word in found if word}


def whole(found: Iterable[str]) -> str:
    """One term for a whole name, in whatever order its words stand."""
    return "+".join(sorted(found))


@lru_cache(maxsize=1 << 16)
def sound_of(word: str) -> str:
    """The phonetic key of a word. A Han character has the same key as its simplified form."""
    if not word.isascii():
        return "".join(fold(word).split()) or word
    return word if word.isdigit() else sound(word)


def translations(name: Name) -> set[str]:
    """Terms for a whole name that it shares with its other romanisations, or an early name with its Latin form."""
    if len(name.surname) > 6 and name.forenames.isalpha() and not name.forenames.endswith(("us", "is")):
        return set()
    found: set[str] = set()
    for form in forms_of(name):
        found |= spoken_forms(form)
        if form.byname and len(form.surname) > 1:
            found.update(latin_keys(form))
    return {"=" + each.replace(" ", "+") for each in found}


def number_term(text: str) -> str:
    return "".join(_UNSEEN.sub("", text).split()).casefold()[:500]
