"""A name taken apart into the words that tell persons apart."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ..records import Name
from . import abjads
from .spelling import fold, script_of, skeleton, sound, spelt_out

MOST_WORDS = 10
_PREFIXES = frozenset(
    """a ab af al ap av b bar ben bent bin bint bn d da dal dall dalla das de degli dei del dell della dem den der
    des di do dos du e el het i ibn im l la las le les lo los of op t te ten ter the und v van vande vanden vander vom
    von y z zu zum zur""".split()  # noqa: SIM905
)
_FORMS_OF_ADDRESS = frozenset(
    """sir dame lord lady dr prof mrs mme freiherr freifrau graf grafin baron comte comtesse marquis duc pasha basha
    pasa bey efendi effendi afandi hanim shaykh""".split()  # noqa: SIM905
)
_NO_NAMES = _PREFIXES | _FORMS_OF_ADDRESS
_ABJAD_PREFIXES = frozenset(map(abjads.letters, ["بن", "ابن", "بنت", "ال", "باشا", "بك", "افندي", "בן", "אבן", "אל"]))
_ARTICLE = re.compile(
    r"(?<!\w)(?:[aeu]l|(?-i:a[dḍḏnrsṣšśtṭṯzẓ]|a[sdt]h))-(?=\w)|(?<=\w)-[aeu]l-|(?<!\w)[dl]['’](?=\w)", re.I
)
_SERVANT = re.compile(r"(?<!\w)(abd|عبد)[ -]+(?=\w)", re.I)
_MUTE = re.compile(
    r"['`’‘ʻʼʾʿʹʺ\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u05f3\u064b-\u065f\u0640\u200c-\u200f\ufe20-\ufe2f]"
)
_WORD = re.compile(r"-?(?:[^\W\d_]|[\u0900-\u0dff])+\.?")
_INITIALS = re.compile(r"[A-Z]{2}|[B-DF-HJ-NP-TV-XZ]{3}")
_SYLLABLES = ("Hani", "Hang")
_GENERATIONS = (
    ("younger", re.compile(r"\b(jr|jun|junior|fils|younger|jeune|jungere|d j|giovane|filho|mladsi|mladshiy)\b")),
    ("elder", re.compile(r"\b(sr|sen|senior|elder|ancien|aine|altere|d a|vecchio|starsi|starshiy)\b|^pere$")),
)
_SUFFIX = re.compile(r"(?:,\s*(?:[JS]r|[Jj]un\.|[Ss]en\.|[Jj]unior|[Ss]enior|fils|père)|,?\s+(?:[JS]r|II|III|IV))\.?$")
# An occupation that was typed into the name: "Cantin, Marc, auteur-illustrateur".
_DESCRIPTION = re.compile(r"(?:^|,)\s*[a-zà-ÿ]{5}[a-zà-ÿ -]*$")
_NUMERAL = re.compile(r"\b(?:([IVXL]+)(?:er|re|e)?|(\d{1,2}))\b")
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50}


class Word(NamedTuple):
    text: str  # folded
    spelt: str  # umlauts as two letters
    sound: str
    skeleton: str
    short: bool  # an initial, or cut off with a full stop
    abjad: str = ""  # the bare letters of an Arabic or Hebrew word


class Form(NamedTuple):
    """A name in direct order is all `surname`."""

    name: Name
    surname: tuple[Word, ...]
    forenames: tuple[Word, ...]
    whole_surname: str  # folded and run together, with its prefixes
    script: str
    characters: str  # of a Chinese, Japanese or Korean name
    number: int
    generation: str

    @property
    def words(self) -> tuple[Word, ...]:
        return self.forenames + self.surname


@lru_cache(maxsize=1 << 17)
def word(written: str) -> Word:
    if not written.isascii() and (bare := abjads.letters(written)):
        bare = bare[2:] if written.startswith(abjads.ARTICLE) and len(bare) > 4 else bare
        bare = "عبد" + bare[5:] if bare.startswith("عبدال") else bare
        text = abjads.romanised(bare)
        return Word(text, text, text, skeleton(sound(text)), len(bare) == 1, bare)
    text = fold(written).replace(" ", "")
    spelt = text if written.isascii() else spelt_out(written).replace(" ", "")
    sounded = sound(spelt) or spelt
    return Word(text, spelt, sounded, skeleton(sounded), len(text) == 1 or (written[-1] == "." and len(text) < 7))


def run_together(words: tuple[Word, ...]) -> Word:
    if len(words) == 1:
        return words[0]
    return word("".join(each.abjad or each.spelt for each in words))


@lru_cache(maxsize=1 << 16)
def words_of(text: str, forenames: bool) -> tuple[Word, ...]:
    if text.isascii() and text.isalpha() and text.istitle() and len(text) > 1 and text.lower() not in _NO_NAMES:
        return (word(text),)
    text = _ARTICLE.sub(" ", text if text.isascii() else unicodedata.normalize("NFC", text))
    written = _WORD.findall(_SERVANT.sub(r"\1", _MUTE.sub("", text)))[: 2 * MOST_WORDS]
    if forenames and len(written) == 1 and _INITIALS.fullmatch(written[0]):
        written = list(written[0])
    found = [(each, word(each.strip("-" if forenames else "-."))) for each in written]
    found = [(each, made) for each, made in found if made.text]
    kept = [made for place, (each, made) in enumerate(found) if not _is_prefix(each, made, place, forenames)]
    return tuple(kept or (made for _, made in found if not forenames))[:MOST_WORDS]


def _is_prefix(written: str, made: Word, place: int, forenames: bool) -> bool:
    if made.abjad:
        return made.abjad in _ABJAD_PREFIXES
    if made.text in _FORMS_OF_ADDRESS:
        return forenames or place > 0
    if made.text not in _PREFIXES:
        return False
    if forenames and written[0] == "-" and made.text not in ("ibn", "bin", "ben"):
        return False  # a syllable, as in Yong-im
    written = written.lstrip("-")
    if len(made.text) == 1:
        return written[0].islower() and (place > 0 or not written.endswith("."))
    # Ben, Al and Le are forenames too.
    return not forenames or written[0].islower() or made.text in ("ibn", "von") or (place > 0 and made.text != "le")


def _number(text: str) -> int:
    if not (match := _NUMERAL.search(text)):
        return 0
    if match[2]:
        return int(match[2])
    values = [_ROMAN[letter] for letter in match[1]]
    return sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))


@lru_cache(maxsize=1 << 10)
def form_of(name: Name) -> Form:
    surname, forenames, suffix = name.surname, name.forenames, ""
    if not forenames and (parts := re.split(r"[,،]", surname, maxsplit=1))[1:] and not _SUFFIX.search(surname):
        surname, forenames = parts
    if match := _SUFFIX.search(forenames):
        forenames, suffix = forenames[: match.start()], match[0]
    elif match := _SUFFIX.search(surname):
        surname, suffix = surname[: match.start()], match[0]
    if not forenames.istitle() and surname[:1].isupper() and (match := _DESCRIPTION.search(forenames)):
        forenames = forenames[: match.start()]
    script = script_of(surname + forenames)
    characters = ""
    if script in (*_SYLLABLES, "Kana"):
        characters = "".join(filter(str.isalpha, unicodedata.normalize("NFKC", surname + forenames)))
        if script in _SYLLABLES and not forenames and 2 <= len(characters) <= 3:
            surname, forenames = characters[0], characters[1:]
    number, generation = 0, ""
    if name.numeration or name.epithet or suffix:
        ordinal = name.epithet if re.match(r"[IVX]{2,}\b", name.epithet) else ""
        number = _number(name.numeration or ordinal or suffix)
        remark = fold(f"{suffix} {name.epithet}")
        generation = next((which for which, wording in _GENERATIONS if wording.search(remark)), "")
    first = words_of(forenames, True) if forenames else ()
    return Form(
        name, words_of(surname, False), first, fold(surname).replace(" ", ""), script, characters, number, generation
    )


def forms_of(name: Name) -> list[Form]:
    """The name as it stands; then with its fuller forenames, or a name in direct order with its epithet."""
    form = form_of(name)
    if not form.surname:
        return []
    if name.fuller and form.forenames:
        surname = {each.text for each in form.surname}
        fuller = tuple(each for each in words_of(name.fuller, True) if each.text not in surname)
        return [form._replace(forenames=fuller), form] if fuller else [form]
    if name.epithet and not form.forenames and (epithet := words_of(name.epithet, False)[:3]):
        return [form, form._replace(surname=form.surname + epithet)]
    return [form]
