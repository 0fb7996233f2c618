"""Languages, genders, roles and classes, each in one vocabulary whatever the dialect."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from .text import clean, distinct

Gender = Literal["", "female", "male"]

_NO_LANGUAGE = frozenset({"und", "zxx", "mul", "mis", "xxx"})
_GENDERS: dict[str, Gender] = {
    **dict.fromkeys(("2", "f", "female", "females", "woman", "women", "weiblich", "féminin", "femme"), "female"),
    **dict.fromkeys(("1", "m", "male", "males", "man", "men", "männlich", "masculin", "homme"), "male"),
}
# Each MARC relator code with the UNIMARC codes and the English, German and French wordings that mean it.
_ROLE_SPELLINGS = {
    "act": "005|actor|schauspieler",
    "adp": "010|adapter",
    "aft": "075|author of afterword|verfasser eines nachworts",
    "ann": "020|annotator",
    "arr": "030|arranger of music|arrangeur",
    "art": "040|artist|künstler",
    "aui": "080|writer of introduction|author of introduction|verfasser einer einleitung",
    "aut": "070|author|joint author|auteur|verfasser|verf",
    "cll": "170|calligrapher",
    "cmm": "210|commentator|kommentator",
    "cmp": "230|composer|komponist|compositeur",
    "cnd": "250|conductor|dirigent",
    "com": "220|compiler|comp|joint comp|zusammenstellender",
    "ctb": "205|contributor|mitwirkender|mitarb|mitarbeiter",
    "ctg": "180|cartographer|kartograf",
    "dgs": "727|degree supervisor|akademischer betreuer",
    "drt": "300|director|regisseur",
    "dte": "280|dedicatee|widmungsempfänger",
    "dub": "330|dubious author",
    "edt": "340|651|editor|ed|joint ed|herausgeber|hrsg|hg|éditeur scientifique",
    "egr": "350|engraver|stecher",
    "fmo": "390|former owner",
    "hnr": "420|honoree|honouree|gefeierter",
    "ill": "440|illustrator|illus|illustrateur",
    "itr": "545|instrumentalist|instrumentalmusiker",
    "ive": "460|interviewee|interviewter",
    "ivr": "470|interviewer",
    "lbt": "480|librettist",
    "lyr": "520|lyricist|textdichter",
    "nrt": "550|narrator|erzähler|sprecher",
    "oth": "570|other|sonstige",
    "pbl": "650|publisher|verlag",
    "pht": "600|photographer|fotograf|photographe",
    "prf": "590|performer|ausführender",
    "pro": "630|producer|produzent",
    "prt": "610|printer|drucker",
    "rcp": "660|addressee|adressat",
    "aus": "690|screenwriter|drehbuchautor",
    "sng": "721|singer|sänger",
    "trl": "730|translator|tr|trans|joint tr|übersetzer|übers|traducteur|trad",
    "wpr": "writer of preface|verfasser eines vorworts|verfasser eines geleitwortes|préfacier",
}
_ROLES = {spelling: code for code, spellings in _ROLE_SPELLINGS.items() for spelling in spellings.split("|")}
_DEWEY = re.compile(r"\[?([0-9]{3}(?:\.[0-9]+)?)(?![0-9])")
_LC_CLASS = re.compile(r"([A-Z]{1,3}) ?([0-9]{1,4}(?:\.[0-9]+)?)(?![0-9])")


def languages(values: Iterable[str]) -> tuple[str, ...]:
    return distinct([code for value in values for code in _languages(value)])


@lru_cache(maxsize=1024)
def _languages(value: str) -> tuple[str, ...]:
    """Three-letter codes, which older records run together: `engger`."""
    value = value.strip(" .").lower()
    if len(value) % 3 or not value.isascii() or not value.isalpha():
        return ()
    return tuple(code for at in range(0, len(value), 3) if (code := value[at : at + 3]) not in _NO_LANGUAGE)


def gender(values: Iterable[str]) -> Gender:
    """Unknown where a record gives both."""
    found: set[Gender] = {_GENDERS.get(clean(value).rstrip(".").lower(), "") for value in values}
    found.discard("")
    return found.pop() if len(found) == 1 else ""


def roles(codes: list[str], wordings: list[str]) -> tuple[str, ...]:
    """The wording counts only without a code, which says the same."""
    return distinct(map(_role, codes or wordings))


@lru_cache(maxsize=1024)
def _role(value: str) -> str:
    role = clean(value).strip(" .,;()[]").lower()
    if role.startswith("http"):
        role = role.rpartition("/")[2]
    return _ROLES.get(role) or _ROLES.get(role.removesuffix("in"), role)  # K10plus: VerfasserIn


@lru_cache(maxsize=1 << 12)
def dewey(number: str) -> str:
    found = _DEWEY.match(number.replace("/", "").replace("'", "").strip())
    return f"ddc:{found[1]}" if found else ""


def lc_class(call_number: str) -> str:
    found = _LC_CLASS.match(call_number.strip())
    return f"lcc:{found[1]}{found[2]}" if found else ""


def other_class(scheme: str, notation: str) -> str:
    """The DNB's subject groups (`sdnb`) are Dewey numbers."""
    scheme, notation = clean(scheme).lower().partition("/")[0], clean(notation)
    if scheme in ("ddc", "sdnb"):
        return dewey(notation)
    return f"{scheme}:{notation}" if scheme and notation else ""
