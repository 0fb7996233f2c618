"""How unlikely a decoded text is as names and titles, in nats. The right encoding gives the lowest cost.

Only characters beyond ASCII count: how common each is in the language that suits them best, and what stands beside it.
"""

import math
import re
import unicodedata
from functools import lru_cache

# Each language's letters beyond ASCII, the commonest first.
_LATIN = (
    "üäößé",
    "éèàçêôîâëûïùœü",
    "óíáéñúü",
    "ãçéáíóêõúâôà",
    "àèòùéìóíïç",
    "äåöéü",
    "øåæéö",
    "áðíóþéúöæý",
    "ëéïèöüĳ",
    "łóężąśńćź",
    "íáéěýčřšžůúňťďó",
    "áíčšéýžúľťôňóďäĺŕ",
    "čšćžđ",
    "éáöóőíüúű",
    "ăţşîâțș",
    "ıüşçğöâîİ",
    "šėūžąčįųę",
    "āēīšņūžļķčģ",
    "äõüöšž",
    # Romanised scripts, as libraries write them.
    "āīʻūōḥṣṭʼśṇṛḍẓṃṅñḳṿḷṁŏŭ",
    "\ufe20\ufe21ĭʹėëïʺēō",
    "àáăâêôơưđệếạảộốờớịìíúùóòấầậềểễồợủứữựọắặẫẩổởụừửýỹĩũãẽ",
)
_OTHER = (
    "оаеинтрсвлкмдпуяыгзбйьчхжшцюфщіэєїъёјљњћђґўџ",
    "αοιετνσςηρκπμλυάέίόγδωήύχθφώβξζψϊϋΐ",
    "יוהלרמבאתשנעדםקחפסכןגטצזךףץװײ־",
    "اليمونربتدعةسهفحقكأجشطصىخإزثضذغئءظآؤپچژگک",
)
_UNKNOWN = 14.0
_LOAN_WORD = 3.0
_BASE_LETTER = 2.0
_MARKED = re.compile(r"[A-Za-z][\u0300-\u036f\ufe20-\ufe23]")
_DIPHTHONGS = ("ão", "ãe", "äu", "äi", "ái")
_FOREIGN = 7.5  # a letter of another language in the same script
_COMMON_SIGNS = frozenset("’‘“”„–—«»°©·…§€£¿¡ºª®℗№\xa0\u200d\u200c،؛؟\x98\x9c")
_INSIDE_WORDS = frozenset("’·–—\u200d\u200c\x98\x9c")
# The commonest ideographs or syllables of each East Asian set lie in one range of lead bytes, of about this size.
_COMMON_WIDE = {"cp932": (0x88, 0x98, 2965), "gbk": (0xB0, 0xD7, 3755), "cp949": (0xB0, 0xC8, 2350)}
_COMMON_WIDE["cp950"] = (0xA4, 0xC6, 5401)


def cost(text: str, codec: str) -> float:
    """The text is taken to be in one language, but for a word here and there."""
    return min(map(sum, zip(*(_word(word, codec) for word in text.split(" ")), strict=True)))


@lru_cache(maxsize=1 << 13)
def _word(word: str, codec: str) -> tuple[float, ...]:
    """The word's cost in each language."""
    padded = f"  {unicodedata.normalize('NFC', word)} "
    # Where a diacritic is a byte of its own, the letter that it takes is one that other readings leave unexplained.
    shape = -_BASE_LETTER * len(_MARKED.findall(word))
    letters: list[tuple[float, ...]] = [(0.0,) * (len(_LATIN) + len(_OTHER))]
    for at, letter in enumerate(padded):
        if letter.isascii():
            continue
        earlier, before, after = padded[at - 2], padded[at - 1], padded[at + 1]
        if letter == "\ufffd":
            shape += 9 if codec == "utf-8" else 20
        elif letter in _COMMON_SIGNS:
            shape += _sign(before, letter, after)
        elif "\u3000" <= letter <= "\ud7af" or "\uff00" <= letter <= "\uff5e":
            shape += _wide(letter, codec) + 7 * (_is_plain(before) or _is_plain(after))
        elif "\u0300" <= letter < "\u0370":
            shape += 8 if before.isalpha() else _UNKNOWN
        else:
            shape += _setting(earlier, before, letter, after)
            letters.append(_by_language(letter if letter == "İ" else letter.lower()))
    costs = [shape + sum(column) for column in zip(*letters, strict=True)]
    as_loan = min(costs) + _LOAN_WORD
    return tuple(min(cost, as_loan) for cost in costs)


def _is_plain(letter: str) -> bool:
    return letter.isascii() and letter.isalpha()


def _sign(before: str, sign: str, after: str) -> float:
    if before.isalpha() and after.isalpha() and sign not in _INSIDE_WORDS:
        return 12
    if sign in "©°§£€℗" and (before.isalpha() or after.isalpha()):
        return 8
    return 2 if before.isdigit() or after.isdigit() else 4


def _setting(earlier: str, before: str, letter: str, after: str) -> float:
    """What it costs for the letter to stand where it does."""
    cost = 4.0 * (before.isdigit() or after.isdigit())
    if "\u0370" <= letter < "\u1e00":
        cost += 7 * (_is_plain(before) or _is_plain(after)) + 5 * (letter in "ςםןךףץة" and after.isalpha())
    elif not before.isalpha() and not after.isalpha():
        cost += 2 * (letter not in "àèé")
    elif before.isalpha() and not before.isascii():
        cost += 1.5 if earlier.isascii() else 4  # an accented letter is the exception in a Latin word
    cost += 4 * (letter == "æ" and not after.isalpha())  # the -ć of a Slavic surname, in another code page
    if letter.lower() in "àáâãäåèêìîòôù" and after.lower() in "aeiou" and (letter + after).lower() not in _DIPHTHONGS:
        cost += 2.5
    if letter.isupper():
        return cost + (6 if before.islower() or (before.isupper() and after.islower()) else 0.7)
    return cost + letter.islower() * (5 * after.isupper() + 3 * (earlier.isupper() and before.isupper()))


def _wide(letter: str, codec: str) -> float:
    if letter < "\u3100" or letter >= "\uff00":
        return 5 if codec in ("cp932", "utf-8") or not letter.isalpha() else 12
    first, last, size = _COMMON_WIDE.get(codec, (0, 0xFF, 5000))
    code = letter.encode(codec, "replace") if codec in _COMMON_WIDE else b"\0"
    common = first <= code[0] <= last and (codec not in ("gbk", "cp949") or code[-1] > 0xA0)
    return math.log(size) if common else _UNKNOWN


@lru_cache(maxsize=4096)
def _by_language(letter: str) -> tuple[float, ...]:
    latin, other = (any(letter in alphabet for alphabet in group) for group in (_LATIN, _OTHER))
    latin = latin or (letter.isalpha() and unicodedata.normalize("NFD", letter)[0].isascii())
    return (
        *(_in_alphabet(letter, alphabet, _FOREIGN if latin else 10 if other else _UNKNOWN) for alphabet in _LATIN),
        *(_in_alphabet(letter, alphabet, 10 if latin else _UNKNOWN) for alphabet in _OTHER),
    )


def _in_alphabet(letter: str, alphabet: str, otherwise: float) -> float:
    """Zipf's law stands in for measured frequencies."""
    if letter not in alphabet:
        return otherwise
    return math.log((alphabet.index(letter) + 3) * sum(1 / (rank + 3) for rank in range(max(8, len(alphabet)))))
