"""Normalising the many spellings of a link to a record into one key, `SOURCE:ID`."""

import re
from functools import lru_cache
from urllib.parse import unquote

from .identifiers import normalise_lccn

SOURCE_CODE = re.compile(r"\w[\w.-]{0,63}")

# MARC organisation codes of the files that have a VIAF code.
_ORGANISATIONS = {
    "de-588": "DNB",
    "dlc": "LC",
    "frpbn": "BNF",
    "fr-751131015": "BNF",
    "idref": "SUDOC",
    "se-libr": "SELIBR",
}
_NOT_FILES = frozenset({"isni", "orcid", "viaf", "wikidata", "wkp", "doi", "uri"})
_PREFIXED = re.compile(rf"\(({SOURCE_CODE.pattern})\)\s*(.+)")
_SPACE = re.compile(r"\+|%20")
_BNF = re.compile(r"(?:FRBNF|(?:ark:/12148/)?cb)?([0-9]{8})[0-9a-z]?", re.IGNORECASE)
_BARE = (
    ("DNB", re.compile(r"(?:GND-|gnd/)([0-9][0-9-]*[0-9Xx])")),
    ("BNF", re.compile(r"(?:FRBNF|ark:/12148/cb)([0-9]{8})[0-9A-Za-z]?")),
    ("ICCU", re.compile(r"(IT\\ICCU\\.+)")),
)
_ADDRESS = re.compile(r"https?://(?:www\.)?(.+)", re.IGNORECASE)
_VIAF_SOURCE_ID = re.compile(r"viaf\.org/(?:[a-z]{2}/)?viaf/sourceID/([^#?]+?)/?(?:[#?].*)?")
_ADDRESSES = (
    ("DNB", r"d-nb\.info/gnd/([0-9][0-9-]*[0-9Xx])"),
    ("LC", r"id\.loc\.gov/(?:authorities/names|rwo/agents|authorities(?=/n[a-z]?[0-9]))/([a-z]+[0-9]+)"),
    ("LC", r"lccn\.loc\.gov/(n[a-z]?[0-9]+)"),
    ("DE-101", r"portal\.dnb\.de/.*idn(?:=|%3[Dd])([0-9]+[Xx]?)"),
    ("BNF", r"(?:data|catalogue|ark)\.bnf\.fr/(?:[a-z]{2}/)?ark:/12148/cb([0-9]{8})[0-9a-z]"),
    ("SUDOC", r"idref\.fr/([0-9]{8}[0-9Xx])"),
    ("NDL", r"id\.ndl\.go\.jp/auth/(?:entity|ndlna)/([0-9]+)"),
    ("SELIBR", r"libris\.kb\.se/(?:resource/)?auth/([0-9]+)"),
    ("SELIBR", r"libris\.kb\.se/([0-9b-df-hj-np-tv-xz]{14,17})"),
    ("BNE", r"datos\.bne\.es/(?:resource|persona|autor)/(XX[0-9]+)"),
    ("NKC", r"aleph\.nkp\.cz/F/\?.*ica(?:=|%3[Dd])([a-z]+[0-9]+)"),
    ("BIBSYS", r"authority\.bibsys\.no/authority/rest/authorities/html/([0-9]+)"),
    ("RERO", r"data\.rero\.ch/02-(A[0-9]+)"),
    ("NTA", r"data\.bibliotheken\.nl/id/thes/p([0-9]+X?)"),
    ("ICCU", r"id\.sbn\.it/af/([0-9A-Z]+)"),
    ("JPG", r"vocab\.getty\.edu/(?:page/)?ulan/([0-9]+)(?:-agent)?"),
)
# Each alternative has one group, so the number of the group that matched tells the source.
_ANY_ADDRESS = re.compile("(?:" + "|".join(pattern for _, pattern in _ADDRESSES) + r")(?:[/#?&.,;].*)?")


def record_key(code: str, number: str) -> str:
    """The key of a record, with its number as `export members` spells it; nothing without a number."""
    number = number.strip()
    if code == "LC":
        number = normalise_lccn(number)
    elif code in ("DNB", "DE-101", "SUDOC", "SZ") and number[-1:] == "x" and number[-2:-1] in "0123456789-":
        number = number[:-1] + "X"
    elif code == "BNF" and (found := _BNF.fullmatch(number)):
        number = found[1]
    elif code == "ICCU":
        number = number.removeprefix("IT\\ICCU\\").replace("\\", "")
    elif code == "BAV":
        number = number.replace("/", "_")
    elif code == "ISNI":
        number = number.replace(" ", "")
    return f"{code}:{number}" if number else ""


@lru_cache(maxsize=1 << 16)
def key_in(text: str) -> str:
    """The record that a link names by `(CODE)id` or by a well-known URI; nothing for an ISNI and its like."""
    text = text.strip()
    if prefixed := _PREFIXED.fullmatch(text):
        code, number = prefixed.groups()
        if _ADDRESS.match(number):
            return key_in(number)
        folded = code.lower()
        return "" if folded in _NOT_FILES else record_key(_ORGANISATIONS.get(folded, code), number.rstrip(".,;"))
    if address := _ADDRESS.fullmatch(text):
        if found := _ANY_ADDRESS.fullmatch(address[1]):
            group = found.lastindex or 1
            return record_key(_ADDRESSES[group - 1][0], found[group])
        sid = _VIAF_SOURCE_ID.fullmatch(address[1])
        key = key_of_sid(sid[1]) if sid else ""
        return "" if key.partition(":")[0].lower() in _NOT_FILES else key
    for code, pattern in _BARE:
        if found := pattern.fullmatch(text):
            return record_key(code, found[1])
    return ""


def key_of_sid(text: str, *, plus_is_space: bool = True) -> str:
    """The record of VIAF's `SOURCE|number`, percent-encoded or not, with the number in either of its forms."""
    if plus_is_space:
        text = _SPACE.sub(" ", text)
    code, bar, number = (text if "|" in text else unquote(text)).strip().partition("|")
    if not bar or not SOURCE_CODE.fullmatch(code):
        return ""
    if _ADDRESS.match(number) and (key := key_in(number)):
        number = key.partition(":")[2]
    return record_key(code, number.replace("%7C", "|"))
