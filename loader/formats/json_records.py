"""One record of MARC-in-JSON or PICA JSON."""

import json
import re
from typing import cast

from ...ontology.source_record import Field, SourceRecord
from . import limits, pica
from .encodings.charsets import UTF8
from .encodings.decoder import Decoder
from .items import DamagedError, Layout
from .marc.fields import LEADER_TAGS, checked_leader, fixed_text

_SUSPECT = re.compile(r"\\u(?:d[89a-f]|00(?:c[2-6]|d[01])\\u)", re.IGNORECASE)
_HALF = re.compile(r"[\ud800-\udfff]")
_NOT_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^\[\]{}"]++')


def read(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    limits.check_counts(0, (raw.count(b",") + raw.count(b"{") + raw.count(b"[")) // 4)
    text, encoding = decoder.decode(raw, UTF8, warnings)
    try:
        value = _loaded(text)
        if _SUSPECT.search(text):
            # Escapes can hide a second layer of UTF-8, or half of a UTF-16 pair, which could not be stored.
            whole, halves = _HALF.subn("\ufffd", json.dumps(value, ensure_ascii=False))
            warnings.extend(["undecodable bytes"] if halves else [])
            value = _loaded(decoder.mended(whole, warnings))
    except (ValueError, RecursionError) as error:
        _check_depth(text)
        raise DamagedError(f"not well-formed JSON ({str(error).partition(':')[0]})") from None
    try:
        record = _record(value, warnings)
    except DamagedError:
        _check_depth(text)
        raise
    limits.check_counts(len(record.fields), sum(len(field.subfields) for field in record.fields))
    return record, encoding


def _loaded(text: str) -> object:
    # Numbers are kept as they are written: a year or an id without its quotation marks is still text.
    return json.loads(text, strict=False, parse_int=str, parse_float=str)


def _check_depth(text: str) -> None:
    depth = 0
    for bracket in _NOT_BRACKETS.sub("", text):
        depth += 1 if bracket in "[{" else -1
        if depth > limits.NESTING:
            raise limits.too_deep()


def _record(value: object, warnings: list[str]) -> SourceRecord:
    members = {"record": cast(object, value)} if isinstance(value, list) else _object(value)
    if "record" in members and "fields" not in members:
        return pica.record_of([_pica_field(field) for field in _array(members["record"])], warnings)
    fields = [
        _marc_field(tag, content, warnings)
        for field in _array(members.get("fields", []))
        for tag, content in _object(field).items()
    ]
    leader = _text(members.get("leader")) or next((field.text for field in fields if field.tag in LEADER_TAGS), "")
    if not (fields := [field for field in fields if field.tag not in LEADER_TAGS]):
        raise DamagedError("no fields")
    return SourceRecord("marc", tuple(fields), checked_leader(leader, warnings))


def _marc_field(tag: str, content: object, warnings: list[str]) -> Field:
    if content is None or isinstance(content, str):
        return Field(tag, text=fixed_text(content or "", warnings))
    members = _object(content)
    first, second = _text(members.get("ind1")), _text(members.get("ind2"))
    if len(first) != 1 or len(second) != 1:
        warnings.append("wrong indicators")
    subfields = tuple(
        (code, _text(value))
        for subfield in _array(members.get("subfields", []))
        for code, value in _object(subfield).items()
    )
    return Field(tag, ((first or " ")[0] + (second or " ")[0]).replace("\\", " ").replace("#", " "), subfields)


def _pica_field(field: object) -> Field:
    parts = [_text(part) for part in _array(field)]
    if len(parts) < 2:
        raise DamagedError("a field without tag and occurrence")
    # An odd element at the end is an annotation.
    return Field(parts[0], pica.occurrence(parts[1].lstrip("/")), tuple(zip(parts[2::2], parts[3::2], strict=False)))


def _object(value: object) -> dict[str, object]:
    if not isinstance(value, dict):
        raise DamagedError("not MARC-in-JSON: something else stands where an object should")
    return cast(dict[str, object], value)


def _array(value: object) -> list[object]:
    if not isinstance(value, list):
        raise DamagedError("neither MARC-in-JSON nor PICA JSON: something else stands where an array should")
    return cast(list[object], value)


def _text(value: object) -> str:
    if value is not None and not isinstance(value, str):
        raise DamagedError("neither MARC-in-JSON nor PICA JSON: something else stands where text should")
    return value or ""
