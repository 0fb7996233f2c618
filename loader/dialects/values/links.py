"""What the numbers and URIs in a field point to."""

import re
from collections.abc import Iterable

from ....ontology.identifiers import identifier, identifier_in, identifier_of_key, normalise_lccn
from ....ontology.records import Identifier, split_key
from ....ontology.sources import key_in, record_key
from .text import clean, distinct

# The DNB's processes that take over a publisher's or a library's data, or follow a redirect: they make no link.
TRANSFERS = frozenset({"dnb", "bcs", "vlb", "npi", "uml"})
_SCHEMES = frozenset({"isni", "orcid", "viaf", "wikidata", "doi"})
_SOURCE_CODE = re.compile(r"[A-Z][A-Z0-9-]{0,20}")
# How records name other authority files beside a bare number.
_FILES = {
    "gnd": "DNB",
    "dnb": "DNB",
    "dlc": "DLC",
    "lc": "DLC",
    "lccn": "DLC",
    "lcnaf": "DLC",
    "naf": "DLC",
    "idref": "SUDOC",
    "sudoc": "SUDOC",
    "bnf": "BNF",
    "bnfcg": "BNF",
    "ulan": "JPG",
}
# The numbers of one database, which name a record there but no authority file of its own.
_DATABASES = ("DE-101:", "DE-576:", "DE-627:", "DE-588a:", "URI:")


def lccn_in(text: str) -> str:
    """The normalised number, or nothing for a placeholder or other text."""
    number = normalise_lccn(clean(text)).rstrip(".,;")
    return number if number.isascii() and number.isalnum() and not number.isalpha() else ""


def doi_in(text: str) -> Identifier | None:
    return identifier("doi", clean(text))


def is_file(name: str) -> bool:
    return name.strip().lower() in _FILES


def key_in_file(file: str, number: str) -> str:
    """The key of a record whose file is named by a code such as `gnd` or `naf`, if that code is known."""
    code, number = _FILES.get(file.strip().lower()), clean(number)
    if not code or not any(map(str.isdigit, number)):
        return ""
    if code == "DLC" and "://" not in number and not number.startswith("("):
        number = lccn_in(number)
        return number and f"LC:{number}"
    return key_in(number) or key_in(f"({code}){number}")


def read_links(values: Iterable[str], issuer: str) -> tuple[tuple[str, ...], tuple[Identifier, ...]]:
    """Record keys, those of authority files first, and standard numbers. A bare number is the `issuer`'s."""
    keys: list[str] = []
    identifiers: list[Identifier] = []
    for value in values:
        value = clean(value)
        if key := key_in(value):
            keys.append(key)
            if value.startswith(f"({issuer})") and issuer.lower() in ("idref", "se-libr"):
                keys.append(record_key(issuer, split_key(key)[1]))  # the file is loaded under its MARC code
        elif number := identifier_in(value):
            identifiers.append(number)
        elif key := _unregistered(value, issuer):
            keys.append(key)
    if len(keys) > 1:
        keys = sorted(dict.fromkeys(keys), key=lambda key: key.startswith(_DATABASES))
    return tuple(keys), distinct(identifiers) if identifiers else ()


def _unregistered(value: str, issuer: str) -> str:
    value = value.removeprefix("(uri)").strip()
    if value.startswith(("http://", "https://")):
        return f"URI:{value}"
    if not issuer or value.startswith("(") or value[:4].lower() == "isni" or not any(map(str.isalnum, value)):
        return ""
    return key_in_file(issuer, value) or record_key(issuer, value.rstrip(".,"))


def as_identifier(key: str) -> Identifier | None:
    """Another file's record as an identifier of the person."""
    return identifier_of_key(key) if key and not key.startswith(_DATABASES) else None


def standard_number(scheme: str, text: str) -> Identifier | None:
    """A number under the scheme that the record names, or under the one that its spelling shows."""
    scheme, text = clean(scheme), clean(text)
    if scheme.lower() in _SCHEMES:
        return identifier(scheme, text)
    key = key_in_file(scheme, text) or key_in(text)
    if not key and _SOURCE_CODE.fullmatch(scheme) and "://" not in text and any(map(str.isdigit, text)):
        key = record_key(scheme, text)
    return identifier_in(text) or as_identifier(key)


def outside_identifiers(found: Iterable[Identifier | None], own_key: str) -> tuple[Identifier, ...]:
    """Each once, as a cataloguer's if any of its mentions is. Not the record's own number, nor a work's DOI."""
    kept: dict[str, Identifier] = {}
    for number in found:
        if number is not None and number.scheme != "doi":
            key = f"{number.scheme}:{number.value}"
            if key != own_key and (key not in kept or not number.machine_made):
                kept[key] = number
    return tuple(kept.values())
