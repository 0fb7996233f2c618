"""Names that another script gives only roughly: Western ones by their sound, and Japanese ones by their characters."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from .characters import character
from .forms import Form, run_together, word
from .spelling import fold, undoubled

TRANSCRIBING = ("Hani", "Kana", "Hang", "Cyrl")
MOST_KEYS = 24
_LONGEST = 40  # letters of a name


class _Consonant(NamedTuple):
    sounds: frozenset[str]
    weak: bool  # it may be silent, or left out of a transcription


def _table(text: str) -> dict[str, _Consonant]:
    entries = (entry.split(":") for entry in text.split())
    return {spelt: _Consonant(frozenset(sounds.rstrip("?")), sounds.endswith("?")) for spelt, sounds in entries}


# The sounds are P (b, p), F (f, v, w), T (d, t), S (all that hisses), K (g, k), H, L (l, r), M and N.
_WESTERN = _table(
    """tsch:S sch:S tch:S ch:SKH sh:S zh:S cz:S sz:S ts:S tz:S th:TS ph:F gh:KF? kh:KH ck:K dt:T dge:S b:P p:P f:F
    v:FP? w:FP? d:T t:T s:S z:S c:SK k:K q:K g:KS j:SH? h:H? l:L r:L? m:MN n:N"""
)
_EASTERN = _table(
    """ng:N ch:S sh:S zh:S ts:ST b:P p:PF f:FH w:F? v:F d:T t:T s:S z:S c:S x:SH j:SKT q:SK k:K g:K h:HF? l:L r:L m:M
    n:N"""
)
_WESTERN_LETTERS, _EASTERN_LETTERS = (re.compile("|".join(each)) for each in (_WESTERN, _EASTERN))
_APART = re.compile(r"[\s,·・•‧=＝゠.-]+")
_SKELETON = {"P": "b", "F": "b", "T": "dt", "S": "sk", "K": "k", "H": "", "L": "lr", "M": "m", "N": "nm"}
_VOICED = {"k": "g", "s": "z", "t": "d", "h": "bp", "f": "b"}
_LONG_VOWEL = re.compile(r"(?<=o)(?:[ou]|h(?![aeiou]))|(?<=u)u")
_KUNREI = {"shi": "si", "chi": "ti", "tsu": "tu", "fu": "hu", "ji": "zi", "sh": "sy", "ch": "ty", "j": "zy", "mb": "nb"}
_HEPBURN = re.compile("|".join(_KUNREI))

Consonants = tuple[_Consonant, ...]


@lru_cache(maxsize=1 << 12)
def _western(folded: str) -> Consonants:
    text = undoubled(folded[:_LONGEST]).replace("x", "ks")
    found = [_WESTERN[each] for each in _WESTERN_LETTERS.findall(text.replace("ng", "ngh"))]
    if found and text[0] == "r":
        found[0] = found[0]._replace(weak=False)
    if len(found) > 2 and text[-1] in "stdzl":  # as in Dumas and Flaubert
        found[-1] = found[-1]._replace(weak=True)
    return tuple(found)


def _eastern(written: str) -> Consonants:
    return tuple(_EASTERN[each] for each in _EASTERN_LETTERS.findall(undoubled(fold(written)[:_LONGEST])))


def _parts(form: Form) -> list[Consonants]:
    """The words of a transcribed name. Two or three Chinese characters or hangul alone are a native name."""
    if form.script == "Cyrl":
        return [_western(each.text) for each in form.surname + form.forenames]
    if form.script != "Kana" and len(form.characters) < 4:
        return []
    return [_eastern(each) for each in _APART.split(form.name.plain) if each][:5]


def _fit(ours: Consonants, theirs: Consonants) -> int:
    """How many consonants agree, less two for each slip; 0 unless there is at most one slip, in a long word."""
    if not ours or not theirs or abs(len(ours) - len(theirs)) > 3:
        return 0
    # Each cell holds the fewest slips so far, and then the most agreements as a negative number.
    row = [(0, 0)]
    for other in theirs:
        row.append((row[-1][0] + (not other.weak), 0))
    for one in ours:
        above, row = row, [(row[0][0] + (not one.weak), 0)]
        for place, other in enumerate(theirs):
            slips, agreed = above[place]
            paired = (slips + 1, agreed) if one.sounds.isdisjoint(other.sounds) else (slips, agreed - 1)
            without_ours = above[place + 1][0] + (not one.weak), above[place + 1][1]
            row.append(min(paired, without_ours, (row[-1][0] + (not other.weak), row[-1][1])))
    slips, agreed = row[-1]
    return -agreed - 2 * slips if not slips or (slips == 1 and agreed <= -3) else 0


def sounds_like(transcribed: Form, latin: Form) -> bool:
    """Whether a name in Chinese characters, katakana, hangul or Cyrillic has the consonants of one in Latin letters."""
    parts = _parts(transcribed)
    surnames = {latin.surname[-1].text, run_together(latin.surname).text, latin.whole_surname}
    forenames = [each for each in latin.forenames or latin.surname[:-1] if not each.short]
    # East Asian catalogues often mistake a Western forename for the surname, so there any part may be it.
    own = [len(transcribed.surname) - 1] if transcribed.script == "Cyrl" else range(len(parts))
    for place in own:
        if (fit := max(_fit(parts[place], _western(each)) for each in surnames)) < 2:
            continue
        others = parts[:place] + parts[place + 1 :]
        if not others or not forenames:
            if fit >= 3:
                return True
        elif max(_fit(other, _western(each.text)) for other in others for each in forenames) > 0:
            return True
    return False


def _beginnings(part: Consonants) -> set[str]:
    """The first two letters that the skeleton of the name's own spelling may have."""
    choices = ([*"".join(_SKELETON[each] for each in sorted(one.sounds)), ""] for one in part[:3])
    found = {undoubled("".join(each))[:2] for each in product(*choices)}
    return {each for each in found if len(each) == 2 or len(part) < 4}


def forename_keys(form: Form) -> list[str]:
    """For a transcribed name, how the skeleton of its forename may begin."""
    if form.script == "Cyrl" or len(parts := _parts(form)) < 2:
        return []
    return sorted(_beginnings(parts[len(form.surname) if form.forenames and len(form.surname) < len(parts) else 0]))


def _japanese(folded: str) -> str:
    return undoubled(_LONG_VOWEL.sub("", _HEPBURN.sub(lambda found: _KUNREI[found[0]], folded)))


@lru_cache(maxsize=1 << 12)
def _kanji(written: str) -> tuple[str, ...]:
    """Its readings in a name: without the ending of a verb or adjective, and voiced or clipped inside a word."""
    if "ぁ" <= written <= "ヺ":
        return ("ga", "ke") if written in "ヶケ" else (_japanese(fold(written)),)
    found = [_japanese(each) for each in character(written).japanese]
    found += [stem for each in found if len(stem := re.sub("(?:[kgsmbrt]?u|si|i|[ae]ru|ra?ka|ka)$", "", each)) > 1]
    found += [each[:-1] + "i" for each in found if each.endswith("u") and len(each) > 3]
    found += [voiced + each[1:] for each in found for voiced in _VOICED.get(each[:1], "")]
    return tuple(dict.fromkeys(filter(None, found)))


def _spells(characters: str, latin: str, allowed: int) -> bool:
    """Whether the characters spell the word, with at most so many of them read in a way that the table lacks."""
    if not characters or not latin:
        return not characters and not latin
    known = (each for each in _kanji(characters[0]) if latin.startswith(each))
    if any(_spells(characters[1:], latin[len(each) :], allowed) for each in known):
        return True
    return allowed > 0 and any(_spells(characters[1:], latin[cut:], allowed - 1) for cut in range(1, 8))


def _halves(form: Form) -> Iterator[tuple[str, str]]:
    characters = re.sub("(.)々", r"\1\1", form.characters)
    if form.script == "Hani" and 3 <= len(characters) <= 7:
        surname = len(_APART.split(form.name.plain)[0])
        for cut in (surname,) if surname < len(characters) else range(1, min(len(characters), 4)):
            yield characters[:cut], characters[cut:]


def reads_as(characters: Form, latin: Form) -> bool:
    """Whether the Japanese name can be read so. Names have readings of their own, so one character may not fit."""
    if len(latin.words) != 2 or any(each.short for each in latin.words):
        return False
    one, other = (_japanese(each.text) for each in latin.words)
    for (surname, given), (ours, theirs) in product(_halves(characters), ((one, other), (other, one))):
        if _spells(surname, ours, 0) and _spells(given, theirs, len(given) > 1 or len(surname) > 1):
            return True
        if len(surname) > 1 and len(given) > 1 and _spells(surname, ours, 1) and _spells(given, theirs, 0):
            return True
    return False


def japanese_keys(form: Form) -> set[str]:
    """The skeletons that the surname or the given name may have."""
    found: set[str] = set()
    for half in {half for halves in _halves(form) for half in halves}:
        skeletons = (dict.fromkeys(word(_hepburn(each)).skeleton for each in _kanji(letter)) for letter in half)
        found.update(undoubled("".join(each))[:4] for each in islice(product(*skeletons), MOST_KEYS))
    return found - {""}


def _hepburn(kunrei: str) -> str:
    return re.sub("t[iy]", "chi", re.sub("z[iy]", "ji", kunrei)).replace("tu", "tsu").replace("hu", "fu")
