"""How unlikely a decoded text is as names and titles, in nats. The right encoding gives the lowest cost.

Only characters beyond ASCII count: how common each is in the language that suits them best, and what stands beside it.
"""

import math
import unicodedata
from collections import Counter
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
    "יוהלרמבאתשנעדםקחפסכןגטצזךףץ",
    "اليمونربتدعةسهفحقكأجشطصىخإزثضذغئءظآؤپچژگک",
)
_UNKNOWN = 14.0
_FOREIGN = 7.5  # a letter of another language in the same script
_COMMON_SIGNS = frozenset("’‘“”„–—«»°©·…§€£¿¡ºª®℗№\xa0\u200d\u200c،؛؟\x98\x9c")
_INSIDE_WORDS = frozenset("’·–—\xa0\u200d\u200c\x98\x9c")
# The commonest ideographs or syllables of each East Asian set lie in one range of lead bytes, of about this size.
_COMMON_WIDE = {"cp932": (0x88, 0x98, 2965), "gbk": (0xB0, 0xD7, 3755), "cp949": (0xB0, 0xC8, 2350)}
_COMMON_WIDE["cp950"] = (0xA4, 0xC6, 5401)


def cost(text: str, codec: str) -> float:
    total = 0.0
    letters: Counter[str] = Counter()
    for word in text.split(" "):
        penalty, found = _word(word, codec)
        total += penalty
        letters.update(found)
    costs = [[times * cost for cost in _by_language(letter)] for letter, times in letters.items()]
    return total + min(map(sum, zip(*costs, strict=True)), default=0.0)


@lru_cache(maxsize=1 << 15)
def _word(word: str, codec: str) -> tuple[float, str]:
    """What the word's signs and its shape cost, and its letters beyond ASCII."""
    word = f"  {unicodedata.normalize('NFC', word)} "
    penalty, letters = 0.0, ""
    for at, letter in enumerate(word):
        if letter.isascii():
            continue
        before, after = word[at - 1], word[at + 1]
        beside_ascii = any(other.isascii() and other.isalpha() for other in (before, after))
        if letter == "\ufffd":
            penalty += 9 if codec == "utf-8" else 20
        elif letter in _COMMON_SIGNS:
            penalty += 4 + 7 * (before.isalpha() and after.isalpha() and letter not in _INSIDE_WORDS)
            penalty += 5 * (letter in "©®°§£€¿¡" and (before.isalpha() or after.isalpha()))
        elif "\u3000" <= letter <= "\ud7af" or "\uff00" <= letter <= "\uff5e":
            penalty += _wide(letter, codec) + 7 * beside_ascii
        else:
            letters += letter if letter == "İ" else letter.lower()
            latin = not "\u0370" <= letter < "\u1e00"
            penalty += 7 * (beside_ascii and not latin)
            # An accented letter is the exception in a Latin word, and so is a capital after its start.
            penalty += latin * (not before.isascii() and before.isalpha()) * (1.5 if word[at - 2].isascii() else 4)
            penalty += 2 * (latin and not before.isalpha() and not after.isalpha())
            if letter.isupper():
                penalty += 6 if before.islower() or (before.isupper() and after.islower()) else 0.7
            elif letter.islower():
                penalty += (
                    5 * (after.isascii() and after.isupper()) + 3 * word[at - 2 : at].isupper() * word[at - 2].isalpha()
                )
            penalty += 5 * (letter in "ςםןךףץة" and after.isalpha())
    return penalty, letters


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
    return (
        *(_in_alphabet(letter, alphabet, _FOREIGN if latin else 10 if other else _UNKNOWN) for alphabet in _LATIN),
        *(_in_alphabet(letter, alphabet, 10 if latin else _UNKNOWN) for alphabet in _OTHER),
    )


def _in_alphabet(letter: str, alphabet: str, otherwise: float) -> float:
    """Zipf's law stands in for measured frequencies."""
    if letter not in alphabet:
        return otherwise
    return math.log((alphabet.index(letter) + 3) * sum(1 / (rank + 3) for rank in range(max(8, len(alphabet)))))
