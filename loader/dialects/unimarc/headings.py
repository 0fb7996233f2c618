"""UNIMARC's personal name fields, their links, and the fields embedded in others."""

import re

from msgspec.structs import replace

from ....ontology.records import Identifier, Name, Relation
from ....ontology.source_record import Field
from ..fields import Fields
from ..values.codes import languages
from ..values.links import read_links
from ..values.names import as_written, assemble, inverted
from ..values.text import clean

_SCRIPTS = {
    "ba": "Latn",
    "ca": "Cyrl",
    "da": "Jpan",
    "db": "Hani",
    "dc": "Hrkt",
    "ea": "Hani",
    "fa": "Arab",
    "ga": "Grek",
    "ha": "Hebr",
    "ia": "Thai",
    "ja": "Deva",
    "ka": "Kore",
    "la": "Taml",
    "ma": "Geor",
    "mb": "Armn",
}
_MARC21_CODES = {"c": "c", "d": "b", "f": "d", "g": "q"}
BNF_NUMBER = re.compile(r"FRBNF([0-9]{8})(?:0{6})?[0-9X]?")
_SUDOC_ADDRESS = re.compile(r"https?://(?:www\.)?(?:idref|sudoc)\.fr/")


def issuer(fields: Fields) -> str:
    """The national file that made the record, and whose numbers its bare links are."""
    if fields.text("001").lstrip().startswith("FRBNF"):
        return "BNF"
    return "SUDOC" if _SUDOC_ADDRESS.match(fields.text("003").strip()) else ""


def name_in(field: Field, relation: Relation = Relation.UNSTATED, links: tuple[str, ...] = ()) -> Name | None:
    first = field.first
    name = assemble(first("a"), first("b"), first("d"), field.values("c"), first("g"), first("f"))
    if not name.surname:
        return None
    # In full, $7 and $8 give the script and language of the catalogue, then those of the name.
    script = _SCRIPTS.get(first("7")[4:6] or first("7")[:2], "")
    language = "".join(languages([first("8")[3:6]]))
    return replace(name, script=script, language=language, relation=relation, links=links)


def heading_in(field: Field, relation: Relation = Relation.UNSTATED, links: tuple[str, ...] = ()) -> Name | None:
    """A name in an authority record, with its additions in the order in which they are written."""
    name = name_in(field, relation, links)
    parts = [("a", inverted(field.first("a"), field.first("b")))]
    for code, value in field.subfields:
        if code in _MARC21_CODES and (text := clean(value)):
            parts.append((_MARC21_CODES[code], f"({text.rstrip(',')})" if code == "g" and text[0] != "(" else text))
    return name and as_written(name, parts)


def links_in(field: Field, file: str) -> tuple[tuple[str, ...], tuple[Identifier, ...]]:
    """$3, but not that of a subject's subdivision; $o for an ISNI; Koha's $9. A $0 is a phrase, never a number."""
    numbers = field.values("3")[:1]
    if not numbers and file not in ("BNF", "SUDOC"):
        numbers = [value for value in field.values("9") if value.isdigit()]
    keys, identifiers = read_links(numbers, file)
    return keys, identifiers + read_links(field.values("o"), "")[1]


def embedded(field: Field) -> list[Field]:
    """The fields that $1 opens inside a linking field, each with its tag and indicators or its control data."""
    parts: list[tuple[str, list[tuple[str, str]]]] = []
    for code, value in field.subfields:
        if code == "1":
            parts.append((value, []))
        elif parts:
            parts[-1][1].append((code, value))
    return [
        Field(head[:3], text=clean(head[3:])) if head < "010" else Field(head[:3], head[3:5], tuple(subfields))
        for head, subfields in parts
    ]
