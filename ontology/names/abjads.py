"""Arabic and Hebrew script leave out most vowels, so a word stands for a family of romanisations."""

import re
import unicodedata
from functools import lru_cache

# For each letter: its usual romanisation, then a pattern for all that romanisers make of it.
_LETTERS = {
    "ا": ("a", ""), "ء": ("", ""), "ع": ("", ""), "ب": ("b", "b|p"), "پ": ("p", "p"), "ت": ("t", "th?|d"),
    "ث": ("th", "th?|s"), "ج": ("j", "d?j|g|c|dsch|dz"), "چ": ("ch", "t?s?ch|c"), "ح": ("h", "h|ch"),
    "خ": ("kh", "[kc]?h|k|x"), "د": ("d", "d|t"), "ذ": ("dh", "dh?|z|th"), "ر": ("r", "r"), "ز": ("z", "z|s"),
    "ژ": ("zh", "zh?|j"), "س": ("s", "s|c|z"), "ش": ("sh", "sc?h|s|t?ch|c"), "ص": ("s", "s|c"),
    "ض": ("d", "dh?|z"), "ط": ("t", "th?"), "ظ": ("z", "z|dh?"), "غ": ("gh", "gh?"), "ف": ("f", "f|ph|v|w"),
    "ڤ": ("v", "v|w"), "ق": ("q", "q|k|c|gh?"), "ك": ("k", "c?k|ch?|q|g"), "گ": ("g", "g"), "ل": ("l", "l"),
    "م": ("m", "m"), "ن": ("n", "n"), "ه": ("h", "h|"), "ة": ("h", "h|t|"), "و": ("w", "w|v|u|o"),
    "ي": ("y", "y|i|j|e|a"),
    "א": ("a", ""), "ב": ("b", "b|v|w"), "ג": ("g", "gh?|d?j"), "ד": ("d", "dh?"), "ה": ("h", "h|"),
    "ו": ("w", "w|v|u|o"), "ז": ("z", "zh?|s|j"), "ח": ("h", "[kc]?h"), "ט": ("t", "th?"), "י": ("y", "y|i|j|e|a"),
    "כ": ("k", "[kc]h?|h"), "ל": ("l", "l"), "מ": ("m", "m"), "נ": ("n", "n"), "ס": ("s", "s|c|z"), "ע": ("", ""),
    "פ": ("p", "ph?|f"), "צ": ("ts", "t?[sz]|t?s?ch|c"), "ק": ("k", "c?k|q|ch?"), "ר": ("r", "r"),
    "ש": ("sh", "sc?h|sz?|ch"), "ת": ("t", "th?|s"),
}  # fmt: skip
# Final forms, and the Persian and Urdu shapes of Arabic letters.
_SHAPES = str.maketrans("ךםןףץٱىیېےکڭہھە", "כמנפצاييييككههه")
ARTICLE = "ال"
_VOWELS = "[aeiouy]*"
_LONGEST = 20


def letters(word: str) -> str:
    """The bare letters, without vowel signs, hamza seats and final forms."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", word).translate(_SHAPES) if letter in _LETTERS)


def romanised(bare: str) -> str:
    return "".join(_LETTERS[letter][0] for letter in bare)


@lru_cache(maxsize=1 << 13)
def _readings(bare: str) -> re.Pattern[str]:
    sounds = [f"(?:{pattern})" for letter in bare if (pattern := _LETTERS[letter][1])]
    # A word opens with a vowel only where a letter carries it.
    opening = "" if _LETTERS[bare[0]][1] else _VOWELS
    return re.compile(opening + _VOWELS.join(sounds) + _VOWELS + "h?")


def may_read(bare: str, latin: str) -> bool:
    """Whether a folded word without doubled letters can be a romanisation of these letters."""
    if not bare or max(len(bare), len(latin)) > _LONGEST:
        return False
    return _readings(bare).fullmatch(latin.replace("x", "ks")) is not None
