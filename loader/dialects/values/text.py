"""From a subfield's raw value to the text of a fact."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from typing import TypeVar

from .escapes import unescaped

_T = TypeVar("_T", bound=Hashable)

# Non-sorting marks, direction marks and the like vanish; other controls part words.
_INVISIBLE = re.compile("[\x88\x89\x98\x9c\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_NON_SORTING = re.compile(r"<<([^<>]*)>>|¬([^¬]*)¬")
_SEPARATORS = " ,;:/=،؛，、．"
_WORD_BREAK = re.compile(r"[\s.\-(\[]")
_ABBREVIATIONS = frozenset(
    {"aufl", "ausg", "bros", "cent", "ch", "chas", "chr", "co", "corp", "dept", "dr", "ed", "éd", "esq", "etc", "fr"}
    | {"geo", "hrsg", "inc", "jh", "joh", "jr", "jun", "ltd", "mme", "mr", "mrs", "ph", "prof", "pseud", "rev", "sen"}
    | {"sr", "st", "stol", "th", "thos", "wm"}
)
_YEAR = re.compile(r"(?<![0-9])(?:1[0-9]|20)[0-9]{2}(?![0-9])")
_NOT_DIGIT = re.compile("[^0-9]")


def clean(text: str, keep_escapes: bool = False) -> str:
    """Composed, single-spaced, and without escapes, markup or non-sorting marks, whose words are kept."""
    marked = "<" in text
    if (marked or "&" in text or "{" in text or "\\" in text) and not keep_escapes:
        text = unescaped(text)
    if not text.isprintable():
        text = " ".join(_CONTROL.sub(" ", _INVISIBLE.sub("", text)).split())
    if marked or "¬" in text:
        text = _NON_SORTING.sub(lambda found: found[1] or found[2] or "", text)
    if "  " in text:
        text = " ".join(text.split())
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", text.strip())


def trim(text: str) -> str:
    """Clean text without the cataloguing punctuation at its ends. The stop of an initial or abbreviation stays."""
    text = clean(text).strip(_SEPARATORS)
    if text[-1:] not in ".-" or not text:
        return text
    if text.endswith((". -", "--")):
        text = text.rstrip("-" + _SEPARATORS)
        if not text.endswith("."):
            return text
    if text[-1] == "-" or text.endswith("..") or _is_abbreviation(_WORD_BREAK.split(text[-12:-1])[-1]):
        return text
    return text[:-1].rstrip(_SEPARATORS)


def _is_abbreviation(word: str) -> bool:
    if not word.isascii():
        word = "".join(letter for letter in word if not unicodedata.combining(letter))
        if len(word) == 2 and word.isupper():  # a romanised initial with a ligature: I︠U︡.
            return True
    if len(word) == 1:
        return word.isalpha() and unicodedata.east_asian_width(word) != "W"
    return word.lower() in _ABBREVIATIONS


def unbracket(text: str) -> str:
    """Trimmed text without one pair of brackets around all of it, or half a pair that another subfield closes."""
    text = trim(text)
    if text[:1] not in "([<" and text[-1:] not in ")]>":
        return text
    for opening, closing in ("()", "[]", "<>"):
        if text[:1] == opening:
            closed = text.find(closing)
            if closed < 0 or closed == len(text) - 1:
                return trim(text[1:].removesuffix(closing))
        elif text[-1:] == closing and opening not in text:
            return trim(text[:-1])
    return text


def distinct(values: Iterable[_T]) -> tuple[_T, ...]:
    """In order, without repeats or empty values."""
    kept = tuple(filter(None, values))
    return kept if len(kept) < 2 else tuple(dict.fromkeys(kept))


# Subjects, series and occupations recur throughout a file.
_term = lru_cache(maxsize=1 << 14)(trim)


def terms(values: list[str]) -> tuple[str, ...]:
    return distinct(map(_term, values)) if values else ()


def joined(values: Sequence[str], separator: str = " ") -> str:
    return separator.join(filter(None, map(trim, values))) if values else ""


def year_in(text: str) -> int | None:
    found = _YEAR.search(text)
    return int(found[0]) if found else None


def timestamp(text: str) -> str:
    """Fourteen digits from a date and as much of a time as is given, or nothing for a placeholder."""
    if not text:
        return ""
    digits = text.partition(".")[0]
    if not (digits.isascii() and digits.isdigit()):
        digits = _NOT_DIGIT.sub("", digits)
    real = len(digits) >= 8 and "1900" < digits[:4] < "2200" and "01" <= digits[4:6] <= "12" and digits[6:8] <= "31"
    return digits[:14].ljust(14, "0") if real else ""
