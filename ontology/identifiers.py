"""Standard numbers (ISBN, ISSN, ISNI, ORCID, ...) in their canonical spelling. One that fails its check is ignored."""

import re
from bisect import bisect
from collections.abc import Callable, Iterable
from functools import cache
from urllib.parse import unquote

from .records import Authority, Identifier, split_key

SCHEME_CODES = {"viaf": "VIAF", "wikidata": "WKP", "isni": "ISNI", "orcid": "ORCID"}
NUMBER_FILES = ("VIAF", "WKP", "ISNI")  # these serve as sources wherever records hold their numbers
_SEPARATORS = str.maketrans("", "", " -\u00a0\u2010\u2011\u2012\u2013\u2212")
_SIXTEEN = re.compile(r"[0-9]{15}[0-9X]")
_VIAF = re.compile(r"[1-9][0-9]{0,21}")
_WIKIDATA = re.compile(r"Q[1-9][0-9]*")
_DOI = re.compile(r"10\.[0-9]{4,9}(?:\.[0-9]+)*/\S+")
_SCHEME = "isni|orcid|viaf|wikidata|wkp|doi"
_PREFIXED = re.compile(rf"(?:\(({_SCHEME})\)|({_SCHEME})(?: ?id)?[:|]?)\s*(.+)", re.IGNORECASE)
_URI = re.compile(
    r"""(?:\(uri\)\s*)?(?:https?://)?(?:www\.)?(?:
        isni\.org/(?:isni/)?(?P<isni>[0-9X\ %+-]+)(?:[/#?].*)?
      | orcid\.org/(?P<orcid>[0-9X-]+)(?:[/#?].*)?
      | viaf\.org/(?:[a-z]{2}/)?viaf/(?P<viaf>[0-9]+)(?:[/#?].*)?
      | wikidata\.org/(?:entity|wiki)/(?P<wikidata>Q[0-9]+)(?:[/#?].*)?
      | (?:dx\.)?doi\.org/(?P<doi>.+)
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_ISBN = re.compile(r"(?<![0-9])(?:97[89](?:[ -]?[0-9]){10}|(?:[0-9][ -]?){9}[0-9X])(?![0-9])")
_ISSN = re.compile(r"(?<![0-9])([0-9]{4})[ -]?([0-9]{3}[0-9X])(?![0-9])")
_HYPHENS = str.maketrans("\u2010\u2011\u2012\u2013\u2212\u00a0x", "----- X")


def _isni(text: str) -> str:
    number = text.translate(_SEPARATORS).upper()
    if not _SIXTEEN.fullmatch(number) or not number[:15].strip("0"):
        return ""
    total = 0
    for digit in number[:15]:
        total = (total + int(digit)) * 2
    return number if number[15] == "0123456789X"[(12 - total) % 11] else ""


def _orcid(text: str) -> str:
    number = _isni(text)
    return number and f"{number[:4]}-{number[4:8]}-{number[8:12]}-{number[12:]}"


def _matching(pattern: re.Pattern[str], text: str) -> str:
    return text if pattern.fullmatch(text) else ""


_CANONICAL: dict[str, Callable[[str], str]] = {
    "isni": _isni,
    "orcid": _orcid,
    "viaf": lambda text: _matching(_VIAF, text),
    "wikidata": lambda text: _matching(_WIKIDATA, text.upper()),
    "doi": lambda text: _matching(_DOI, text.lower()),
}


def _scheme(text: str) -> str:
    scheme = text.strip().lower()
    return "wikidata" if scheme == "wkp" else scheme


def identifier(scheme: str, text: str) -> Identifier | None:
    """The number of a known scheme, given bare, with a prefix or as a URI."""
    scheme = _scheme(scheme)
    if scheme not in _CANONICAL:
        return None
    if value := _CANONICAL[scheme](text.strip().rstrip(".,;")):
        return Identifier(scheme, value)
    found = identifier_in(text)
    return found if found and found.scheme == scheme else None


def identifier_in(text: str) -> Identifier | None:
    """The number in a spelling that names its own scheme: a URI, `(isni)…`, `ISNI …` or `doi:…`."""
    text = text.strip().rstrip(".,;")
    prefixed = _PREFIXED.fullmatch(text)
    if uri := _URI.fullmatch(text) or (prefixed and _URI.fullmatch(prefixed[3])):
        scheme = uri.lastgroup or ""
        number = unquote(uri[scheme].replace("+", " ") if scheme == "isni" else uri[scheme])
    elif prefixed:
        scheme, number = _scheme(prefixed[1] or prefixed[2]), prefixed[3]
    else:
        return None
    value = _CANONICAL[scheme](number)
    return Identifier(scheme, value) if value else None


def identifier_of_key(key: str) -> Identifier | None:
    """A record as an identifier of its person. In VIAF, Wikidata, ISNI and ORCID its number is a standard number."""
    code, number = split_key(key)
    if _scheme(code) in _CANONICAL:
        return identifier(code, number)
    return Identifier(code, number) if number else None


def standard_keys(records: Iterable[Authority], code: str) -> list[str]:
    """The records' numbers in one of the `NUMBER_FILES`, as keys."""
    numbers = (each for record in records for each in record.identifiers if SCHEME_CODES.get(each.scheme) == code)
    return list(dict.fromkeys(map(key_of_identifier, numbers)))


def key_of_identifier(number: Identifier) -> str:
    """Turn an identifier into a record key, with VIAF's code for the source. It reverses `identifier_of_key`."""
    return f"{SCHEME_CODES.get(number.scheme, number.scheme)}:{number.value}"


def normalise_lccn(text: str) -> str:
    """The Library of Congress's own rule: `n  78-89035 //r85` gives `n78089035`."""
    number = "".join(text.partition("/")[0].split())
    year, hyphen, serial = number.partition("-")
    return year + serial.zfill(6) if hyphen else number


def _ean_check(twelve: str) -> str:
    codes = twelve.encode()
    return str(-(sum(codes[::2]) + 3 * sum(codes[1::2]) - 24 * ord("0")) % 10)


def _passes_modulo_11(number: str) -> bool:
    total = sum(weight * (10 if digit == "X" else int(digit)) for weight, digit in enumerate(reversed(number), 1))
    return total > 0 and total % 11 == 0


def isbn13(text: str) -> str:
    """The thirteen digits of the first ISBN in the text, or nothing when it is invalid."""
    found = _ISBN.search(text.upper() if text.isascii() else text.translate(_HYPHENS))
    if not found:
        return ""
    number = found[0].replace("-", "").replace(" ", "")
    if len(number) == 13:
        return number if number[12] == _ean_check(number[:12]) else ""
    twelve = f"978{number[:9]}"
    return twelve + _ean_check(twelve) if _passes_modulo_11(number) else ""


def issn(text: str) -> str:
    """The first ISSN in the text, with its hyphen, or nothing when it is invalid."""
    found = _ISSN.search(text.translate(_HYPHENS))
    return f"{found[1]}-{found[2]}" if found and _passes_modulo_11(found[1] + found[2]) else ""


def publisher_number(isbn13: str) -> str:
    """The part of an ISBN that all of a publisher's books share, `978-3-499`; nothing in an unassigned range."""
    if len(isbn13) != 13:
        return ""
    starts, ranges = _publisher_ranges()
    last, group_end, end = ranges[bisect(starts, isbn13) - 1]
    return f"{isbn13[:3]}-{isbn13[3:group_end]}-{isbn13[group_end:end]}" if isbn13[:end] <= last else ""


@cache
def _publisher_ranges() -> tuple[list[str], list[tuple[str, int, int]]]:
    """Where each range starts; and its last number, with the places where group and publisher end.

    stdnum would try its ranges one by one for every ISBN.
    """
    from stdnum import numdb

    found = [("", ("", 0, 1))]
    for _, prefix, _, _, groups in numdb.get("isbn").prefixes:
        for _, group, _, _, publishers in groups:
            start = prefix + group
            found += [(start + low, (start + high, len(start), len(start + low))) for _, low, high, _, _ in publishers]
    found.sort()
    return [first for first, _ in found], [rest for _, rest in found]
