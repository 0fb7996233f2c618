"""PICA+ in UTF-8. Each record comes with its closing line break, so that records can simply be joined."""

import re

from ..ontology.errors import UnusableRecordError
from ..ontology.source_record import Field, SourceRecord

_STRUCTURE = re.compile(r"[\r\n\x1d-\x1f]")


def pica_normalized(record: SourceRecord) -> bytes:
    fields = (
        _head(field) + "".join(f"\x1f{_clean(code, value)}" for code, value in field.subfields) + "\x1e"
        for field in _fields(record)
    )
    return ("".join(fields) + "\n").encode(errors="replace")


def pica_plain(record: SourceRecord) -> bytes:
    lines = (
        _head(field) + "".join(f"${_clean(code, value).replace('$', '$$')}" for code, value in field.subfields) + "\n"
        for field in _fields(record)
    )
    return ("".join(lines) + "\n").encode(errors="replace")


def _fields(record: SourceRecord) -> tuple[Field, ...]:
    if record.syntax != "pica":
        raise UnusableRecordError(
            f"A {'MARC record' if record.syntax == 'marc' else 'record of another syntax'} cannot be written as PICA+."
        )
    return record.fields


def _head(field: Field) -> str:
    return _STRUCTURE.sub(" ", f"{field.tag}/{field.indicators} " if field.indicators else f"{field.tag} ")


def _clean(code: str, value: str) -> str:
    return (code[0] if code[:1].isalnum() else "a") + _STRUCTURE.sub(" ", value)
