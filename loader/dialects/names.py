"""A name written as one string, taken apart."""

import re
from collections.abc import Iterable

from msgspec.structs import replace

from ...ontology.records import Name
from .text import trim, unbracket

_OTHER_COMMAS = re.compile("[،，]")
_QUALIFIER = re.compile(r"\(([^()]*)\)|<([^<>]*)>")
_LOOKS_DATED = re.compile(r"\d{3}|\d\d\.\.|\d\d?(?:\.|e|th|st|nd|rd) (?:Jh|siècle|cent)|\d\d?-\d")
_UNSEPARATED_DATES = re.compile(r" (\d{3,4}\??-(?:\d{3,4}\??|\.{4})?)$")
_NUMERATION = re.compile(r" ((?:X{0,2}(?:II|III|IV|VI{1,3}|IX)|X{1,2}[IVX])\.?)$")
_PARTICLES = frozenset(
    {"a", "à", "af", "al-", "am", "auf", "av", "d'", "d’", "da", "dal", "das", "de", "degli", "dei", "del", "della"}
    | {"dem", "den", "der", "des", "di", "do", "dos", "du", "el-", "het", "l'", "la", "las", "le", "los", "op", "'t"}
    | {"te", "ten", "ter", "und", "van", "vom", "von", "y", "zu", "zum", "zur"}
)
_GENERATIONS = frozenset({"Jr", "Jr.", "Sr", "Sr.", "jr.", "sr.", "II", "III", "IV"})
# Words that open an epithet. A forename in lower case (`al-Ḥasan`, `bell`) is none of them.
_EPITHET = re.compile(
    r"(?:of|the|le|der|saint|sainte|pape|pope|roi|reine|king|queen|empereur|impératrice|emperor|prince|princesse"
    r"|duc|duchesse|comte|comtesse|baron|marquis|abbé|père|frère|soeur|sœur|mère|évêque|bishop|cardinal|pseud\.?)(?: |$)"
)
_PLACE_EPITHET = re.compile(r"(?:(?:de|da|di|von|van|a|ab|du|des) |d['’])")


def parse_name(text: str, *, direct: bool = False) -> Name:
    """`Surname, Forenames`, with any qualifiers and dates that the cataloguer left in the same string.

    A comma inverts even a name coded as `direct`, since that code is often wrong, unless an epithet follows it.
    """
    text = trim(text)
    if not text.isascii():
        text = _OTHER_COMMAS.sub(",", text)
    surname, _, forenames = text.partition(", ")
    if forenames[:1].isupper() and not direct and _is_plain(surname) and _is_plain(forenames):
        return Name(surname, forenames)
    return _parse_qualified(text, direct)


def _is_plain(text: str) -> bool:
    if text.isalpha():
        return not text.isupper()
    return text.replace(" ", "").replace(".", "").replace("-", "").isalpha() and not text.endswith(("r.", "I", "IV"))


def _parse_qualified(text: str, direct: bool) -> Name:
    qualifiers = [trim(found[1] or found[2] or "") for found in _QUALIFIER.finditer(text)]
    bare = _QUALIFIER.sub(" ", text) if qualifiers else text
    if found := _UNSEPARATED_DATES.search(bare):
        bare = bare[: found.start()] + "," + found[1]
    parts = [part for part in map(trim, bare.split(",")) if part]
    if not parts:
        return Name(unbracket(text))
    surname, *rest = parts
    dates = [part for part in (*rest, *qualifiers) if _LOOKS_DATED.search(part)]
    rest = [part for part in rest if part not in dates]
    forenames = "" if not rest or _is_epithet(rest[0], direct) else rest.pop(0)
    if forenames and rest and _is_particle(rest[0]):
        forenames += " " + rest.pop(0)
    head, _, last = forenames.rpartition(" ")
    if head and last in _GENERATIONS:
        forenames, rest = head, [last, *rest]
    numeration = fuller = ""
    if found := _NUMERATION.search(surname):
        surname, numeration = surname[: found.start()], found[1]
    for qualifier in qualifiers:
        if "." in forenames and not fuller and qualifier[:1] == forenames[:1]:
            fuller = qualifier
        elif qualifier and qualifier not in dates:
            rest.append(qualifier)
    return Name(surname, forenames, numeration, ", ".join(rest), fuller, dates[0] if dates else "")


def _is_particle(text: str) -> bool:
    return all(word in _PARTICLES for word in text.split())


def _is_epithet(text: str, direct: bool) -> bool:
    if _is_particle(text):
        return False
    return bool(text in _GENERATIONS or _EPITHET.match(text) or (direct and _PLACE_EPITHET.match(text)))


def other_forms(heading: Name, names: Iterable[Name | None]) -> tuple[Name, ...]:
    """The names that say something that the heading and the earlier ones do not."""
    seen = {heading}
    kept: list[Name] = []
    for name in names:
        if name is not None and name.surname and name not in seen:
            seen.add(name)
            kept.append(name)
    return tuple(kept)


def with_fuller(name: Name, fuller: str) -> Name:
    return replace(name, fuller=unbracket(fuller)) if fuller and not name.fuller else name
