"""Three ever looser spellings of a word: folded, as it sounds, and its consonants."""

import re
import unicodedata
from functools import lru_cache

from anyascii import anyascii

# Apostrophes, and the signs for hamza, ayn and the soft sign, stand inside a word.
_INSIDE = re.compile(r"['`\"]")
_BETWEEN = re.compile(r"[^a-z0-9]+")
_SCRIPTS = (
    ("Arab", re.compile(r"[\u0620-\u064a\u066e-\u06d3\ufb50-\ufdff\ufe70-\ufefc]")),
    ("Hebr", re.compile(r"[\u05d0-\u05f2\ufb1d-\ufb4f]")),
    ("Hani", re.compile(r"[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f]")),
    ("Hang", re.compile(r"[\uac00-\ud7a3]")),
    ("Kana", re.compile(r"[\u3041-\u30fa]")),
    ("Cyrl", re.compile(r"[\u0400-\u052f]")),
    ("Grek", re.compile(r"[\u0370-\u03ff\u1f00-\u1fff]")),
    ("Zyyy", re.compile(r"[\u0531-\u0587\u0700-\u1cff]")),
)
# Letters of scholarly romanisations that other schemes write quite differently from the bare letter.
_SCHOLARLY = str.maketrans(
    {"ǧ": "j", "ḫ": "kh", "ẖ": "kh", "ḵ": "kh", "ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa", "û": "u"}
)
_SOUNDS = {
    "schtsch": "sk", "mc": "mak", "tsch": "k", "dsch": "i", "tch": "k", "dzh": "i", "sch": "s", "sh": "s", "sz": "s",
    "ch": "k", "cz": "k", "kh": "k", "ck": "k", "zh": "z", "ts": "z", "tz": "z", "ph": "f", "th": "t", "dt": "t",
    "dh": "d", "gh": "g", "dj": "i", "dz": "i", "ou": "u", "oo": "u", "ee": "i",
    "c": "k", "q": "k", "x": "ks", "w": "v", "y": "i", "j": "i",
}  # fmt: skip
_SOUND = re.compile("|".join(_SOUNDS))
_SLAVIC_ENDING = re.compile(r"(?<=..[oe])ff?(?=a?$)")
_DOUBLED = re.compile(r"(.)(?=\1)")
_UMLAUT = re.compile(r"(?<=[aou])e")
# G and j, v and w, and h come and go between scripts, so they count as little as vowels do.
_CONSONANTS = str.maketrans("pfz", "bbs", "aeiouhvg")


class _Folding(dict[int, str]):
    """A table for `str.translate` that learns each character when it first meets it."""

    def __missing__(self, code: int) -> str:
        folded = self[code] = _BETWEEN.sub(" ", _INSIDE.sub("", anyascii(chr(code)).lower()))
        return folded


_FOLDING = _Folding()
_ASCII_FOLDING = bytes(ord(chr(code).lower()) if chr(code).isalnum() else ord(" ") for code in range(128)).ljust(256)


def fold(text: str) -> str:
    """Romanised, in lower case, without accents or punctuation: `Čajkovskij, Pëtr Ilʹič` is `cajkovskij petr ilic`."""
    if text.isascii():
        return b" ".join(text.encode().translate(_ASCII_FOLDING, b"'`\"").split()).decode()
    return " ".join(unicodedata.normalize("NFC", text).translate(_FOLDING).split())


def spelt_out(word: str) -> str:
    """Folded, but with umlauts and the like as two letters: `Müller` is `mueller`."""
    return fold(unicodedata.normalize("NFC", word).lower().translate(_SCHOLARLY))


def script_of(text: str) -> str:
    """The ISO 15924 code of the first script other than Latin that the text uses; `Zyyy` for the rarer ones."""
    if not text.isascii():
        for code, letters in _SCRIPTS:
            if letters.search(text):
                return code
    return "Latn"


def sound(folded: str) -> str:
    """What rival spellings of a folded word have in common: Chekhov, Tschechow and Čechov all give `kekov`."""
    text = _SOUND.sub(lambda match: _SOUNDS[match[0]], _SLAVIC_ENDING.sub("v", folded))
    return _UMLAUT.sub("", undoubled(text).replace("ie", "e"))


@lru_cache(maxsize=1 << 14)
def other_sounds(folded: str) -> frozenset[str]:
    """Readings that only some languages have: c for ts (Cvetaeva), ch for sh and a mute e (Pouchkine)."""
    readings = {folded.replace("ts", "c"), folded.replace("sh", "ch"), re.sub(r"(?<=...in)e$", "", folded)}
    readings.add(re.sub(r"^[iyj](?=e)", "", folded.replace("ts", "c")))
    return frozenset(map(sound, readings))


def skeleton(sounded: str) -> str:
    """The consonants that survive a passage through Arabic or Hebrew script."""
    return undoubled(sounded.translate(_CONSONANTS))


def undoubled(text: str) -> str:
    return _DOUBLED.sub("", text)
