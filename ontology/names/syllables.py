"""Chinese and Korean names as syllables, whether they are written in characters, in hangul or in any romanisation.

A spelling may stand for several syllables, so each place in a name holds a set. All of one name is read by one system.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import islice, product
from typing import NamedTuple

from .characters import character
from .forms import Form
from .spelling import fold

Syllable = tuple[str, str]  # initial and final, in Pinyin, Jyutping or the revised romanisation of Korean
Place = frozenset[Syllable]
Spellings = dict[str, set[str]]

MOST_KEYS = 8  # of one reading


class Reading(NamedTuple):
    language: str
    places: tuple[Place, ...]  # the surname first


class _System(NamedTuple):
    language: str
    initials: Spellings
    finals: Spellings
    whole: Spellings  # syllables that are not spelt as their parts are
    unless: str = ""  # a pattern for what no name in this system has


# In these tables `a:b,c` says that a is spelt b or c, a lone `a` that it is spelt so, and `-` stands for nothing.
_PINYIN_INITIALS = "zh ch sh b p m f d t n l g k h j q x r z c s y w -"
_PINYIN_FINALS = """a ai an ang ao e ei en eng er i ia ian iang iao ie in ing iong iu o ong ou u:u,v ua uai uan uang ue
    ui un uo"""
_WADE_INITIALS = "b:p p:p' d:t t:t' g:k k:k' zh:ch ch:ch' j:ch q:ch' x:hs z:ts c:ts' r:j sh s m f n l h y w -"
_WADE_FINALS = """a ai an ang ao e:e,o ei en eng i:i,ih ia ian:ien iang iao ie:ieh in ing iong:iung iu o ong:ung ou u ua
    uai uan uang ue:ueh,o ui:ui,uei un uo:uo,o"""
_WADE_WHOLE = "zi:tzu ci:tz'u si:ssu,szu er:erh yi:i yan:yen ye:yeh you:yu"
# Taiwan drops the apostrophes of Wade-Giles, and mixes it with Tongyong and Gwoyeu Romatzyh.
_TAIWAN_INITIALS = "p t k ch q:ch,ts c:ts z:tz b d g j:j,ts zh:j,jh x:s,sh r"
_TAIWAN_FINALS = "i:ee ao:au e:er,eh ing:yng ian ie ong ou:ow u:oo un:uen iu:iou ue ui:uey ei:ey iao:iau"
_TAIWAN_WHOLE = "ci:tzu zi:tze,tse si:sze,sz feng:fong meng:mong weng:wong yang:young"
_JYUTPING_INITIALS = "ng gw kw b p m f d t n l g k h w z c s j -"
_CANTONESE_INITIALS = "b:p,b p m f d:t,d t n l g:k,g k ng:ng,- h gw:kw,gw,qu kw w z:ch,ts,j c:ch,ts s:s,sh j:y,- -"
_CANTONESE_FINALS = """aa:a,ah aai:ai ai aau:au au:au,ow aam:am am:am,um aan:an an:an,un aang:ang ang aap:ap ap:ap,up
    aat:at at:at,ut aak:ak ak:ak,uk e:e,eh ei:ei,ee,i,ay eng ek i:i,ee,ze,z iu im in ing ip it ik:ik,ick o:o,oh oi:oi,oy
    ou:o,ou on ong ot ok u:u,oo ui un:un,oon ung ut uk:uk,ook oeng:eung,eong oek:euk eoi:ui,eui eon:un eot:ut
    yu:u,ue,yu yun:uen,un yut:uet,ut"""
_HANGUL_INITIALS = "g kk n d tt r m b pp s ss - j jj ch k t p h"
_HANGUL_VOWELS = "a ae ya yae eo e yeo ye o wa wae oe yo u wo we wi yu eu ui i"
_HANGUL_CODAS = "- k k k n n n t l k m l l l p l m p p t t ng t t k t p t"
_KOREAN_INITIALS = _HANGUL_INITIALS + " g:k d:t r:l,rh b:p s:sh j:ch,jh ch:ch' k:k',kh t:t' p:p'"
_KOREAN_VOWELS = _HANGUL_VOWELS + " wo:weo ui:eui,i i:yi"
_CUSTOMARY_VOWELS = """a:ah ae:ai e:ae,eh eo:u,ou,uh,eou yeo:yu,you ye:ae o:oh oe:oi u:oo,ou,woo,wu wi:wee yu:yoo,you
    eu:u ui:ee i:ee,ie"""
_KOREAN_CODAS = "- k:k,g,ck n:n,nn t l:l,ll,r m p:p,b ng"
_COMPOUND_SURNAMES = frozenset(
    """ouyang sima situ szeto zhuge shangguan xiahou huangfu linghu duanmu namgung namkung namkoong hwangbo sunwoo seonu
    jegal""".split()  # noqa: SIM905
)
_MARKS = {"ŏ": "eo", "ǒ": "eo", "ŭ": "eu", "ǔ": "eu"} | dict.fromkeys("`’‘ʻʼʾʿʹ", "'")
_ONE_SYLLABLE = re.compile(r"[^aeiou]{0,3}[aeiou]{0,3}[^aeiou]{0,3}")
_PIECE = re.compile(r"[^\W\d_](?:[^\W\d_]|')*")
# For keys, the initials that some system confuses.
_ALIKE = {"b": "p", "d": "t", "g": "k", "gw": "k", "kw": "k", "x": "s", "sh": "s", "ng": "",
          "zh": "c", "ch": "c", "j": "c", "q": "c", "z": "c"}  # fmt: skip


def _entries(table: str) -> list[tuple[str, list[str]]]:
    entries = (entry.replace("-", "").partition(":") for entry in table.split())
    return [(sound, spelt.split(",") if colon else [sound]) for sound, colon, spelt in entries]


def _spellings(*tables: str) -> Spellings:
    found: Spellings = {}
    for sound, spellings in _entries(" ".join(tables)):
        for spelling in spellings:
            found.setdefault(spelling, set()).add(sound)
    return found


def _korean(vowels: str, whole: str = "", unless: str = "") -> _System:
    finals: Spellings = {}
    for (vowel, ours), (coda, theirs) in product(_entries(f"{_KOREAN_VOWELS} {vowels}"), _entries(_KOREAN_CODAS)):
        for one, other in product(ours, theirs):
            finals.setdefault(one + other, set()).add(vowel + coda)
    return _System("ko", _spellings(_KOREAN_INITIALS), finals, _spellings(whole), unless)


@cache
def _systems() -> tuple[_System, ...]:
    wade = _WADE_INITIALS, _WADE_FINALS, _WADE_WHOLE
    taiwan = _TAIWAN_INITIALS, _TAIWAN_FINALS, _TAIWAN_WHOLE
    initials, finals, whole = map(_spellings, wade, taiwan)
    return (
        _System("zh", _spellings(_PINYIN_INITIALS), _spellings(_PINYIN_FINALS), _spellings("lu:lyu")),
        _System("zh", _spellings(wade[0]), _spellings(wade[1]), _spellings(wade[2])),
        _System("zh", initials, finals, whole, "'"),
        _System("yue", _spellings(_CANTONESE_INITIALS), _spellings(_CANTONESE_FINALS), _spellings("ng"), "'"),
        _korean(""),
        _korean(_CUSTOMARY_VOWELS, "bak:park", "[ŏǒŭǔ']"),
        # McCune-Reischauer that has lost its breves.
        _korean("eo:o yeo:yo eu:u", "", r"[ŏǒŭǔ]|(?:^| )[gdbj]|oo|ee|ou"),
    )


def _divided(syllable: str, language: str) -> Syllable:
    initials = {"zh": _PINYIN_INITIALS, "yue": _JYUTPING_INITIALS, "ko": "b"}[language]
    initial = next((each for each in initials.split() if syllable.startswith(each)), "")
    return initial, syllable[len(initial) :]


@cache
def _any_system() -> tuple[set[str], set[str], set[str]]:
    """The initials, finals and whole syllables that some system has."""
    systems = _systems()
    initials = {each for system in systems for each in system.initials}
    finals = {each for system in systems for each in system.finals}
    return initials, finals, {each for system in systems for each in system.whole}


@lru_cache(maxsize=1 << 14)
def _spelt(latin: str) -> tuple[Place, ...]:
    """For each system, the syllables that it spells so."""
    initials, finals, whole = _any_system()
    cuts = [cut for cut in range(4) if latin[cut:] in finals and latin[:cut] in initials]
    if not cuts and latin not in whole:
        return ()
    found: list[Place] = []
    for system in _systems():
        syllables = {_divided(each, system.language) for each in system.whole.get(latin, ())}
        for cut in cuts:
            syllables.update(product(system.initials.get(latin[:cut], ()), system.finals.get(latin[cut:], ())))
        found.append(frozenset(syllables))
    return tuple(found) if any(found) else ()


def _hangul(letter: str) -> Syllable:
    initial, rest = divmod(ord(letter) - 0xAC00, 21 * 28)
    vowel, coda = divmod(rest, 28)
    final = _HANGUL_VOWELS.split()[vowel] + _HANGUL_CODAS.split()[coda]
    return _HANGUL_INITIALS.split()[initial].strip("-"), final.strip("-")


def _as_spoken(places: Iterable[Place]) -> tuple[Place, ...]:
    """In South Korea, r is dropped or becomes n at the start of a word, and is often dropped before y."""

    def spoken(place: int, initial: str, final: str) -> Syllable:
        if initial == "r" and (final[0] == "y" or (place < 2 and final[0] == "i")):
            return "", final
        return "n" if initial == "r" and place < 2 else initial, final

    return tuple(frozenset(spoken(place, *each) for each in syllables) for place, syllables in enumerate(places))


@lru_cache(maxsize=1 << 12)
def _may_be_given(text: str) -> bool:
    return bool(_spelt(text)) or any(_spelt(text[:cut]) and _spelt(text[cut:]) for cut in range(1, min(len(text), 7)))


def _may_be_romanised(form: Form) -> bool:
    """A quick test, which nearly all Western names fail."""
    for each in form.surname if form.forenames else (form.surname[0], form.surname[-1]):
        if (_ONE_SYLLABLE.fullmatch(each.text) and _spelt(each.text)) or each.text in _COMPOUND_SURNAMES:
            return not form.forenames or _may_be_given(form.forenames[-1].text)
    return False


def readings(form: Form) -> tuple[Reading, ...]:
    """All that the name may be in Mandarin, Cantonese or Korean. None, for nearly any other name."""
    if form.characters:
        return _of_characters(form.characters) if 2 <= len(form.characters) <= 4 else ()
    if form.script == "Latn" and form.surname and _may_be_romanised(form):
        return _of_latin(form.name.surname, form.name.forenames)
    return ()


@lru_cache(maxsize=1 << 12)
def _of_characters(characters: str) -> tuple[Reading, ...]:
    if all("가" <= each <= "힣" for each in characters):
        return (Reading("ko", _as_spoken(frozenset([_hangul(each)]) for each in characters)),)
    known = [character(each) for each in characters]
    found = (
        Reading("zh", tuple(frozenset(_divided(one, "zh") for one in each.mandarin) for each in known)),
        Reading("yue", tuple(frozenset(_divided(one, "yue") for one in each.cantonese) for each in known)),
        Reading("ko", _as_spoken(frozenset(map(_hangul, each.korean)) for each in known)),
    )
    return tuple(each for each in found if all(each.places))


def _pieces(text: str) -> list[str]:
    marked = "".join(_MARKS.get(letter, letter) for letter in text) if not text.isascii() else text
    return ["'".join(map(fold, piece.split("'"))) for piece in _PIECE.findall(marked)]


def _orders(surname: str, forenames: str) -> Iterator[tuple[list[str], list[str]]]:
    """The pieces of the surname and of the given name. An English name before them is passed over."""
    pieces = _pieces(surname)
    if forenames:
        given = _pieces(forenames)
        yield pieces, given[1:] if len(given) == 3 and "-" in forenames.split()[-1] else given
    elif len(words := surname.split()) > 1:
        if "-" in words[0] or (len(pieces) == 2 and not _spelt(pieces[0]) and pieces[0] not in _COMPOUND_SURNAMES):
            yield pieces[-1:], pieces[:-1]
        elif len(pieces) == 4 and "-" in words[-1]:
            yield pieces[1:2], pieces[2:]
        else:
            yield pieces[:1], pieces[1:]
            if len(words) == 3:
                yield pieces[-1:], pieces[:-1]


def _divisions(pieces: list[str], *, run_together: bool) -> list[list[str]]:
    if len(pieces) != 1 or not run_together or len(piece := pieces[0]) > 13:
        return [pieces] if 0 < len(pieces) < 3 else []
    # Pinyin puts an apostrophe before a second syllable that begins with a vowel.
    cuts = [cut for cut in range(1, len(piece)) if _spelt(piece[:cut]) and _spelt(piece[cut:].lstrip("'"))]
    clear = [cut for cut in cuts if piece[cut] not in "aeiou"] or ([] if _spelt(piece) else cuts)
    return [pieces, *([piece[:cut], piece[cut:].lstrip("'")] for cut in clear)]


@lru_cache(maxsize=1 << 12)
def _of_latin(surname: str, forenames: str) -> tuple[Reading, ...]:
    surname, forenames = (unicodedata.normalize("NFC", each).lower() for each in (surname, forenames))
    text = re.sub("[`’‘ʻʼʾʿʹ]", "'", f"{surname} {forenames}")
    found: list[Reading] = []
    for family, given in _orders(surname, forenames):
        families = _divisions(family, run_together="".join(family) in _COMPOUND_SURNAMES)
        for first, second in product(families, _divisions(given, run_together=True)):
            spelt = [_spelt(each) for each in first + second]
            for number, system in enumerate(_systems()) if all(spelt) else ():
                places = tuple(each[number] for each in spelt)
                if all(places) and not (system.unless and re.search(system.unless, text)):
                    found.append(Reading(system.language, _as_spoken(places) if system.language == "ko" else places))
                    if number == 0 and len(second) > len(given):
                        # Only Pinyin runs the given name together as a rule, so a name that reads so is Pinyin.
                        break
    return tuple(dict.fromkeys(found))


def shared_syllables(a: Form, b: Form) -> int:
    """The number of syllables of a reading that both names have, or 0."""
    if not (ours := readings(a)):
        return 0
    return max(
        (
            len(one.places)
            for one, other in product(ours, readings(b))
            if one.language == other.language
            and len(one.places) == len(other.places)
            and not any(map(frozenset[Syllable].isdisjoint, one.places, other.places))
        ),
        default=0,
    )


def _outline(language: str, initial: str, final: str) -> str:
    if language == "zh":
        return _ALIKE.get(initial, initial) + ("o" if final in ("e", "uo") else final)
    initial = "" if language == "yue" and initial == "j" else _ALIKE.get(initial, initial)
    return f"{initial}-{final.lstrip('aeiouwy')}"


def reading_keys(form: Form) -> set[str]:
    """Names that share a reading share one of these, as do some that only sound much alike."""
    keys: set[str] = set()
    for language, places in readings(form):
        outlines = (sorted({_outline(language, *each) for each in place}) for place in places)
        keys.update(" ".join((language, *each)) for each in islice(product(*outlines), MOST_KEYS))
    return keys


def spoken_forms(form: Form) -> set[str]:
    """The readings themselves, spelt out."""
    return {
        " ".join((language, *map("".join, syllables)))
        for language, places in readings(form)
        for syllables in islice(product(*map(sorted, places)), MOST_KEYS**2)
    }
