"""VIAF's clusters, EAC-CPF, TEI and MADS. A record is its elements in order, each with its path as the tag."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lxml import etree

from ....ontology.source_record import Field, SourceRecord, Syntax
from .. import limits
from ..encodings.decoder import Decoder
from ..items import Frame, Framed, Layout, Notice
from . import xml_framing, xml_records
from .xml_elements import RawElement, elements, local_name


class _Format(NamedTuple):
    syntax: Syntax
    records: tuple[str, ...]  # the elements that are records
    signs: tuple[str, ...] = ()  # further elements that show the format
    nested: tuple[str, ...] = ()  # records that may hold others
    passed_over: str = "(?!)"  # the paths that are not stored


_FORMATS = {
    # Nine tenths of a cluster say which library gave which value.
    "VIAF cluster XML": _Format(
        "viaf",
        ("VIAFCluster", "abandoned_viaf_record"),
        passed_over=r"\w+/(?:(?!mainHeadings/).+/sources|covers|history|.+/(?:links|normalized))",
    ),
    "EAC-CPF": _Format("eac-cpf", ("eac-cpf", "eac")),
    "TEI": _Format(
        "tei",
        ("person", "personGrp", "org", "place"),
        signs=("TEI", "teiCorpus", "listPerson", "listOrg", "listPlace"),
        nested=("org", "place"),
        passed_over=r"\w+/(?:person|org|place|listPerson|listOrg|listPlace)",
    ),
    "MADS XML": _Format("mads", ("mads",)),
}
_BY_SIGN = {sign.encode(): name for name, each in _FORMATS.items() for sign in each.signs or each.records}
# MARC and RDF may quote these formats, as they may quote MARC, so the first sign decides.
_FIRST_SIGN = re.compile(rb"<(?:[\w.\-]{1,64}:)?(%b|RDF|leader|controlfield|datafield)[\s>/]" % b"|".join(_BY_SIGN))


def first_sign(start: bytes) -> bytes:
    """The first element that tells the format of an XML document, or of lines that each hold an id and a document."""
    found = re.match(rb"(?:[0-9]+\t)?<", start) and _FIRST_SIGN.search(xml_framing.without_comments(start))
    return found[1] if found else b""


def layout_of(start: bytes) -> Layout | None:
    name = _BY_SIGN.get(first_sign(start))
    return Layout(name, "xml document", *xml_framing.declarations(start)) if name else None


def frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    position = 0
    for found in _records(blocks, _FORMATS[layout.container], 0):
        if isinstance(found, Notice):
            yield found
        else:
            position += 1
            yield Frame(position, found.raw, found.unfinished)


def _records(blocks: Iterable[bytes], format_: _Format, depth: int) -> Iterator[RawElement | Notice]:
    for found in elements(blocks, lambda name, around: name in format_.records and bool(around or not depth)):
        if isinstance(found, RawElement) or not depth:
            yield found
        if isinstance(found, RawElement) and depth < limits.NESTING and _may_nest(found, format_):
            yield from _records([found.raw], format_, depth + 1)


def _may_nest(element: RawElement, format_: _Format) -> bool:
    return bool(format_.nested) and local_name(element.raw) in format_.nested


def read(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    format_ = _FORMATS[layout.container]
    element, encoding = xml_records.parsed(raw, layout, decoder, warnings)
    fields: list[Field] = []
    _collect(element, "", re.compile(format_.passed_over), fields)
    limits.check_counts(len(fields))
    return SourceRecord(format_.syntax, tuple(fields)), encoding


def _collect(element: etree.Element, above: str, passed_over: re.Pattern[str], fields: list[Field]) -> None:
    path = above + xml_records.local(element.tag)
    if passed_over.fullmatch(path):
        return
    if path.count("/") > limits.NESTING:
        raise limits.too_deep()
    # Text that runs through child elements is kept whole, besides those children.
    mixed = len(element) and any(text and text.strip() for text in (element.text, *(child.tail for child in element)))
    text = "".join(element.itertext()) if mixed else element.text or ""
    attributes = tuple((xml_records.local(name), value) for name, value in element.items())
    fields.append(Field(path, "", attributes, " ".join(text.split())))
    for child in element:
        if isinstance(child.tag, str):
            _collect(child, f"{path}/", passed_over, fields)
