"""A name taken apart into the words that tell persons apart."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from ..records import Name
from . import abjads
from .additions import RANKS, byname_in, identity_in, is_latin_adjective, may_be_degree, restated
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
# At the end of a name these are surnames. The Ottoman titles may be either.
_SURNAMES_TOO = frozenset(("baron", "graf", "lord", "comte", "duc", "marquis", "dame"))
_OTTOMAN_TITLES = (" pasha", " basha", " pasa", " paşa", " bey", " efendi", " effendi", " shaykh")
_PLACE = re.compile(r"\w+ (?:[Dd]e|von|d[aiu]) (?=[A-Z])|\w+ d['’](?=[A-Z])")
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
_SUFFIX = re.compile(r"(?:,\s*(?:[JS]r|[Jj]un\.|[Ss]en\.|[Jj]unior|[Ss]enior|fils|père)|,?\s+(?:[JSj]r|II|III|IV))\.?$")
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
    byname: tuple[Word, ...] = ()  # of one who has no surname; `surname` is the forename, with or without these
    identity: str = ""  # "a spirit", for one
    degree: bool = False  # what looks like its initials was read as a degree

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
    if not forenames and len(found) > 1 and found[-1][1].text in _SURNAMES_TOO:
        kept.append(found[-1][1])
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
    written, name = name, restated(name)
    surname, forenames, suffix = name.surname, name.forenames, ""
    if not forenames and (parts := re.split(r"[,،]", surname, maxsplit=1))[1:] and not _SUFFIX.search(surname):
        surname, forenames = parts
    if not forenames.isalpha() and (match := _SUFFIX.search(forenames)):
        forenames, suffix = forenames[: match.start()], match[0]
    elif not surname.isalpha() and (match := _SUFFIX.search(surname)):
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
    words = words_of(surname, False)
    whole = surname.lower() if surname.isascii() and surname.isalpha() else fold(surname).replace(" ", "")
    if not name.epithet and (first or len(words) < 2):
        return Form(written, words, first, whole, script, characters, number, generation)
    identity = identity_in(name.epithet, (first or words)[0].text if words else "") if name.epithet else ""
    byname = () if first or generation else _byname(surname, words, name.epithet)
    return Form(written, words, first, whole, script, characters, number, generation, byname, identity)


def _byname(direct: str, words: tuple[Word, ...], epithet: str) -> tuple[Word, ...]:
    own: tuple[Word, ...] = ()
    if len(words) > 1 and words[0].text.endswith(("us", "os", "es", "as", "o")):
        # After a forename that is not Latin, `de` and `von` belong to a surname.
        own = words[1:] if _PLACE.match(direct) or (len(words) == 2 and is_latin_adjective(words[1].text)) else ()
    added = byname_in(epithet) if epithet else ""
    return own + (words_of(added, False)[:3] if added else ())


def forms_of(name: Name) -> list[Form]:
    """The ways to read a name, the fullest first."""
    form = form_of(name)
    if not form.surname:
        return []
    if name.fuller and form.forenames:
        surname = {each.text for each in form.surname}
        fuller = tuple(each for each in words_of(name.fuller, True) if each.text not in surname)
        return [form._replace(forenames=fuller), form] if fuller else [form]
    if not form.forenames:
        return _direct_forms(form)
    if " " in name.surname and may_be_degree(name.forenames):
        direct = form_of(replace(name, forenames=""))
        if len(words := direct.surname) > 1:
            inverted = direct._replace(surname=words[-1:], forenames=words[:-1], whole_surname=words[-1].text)
            return [form, inverted._replace(name=name, byname=(), degree=True)]
    if name.forenames.endswith(("us", "is")) and _is_forename_and_byname(form):
        return [form, _extended(form._replace(forenames=(), byname=form.forenames), form.forenames)]
    return [form]


def _is_forename_and_byname(form: Form) -> bool:
    """`Johannes, Damascenus`, which only its Latin tells from a surname and a forename."""
    if len(form.words) != 2:
        return False
    byname, forename = (each.text for each in form.words)
    return byname.endswith("ensis") or (is_latin_adjective(byname) and forename.endswith(("us", "os", "es", "as")))


def _direct_forms(form: Form) -> list[Form]:
    name, forms = form.name, [form]
    if added := tuple(each for each in form.byname if each not in form.surname):
        forms.insert(0, _extended(form, added))
    if epithet := restated(name).epithet:
        words = tuple(each for each in words_of(epithet, False) if each.text != "pseudo")
        others = tuple(each for each in words if each.text not in RANKS)[:3] or words[:3]
        if others and others != added:
            forms.append(_extended(form, others))
    if name.surname.lower().endswith(_OTTOMAN_TITLES):
        forms.append(form._replace(surname=(*form.surname, word(name.surname.rpartition(" ")[2]))))
    return forms


def _extended(form: Form, words: tuple[Word, ...]) -> Form:
    whole = form.whole_surname + "".join(each.text for each in words)
    return form._replace(surname=form.surname + words, whole_surname=whole)
