"""How two words of a name agree."""

import re
from enum import IntEnum
from functools import cache, lru_cache
from pathlib import Path

from rapidfuzz.distance import OSA

from .abjads import may_read
from .forms import Word
from .spelling import other_sounds, undoubled


class Likeness(IntEnum):
    NONE = 0
    INITIAL = 1
    SIMILAR = 2  # a small misspelling; of forenames also a translation or a familiar form
    TRANSLITERATED = 3
    SPELLING = 4
    SAME = 5


@cache
def kindred(which: str) -> dict[str, set[int]]:
    """The lines of `forenames.txt` or `bynames.txt` that have each word. A line is one name in several languages."""
    lines: dict[str, set[int]] = {}
    for number, line in enumerate(Path(__file__).with_name(f"{which}.txt").read_text("utf-8").splitlines()):
        for forename in line.split():
            lines.setdefault(forename, set()).add(number)
    return lines


def compare_words(a: Word, b: Word) -> Likeness:
    """Two whole words."""
    if a.abjad or b.abjad:
        return _compare_abjad(a, b) if a.abjad else _compare_abjad(b, a)
    if a.text == b.text or a.spelt == b.spelt:
        return Likeness.SAME
    if a.sound == b.sound:
        # Meier and Meyer are two families more often than Chekhov and Tschechow are.
        return Likeness.SPELLING if OSA.distance(a.spelt, b.spelt) == 1 else Likeness.TRANSLITERATED
    shorter = min(len(a.sound), len(b.sound))
    edits = OSA.distance(a.sound, b.sound, score_cutoff=3)
    if edits > 3 or shorter < 4:
        return Likeness.NONE
    if other_sounds(a.spelt) & other_sounds(b.spelt):
        return Likeness.SPELLING if OSA.distance(a.spelt, b.spelt) == 1 else Likeness.TRANSLITERATED
    if (edits == 1 and shorter >= 5) or (edits == 2 and shorter >= 9):
        return Likeness.SIMILAR
    if shorter >= 6 and OSA.distance(a.text, b.text, score_cutoff=1) == 1:
        return Likeness.SIMILAR
    # Romanisers disagree most about vowels: Husayn and Hossein.
    if edits <= 2 and shorter >= 5 and _consonants(a) == _consonants(b):
        return Likeness.SIMILAR
    return Likeness.NONE


def _consonants(word: Word) -> str:
    return "".join(letter for letter in word.sound if letter not in "aeiou")


@lru_cache(maxsize=1 << 14)
def _compare_abjad(a: Word, b: Word) -> Likeness:
    if a.abjad == b.abjad:
        return Likeness.SAME
    if abs(len(a.skeleton) - len(b.skeleton)) > 2:
        return Likeness.NONE
    if not b.abjad:
        # What looks like the article may be the start of Alfred.
        readings = {undoubled(b.spelt), b.spelt, undoubled(b.text), re.sub("^[aei]l(?=...)", "", b.text)}
        if not b.short and any(may_read(a.abjad, latin) for latin in readings):
            return Likeness.TRANSLITERATED
        return Likeness.SIMILAR if a.skeleton == b.skeleton and len(a.skeleton) >= 3 else Likeness.NONE
    if a.skeleton == b.skeleton and len(a.skeleton) >= 2 and OSA.distance(a.text, b.text) <= len(a.text) // 3:
        # One letter makes Hasan into Husayn, so short words are only similar.
        return Likeness.SPELLING if len(a.abjad) + len(b.abjad) > 9 else Likeness.SIMILAR
    shorter = min(len(a.abjad), len(b.abjad))
    return Likeness.SIMILAR if shorter >= 5 and OSA.distance(a.abjad, b.abjad) == 1 else Likeness.NONE


def compare_forenames(a: Word, b: Word) -> Likeness:
    if a.short or b.short:
        short, other = (a, b) if (not a.short, len(a.text)) <= (not b.short, len(b.text)) else (b, a)
        if len(short.text) > 3 and short.text == other.text:
            return Likeness.SAME
        stands_for = other.text.startswith(short.text) or other.sound.startswith(short.sound)
        return Likeness.INITIAL if stands_for else Likeness.NONE
    likeness = compare_words(a, b)
    if likeness > Likeness.SIMILAR:
        return likeness
    lines = kindred("forenames")
    if a.text in lines and not lines[a.text].isdisjoint(lines.get(b.text, ())):
        return Likeness.SIMILAR
    if _brother_and_sister(a.sound, b.sound) or _brother_and_sister(b.sound, a.sound):
        return Likeness.NONE
    if not likeness and len(stem := _stem(a.sound)) >= 4 and stem == _stem(b.sound):
        return Likeness.SIMILAR
    return likeness


def _stem(sounded: str) -> str:
    """Without the ending that Latin or a Romance language gives it."""
    return sounded.removesuffix("us").removesuffix("os").removesuffix("o")


def _brother_and_sister(his: str, hers: str) -> bool:
    """Daniel and Daniela, Mario and Maria, Andreas and Andrea."""
    return hers in (his + "a", his + "e") or (hers.endswith("a") and his in (hers[:-1] + "o", hers + "s"))
