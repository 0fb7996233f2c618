"""One record of MARCXML, MarcXchange, PICA XML or ppxml. Elements are known by their local names alone."""

import re
from html.entities import html5

from lxml import etree

from ....ontology.source_record import Field, SourceRecord
from .. import limits, pica
from ..encodings.decoder import Decoder
from ..items import DamagedError, Layout
from ..marc.fields import LEADER_TAGS, checked_leader

_RECORD = re.compile(rb"<(?:[\w.\-]+:)?record[\s>/]")
_START = re.compile(r"<(?:([\w.\-]+):)?([\w.\-]+)")
_PREFIXES = re.compile(r"[<\s]([A-Za-z_][\w.\-]{0,63}+):[A-Za-z_]")
_ILLEGAL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_AMPERSAND = re.compile(
    r"<!\[CDATA\[(?:(?!<!\[CDATA\[|\]\]>).)*+\]\]>|&(?:#(x[0-9A-Fa-f]{1,8}|[0-9]{1,9});|([\w.\-]+);)?", re.S
)
_SURROGATES = re.compile(r"&#(x[Dd][89ABab]\w\w|5[56][0-9]{3});&#(x[Dd][C-Fc-f]\w\w|5[67][0-9]{3});")
_ENCODED_TWICE = re.compile(r"(?:[Â-ÆÐÑâ]|&#(?:19[4-8]|20[89]|x0*(?:C[2-6]|D[01]));)&#", re.IGNORECASE)
_REFERENCE = re.compile(r"&#(x[0-9A-Fa-f]{2,4}|[0-9]{3,4});")
_FIXED = re.compile(r"<(?:[\w.\-]+:)?(?:leader|controlfield)(?:\s[^<>]*)?>[^<]*")
_MARKUP_LIMIT = 2 * (limits.FIELDS + limits.SUBFIELDS)


def read(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    if not _RECORD.match(raw):
        raise DamagedError("fields outside any record element")
    element, encoding = parsed(raw, layout, decoder, warnings)
    return _record(element, warnings), encoding


def parsed(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[etree.Element, str]:
    """One element that was cut from a document, and its encoding."""
    if len(raw) > limits.FIELDS:
        elements = raw.count(b"<") - raw.count(b"</")
        limits.check_counts(0, elements - limits.FIELDS)
        limits.check_counts(0, raw.count(b"=") - _MARKUP_LIMIT)
    text, encoding = decoder.decode(raw, layout.declared, warnings)
    if "&#" in text and _ENCODED_TWICE.search(text):
        text = decoder.mended(_REFERENCE.sub(_beyond_ascii, text), warnings)
    start = _START.match(text)
    try:
        element = _parsed(text, {(start and start[1]) or "xsi", "xsi"})
    except (etree.XMLSyntaxError, ValueError):
        try:
            element = _parsed(repaired(text, layout, warnings), _prefixes(text))
        except (etree.XMLSyntaxError, ValueError) as error:
            if "depth" in str(error):
                raise limits.too_deep() from None
            cause = re.sub(r",? line \d+.*", "", str(error), flags=re.DOTALL)
            raise DamagedError(f"not well-formed XML ({' '.join(cause.split())[:120]})") from None
    return element, encoding


def _prefixes(text: str) -> set[str]:
    found: set[str] = set()
    for prefix in _PREFIXES.finditer(text):
        found.add(prefix[1])
        if len(found) > 200:
            break
    return found


def _parsed(text: str, prefixes: set[str]) -> etree.Element:
    # The document's own declarations are out of sight. With no document type, no entity can be reached either.
    declarations = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes - {"xml", "xmlns"})
    return etree.fromstring(f"<frame{declarations}>{text}</frame>")[0]


def repaired(text: str, layout: Layout, warnings: list[str]) -> str:
    """The record without characters that XML forbids, and with its loose ampersands and entities spelled out."""
    entities = layout.entities or {}

    def spelled_out(found: re.Match[str]) -> str:
        number, name = found.groups()
        if number:
            point = _point(number)
            legal = point <= 0x10FFFF and not 0xD800 <= point < 0xE000 and not _ILLEGAL.match(chr(point))
            return found[0] if legal else "\0"
        if found[0].startswith("<") or name in ("amp", "lt", "gt", "quot", "apos"):
            return found[0]
        if name in entities:
            if (value := entities[name]) is None:
                raise DamagedError(f"uses the entity &{name[:40]};, and external, nested or long entities are refused")
            return value
        warnings.append("loose ampersand")
        letters = html5.get(f"{name};")
        return "".join(f"&#{ord(letter)};" for letter in letters) if letters else f"&amp;{found[0][1:]}"

    limits.check_counts(0, text.count("&"))
    text = _AMPERSAND.sub(spelled_out, _SURROGATES.sub(_joined, text))
    if _ILLEGAL.search(text):
        warnings.append("control character")
        text = _FIXED.sub(lambda fixed: _ILLEGAL.sub(" ", fixed[0]), text)
        text = _ILLEGAL.sub("", re.sub(r"[\x0b\x0c]", " ", text))
    return text


def _point(number: str) -> int:
    return int(number[1:], 16) if number.startswith("x") else int(number)


def _beyond_ascii(reference: re.Match[str]) -> str:
    return chr(point) if 0x80 <= (point := _point(reference[1])) < 0x3000 else reference[0]


def _joined(pair: re.Match[str]) -> str:
    """Some writers refer to each half of a UTF-16 pair."""
    try:
        return (chr(_point(pair[1])) + chr(_point(pair[2]))).encode("utf-16", "surrogatepass").decode("utf-16")
    except ValueError:
        return pair[0]


def local(tag: object) -> str:
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""


def _record(element: etree.Element, warnings: list[str]) -> SourceRecord:
    fields: list[Field] = []
    leaders: list[str] = []
    _collect(element, fields, leaders, warnings, 1)
    if not fields:
        raise DamagedError("no fields")
    limits.check_counts(len(fields))
    if not leaders and pica.TAG.fullmatch(fields[0].tag):
        return pica.record_of(fields, warnings)
    return SourceRecord("marc", tuple(fields), checked_leader(leaders[0] if leaders else "", warnings))


def _collect(parent: etree.Element, fields: list[Field], leaders: list[str], warnings: list[str], depth: int) -> None:
    if depth > limits.NESTING:
        raise limits.too_deep()
    for element in parent:
        name = local(element.tag)
        if name == "datafield":
            fields.append(_data_field(element, warnings))
        elif name == "controlfield" and element.get("tag") not in LEADER_TAGS:
            fields.append(Field(element.get("tag", ""), "", (), _text(element)))
        elif name in ("leader", "controlfield"):
            leaders.append(_text(element).strip("\r\n\t"))
        elif name == "tag":
            subfields = tuple((child.get("id", ""), _text(child)) for child in element if local(child.tag) == "subf")
            fields.append(Field(element.get("id", ""), pica.occurrence(element.get("occ", "")), subfields))
        elif name:
            _collect(element, fields, leaders, warnings, depth + 1)


def _data_field(element: etree.Element, warnings: list[str]) -> Field:
    get = element.get
    tag, indicators = get("tag", ""), get("ind1", "") + get("ind2", "")
    subfields = tuple(
        [
            (code, _text(child) if len(child) else child.text or "")
            for child in element
            if (code := child.get("code")) is not None
        ]
    )
    if len(subfields) != len(element) and any(local(child.tag) and child.get("code") is None for child in element):
        warnings.append("no subfield code")
        subfields = tuple((child.get("code", ""), _text(child)) for child in element if local(child.tag))
    if len(tag) == 4 and not indicators:
        return Field(tag, pica.occurrence(get("occurrence", "")), subfields)
    if len(indicators) != 2:
        warnings.append("wrong indicators")
        indicators = (get("ind1") or " ")[0] + (get("ind2") or " ")[0]
    return Field(tag, indicators.replace("#", " "), subfields)


def _text(element: etree.Element) -> str:
    return "".join(element.itertext()) if len(element) else element.text or ""
