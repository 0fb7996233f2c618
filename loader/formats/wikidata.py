"""Wikidata's JSON: the dump, its lines, and the API's answer. Of an entity, only what a dialect reads is kept."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import msgspec

from ...ontology.source_record import Field, SourceRecord
from . import limits
from .encodings.charsets import UTF8
from .encodings.decoder import Decoder
from .items import DamagedError, Frame, Framed, Layout, Notice
from .json_objects import objects

# The properties that hold another file's number, with VIAF's code for that file.
FILES = {
    **{"P244": "LC", "P227": "DNB", "P268": "BNF", "P269": "SUDOC", "P245": "JPG", "P349": "NDL", "P950": "BNE"},
    **{"P691": "NKC", "P906": "SELIBR", "P5587": "SELIBR", "P1006": "NTA", "P396": "ICCU", "P1015": "BIBSYS"},
    **{"P409": "NLA", "P1207": "NUKAT", "P7293": "PLWABN", "P8189": "J9U", "P949": "NLI", "P1005": "PTBNP"},
    **{"P3065": "RERO", "P8034": "BAV", "P271": "NII", "P1368": "LNB", "P1375": "NSK", "P5034": "KRNLK"},
    **{"P213": "ISNI", "P214": "VIAF", "P496": "ORCID"},
}
# Class, gender, coordinates, author, dates, and further names.
_FACTS = ("P31", "P21", "P625", "P50", "P569", "P570", "P1317", "P2031", "P2032", "P1477", "P1559", "P742")
_QUALIFIERS = ("P1480", "P1319", "P1326")  # circa, earliest, latest
_WRAPPER = re.compile(rb'\{\s*(?:"warnings"[^\n]{0,2000}?,\s*)?"entities"\s*:\s*\{')
_SIGN = re.compile(rb'"id"\s*:\s*"[QP][0-9]+"')
_PARTS = re.compile(rb'"(?:labels|claims|sitelinks|lastrevid|missing)"\s*:')
_LONG = 1 << 16


class _Text(msgspec.Struct):
    value: str = ""


class _Snak(msgspec.Struct):
    datavalue: dict[str, Any] = {}


class _Statement(msgspec.Struct):
    mainsnak: _Snak
    rank: str = "normal"
    qualifiers: dict[str, list[_Snak]] | tuple[()] = ()


class _Entity(msgspec.Struct):
    """PHP writes an empty object as `[]`."""

    id: str = ""
    modified: str = ""
    missing: str | None = None
    redirects: dict[str, str] | tuple[()] = ()
    labels: dict[str, _Text] | tuple[()] = ()
    aliases: dict[str, list[_Text]] | tuple[()] = ()
    descriptions: dict[str, _Text] | tuple[()] = ()
    claims: dict[str, msgspec.Raw] | tuple[()] = ()


_entity = msgspec.json.Decoder(_Entity).decode
_statements = msgspec.json.Decoder(list[_Statement]).decode


def layout_of(start: bytes) -> Layout | None:
    is_json = re.match(rb"[\[\s]*\{", start) and b'"@context"' not in start[:_LONG]
    return Layout("Wikidata JSON", "wikidata") if is_json and _SIGN.search(start) and _PARTS.search(start) else None


def frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    position = 0
    for found in objects(blocks, _WRAPPER, always=True):
        if isinstance(found, Notice):
            yield found
        else:
            position += 1
            yield Frame(position, found.raw, found.unfinished)


def read(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    text, encoding = decoder.decode(raw, UTF8, warnings)
    try:
        fields = tuple(_fields(_entity(text)))
    except (ValueError, msgspec.DecodeError, RecursionError) as error:
        raise DamagedError(f"not an entity in Wikidata's JSON ({str(error)[:120]})") from None
    limits.check_counts(len(fields))
    return SourceRecord("wikidata", fields), encoding


def _fields(entity: _Entity) -> Iterator[Field]:
    yield Field("id", text=entity.id)
    if entity.missing is not None:
        yield Field("missing")
    if entity.modified:
        yield Field("modified", text=entity.modified)
    if former := (entity.redirects or {}).get("from"):
        yield Field("redirects", text=former)
    languages: dict[str, list[str]] = {}
    for language, label in (entity.labels or {}).items():
        languages.setdefault(label.value, []).append(language)
    yield from (Field("label", "", (("lang", " ".join(codes)),), label) for label, codes in languages.items())
    aliases = dict.fromkeys(alias.value for listed in (entity.aliases or {}).values() for alias in listed)
    yield from (Field("alias", text=alias) for alias in aliases if alias not in languages)
    if description := (entity.descriptions or {}).get("en"):
        yield Field("description", text=description.value)
    claims = entity.claims or {}
    for name in (*_FACTS, *FILES):
        for statement in _statements(claims[name]) if name in claims else ():
            text, details = _value(statement.mainsnak)
            yield Field(name, "", (("rank", statement.rank), *details), text)
            for qualifier in _QUALIFIERS:
                for text, details in map(_value, (statement.qualifiers or {}).get(qualifier, ())):
                    yield Field(f"{name}/{qualifier}", "", details, text)


def _value(snak: _Snak) -> tuple[str, tuple[tuple[str, str], ...]]:
    """Nothing for `unknown value` and `no value`."""
    match snak.datavalue.get("value"):
        case str(text) | {"id": str(text)} | {"text": str(text)}:
            return text, ()
        case {"numeric-id": int(number)}:
            return f"Q{number}", ()
        case {"time": str(time), "precision": int(precision) | float(precision) | str(precision)}:
            calendar = str(snak.datavalue["value"].get("calendarmodel", "")).rpartition("/")[2]
            return time, (("precision", str(precision).removesuffix(".0")), ("calendar", calendar))
        case {"latitude": int(north) | float(north), "longitude": int(east) | float(east)}:
            return f"{north} {east}", ()
        case _:
            return "", ()
