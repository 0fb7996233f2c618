"""A name written as one string, taken apart; and its parts, joined as the library wrote them."""

import re
from collections.abc import Iterable

from msgspec.structs import replace

from ....ontology.records import Name
from .relations import with_stated_relation
from .text import clean, trim, unbracket

_OTHER_COMMAS = re.compile("[،，]")
_PICA_CODE = re.compile(r"(?:^\$P|\$([cl]))(?=\w{2})")  # typed into a name and exported with it: `Haro$cvon`
_QUALIFIER = re.compile(r"\(([^()]*)\)|<([^<>]*)>|\[([^\[\]]*)\]$")
_LOOKS_DATED = re.compile(
    r"\d{3}|\d\d\.\.|\d\d?(?:\.|e|th|st|nd|rd) (?:Jh|siècle|cent)|\d\d?-\d|\d (?:B\.? ?C|A\.? ?D|v\. ?Chr)"
)
_UNSEPARATED_DATES = re.compile(r" (\d{3,4}\??-(?:\d{3,4}\??|\.{4})?)$")
_DATES_AMID = re.compile(r"(?<=[^\W\d]) (\d{4}\??-\d{4}\??),? (?!(?:B\.? ?C|v\. ?Chr))(?=[^\W\d]{3})")
_NUMERATION = re.compile(r" ((?:X{0,2}(?:II|III|IV|VI{1,3}|IX)|X{1,2}[IVX])\.?)$")
_PARTICLES = frozenset(
    {"a", "à", "af", "al-", "am", "auf", "av", "d'", "d’", "da", "dal", "das", "de", "degli", "dei", "del", "della"}
    | {"dem", "den", "der", "des", "di", "do", "dos", "du", "el-", "het", "l'", "la", "las", "le", "los", "op", "'t"}
    | {"te", "ten", "ter", "und", "van", "vom", "von", "y", "zu", "zum", "zur"}
)
_GENERATIONS = frozenset({"Jr", "Jr.", "Sr", "Sr.", "jr.", "sr.", "II", "III", "IV"})
_EPITHET = re.compile(
    r"(?:saint|sainte|pape|pope|roi|reine|king|queen|empereur|impératrice|emperor|prince|princesse"
    r"|duc|duchesse|comte|comtesse|baron|marquis|abbé|père|frère|soeur|sœur|mère|évêque|bishop|cardinal|pseud\.?)$"
    r"|d['’]\w"
)
_ARTICLE = re.compile(r"(?:[aeu]\w{1,2}-|(?:ibn|ben|bin|b\.|ab[uūû])[ -])")
_SEPARATORS = ",،，;:"
_ORDINAL = re.compile(r"[IVX]+\.")


def parse_name(text: str) -> Name:
    """`Surname, Forenames`, with any qualifiers and dates that the cataloguer left in the same string.

    A comma inverts a name unless an epithet follows it. The indicator that should say so is too often wrong.
    """
    text = trim(_without_pica_codes(text))
    if not text.isascii():
        text = _OTHER_COMMAS.sub(",", text)
    surname, _, forenames = text.partition(", ")
    if _is_plain(surname) and (surname == text or (forenames[:1].isupper() and _is_plain(forenames))):
        return Name(surname, forenames)
    return _parse_qualified(text)


def _without_pica_codes(text: str) -> str:
    return _PICA_CODE.sub(lambda code: ", " if code[1] == "l" else " ", text) if "$" in text else text


def _is_plain(text: str) -> bool:
    if text.isalpha():
        return not text.isupper()
    return text.replace(" ", "").replace(".", "").replace("-", "").isalpha() and not text.endswith(
        ("r", "r.", "I", "V", "X")
    )


def _parse_qualified(text: str) -> Name:
    qualifiers = [trim(found[0][1:-1]) for found in _QUALIFIER.finditer(text)]
    bare = _QUALIFIER.sub(" ", text) if qualifiers else text
    if found := _DATES_AMID.search(bare):
        # What follows the years describes the person: `Webb Beatrice 1858-1943 social reformer`.
        qualifiers += (found[1], trim(bare[found.end() :]))
        bare = bare[: found.start()]
    elif found := _UNSEPARATED_DATES.search(bare):
        bare = bare[: found.start()] + "," + found[1]
    parts = [part for part in map(trim, bare.split(",")) if part]
    if not parts:
        return Name(unbracket(text))
    surname, *rest = parts
    dates = [part for part in (*rest, *qualifiers) if _LOOKS_DATED.search(part)]
    rest = [part for part in rest if not _LOOKS_DATED.search(part)]
    numeration = fuller = ""
    if len(rest) > 2 and (numeral := next(filter(_ORDINAL.fullmatch, (rest[0], rest[-1])), "")):
        numeration = rest.pop(rest.index(numeral))  # an older form of a ruler's name: `Peter, Rußland, Kaiser, I.`
    forenames = "" if not rest or numeration or _is_epithet(rest[0], surname) else rest.pop(0)
    if forenames and rest and _is_particle(rest[0]):
        forenames += " " + rest.pop(0)
    head, _, last = forenames.rpartition(" ")
    if head and last in _GENERATIONS:
        forenames, rest = head, [last, *rest]
    if found := _NUMERATION.search(surname):
        surname, numeration = surname[: found.start()], found[1]
    for qualifier in qualifiers:
        if "." in forenames and not fuller and qualifier[:1] == forenames[:1]:
            fuller = qualifier
        elif qualifier and not _LOOKS_DATED.search(qualifier):
            rest.append(qualifier)
    return Name(surname, forenames, numeration.rstrip("."), ", ".join(rest), fuller, dates[0] if dates else "")


def _is_particle(text: str) -> bool:
    return all(word in _PARTICLES for word in text.split())


def _is_epithet(text: str, surname: str) -> bool:
    """Words in lower case after a capitalised name describe its bearer, unless they start an Arabic forename."""
    if text in _GENERATIONS:
        return True
    if not text[0].islower() or not surname[0].isupper() or _is_particle(text) or _ARTICLE.match(text):
        return False
    first, *others = text.split()
    if _EPITHET.match(first) or (others and first in (*_PARTICLES, "of", "the")):
        return True
    return bool(others) and not text.endswith(".") and max(map(len, (first, *others))) > 6  # not syllables: `li qun`


def other_forms(heading: Name, names: Iterable[Name | None]) -> tuple[Name, ...]:
    """The names that say something that the heading and the earlier ones do not."""
    seen = {heading}
    kept: list[Name] = []
    for name in names:
        if name is not None and name.surname and name not in seen:
            seen.add(name)
            kept.append(with_stated_relation(name) if name.epithet else name)
    return tuple(kept)


def assemble(surname: str, forenames: str, numeration: str, epithets: Iterable[str], fuller: str, dates: str) -> Name:
    """A name from the parts that a format keeps apart, though its surname may hold any of the others too."""
    forenames = trim(forenames)
    name = parse_name(f"{trim(surname)}, {forenames}" if forenames and "," in forenames else surname)
    if "," not in forenames and forenames:
        name = replace(name, surname=name.plain, forenames=forenames)
    return Name(
        name.surname or name.forenames,
        name.forenames if name.surname else "",
        trim(numeration).rstrip(".") or name.numeration,
        ", ".join(filter(None, (name.epithet, *map(unbracket, epithets)))),
        unbracket(fuller) or name.fuller,
        unbracket(dates) or name.dates,
    )


def as_written(name: Name, subfields: Iterable[tuple[str, str]], *, punctuated: bool = False) -> Name:
    """The name with its written form: the values in the record's order, under MARC 21's codes.

    Most files leave the commas between the parts to the display, so those that are missing are supplied. A
    `punctuated` record has all that it means to have.
    """
    parts = [(code, text) for code, value in subfields if (text := clean(_without_pica_codes(value)))]
    if not punctuated and parts:
        for place, (code, text) in enumerate(parts[1:]):
            before = parts[place]
            if code not in "bq" and text[0] not in f"(<{_SEPARATORS}" and before[1][-1] not in _SEPARATORS:
                parts[place] = before[0], f"{before[1]},"
        # A closing comma led to something else, such as a role.
        last, text = parts.pop()
        parts += [(last, text)] if (text := text.rstrip(f" {_SEPARATORS}")) else []
    written = tuple(parts)
    bare = replace(name, written=()) if name.written else name
    return bare if written == bare.subfields else replace(name, written=written)


def as_typed(name: Name, text: str) -> Name:
    """The name with the one string from which it was parsed. Dates at its end become a subfield of their own."""
    text = clean(text)
    if text == name.text:
        return name
    dated = name.dates and re.search(rf" ([(<\[]?{re.escape(name.dates)}[)>\]]?)$", text)
    if dated:
        return as_written(name, [("a", text[: dated.start()]), ("d", dated[1])], punctuated=True)
    return as_written(name, [("a", text)])


def with_dates(name: Name, dates: str) -> Name:
    """A heading with the dates that its record gives elsewhere. Dates that are written in it stay as they are."""
    if name.dates:
        return as_written(replace(name, dates=dates or name.dates), name.subfields, punctuated=True)
    return as_written(replace(name, dates=dates), (*name.subfields, ("d", dates))) if dates else name


def inverted(surname: str, forenames: str) -> str:
    """Two subfields or cells as one, with a comma unless the first has it."""
    surname, forenames = clean(surname), clean(forenames)
    if not (surname and forenames):
        return surname or forenames
    return f"{surname} {forenames}" if surname[-1] in _SEPARATORS else f"{surname}, {forenames}"
