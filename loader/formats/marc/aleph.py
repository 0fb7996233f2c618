"""Aleph sequential: one field on each line, after the record's system number."""

import re
from collections.abc import Iterable, Iterator

from ....ontology.source_record import Field, SourceRecord
from .. import lines
from ..encodings.decoder import Decoder
from ..items import DamagedError, Framed, Layout
from .fields import checked_leader, data_field, fixed_text

_NUMBER = re.compile(rb"[0-9]{9} ")
_OPENING = re.compile(rb".{0,12} (FMT|LDR)   L ")
_FIELD = re.compile(r"([0-9]{9}) (\S{3})(..) [A-Z](?: (.*))?", re.DOTALL)
_SUBFIELD = re.compile(r"\$\$(?!\$)")


def frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    number = b""
    seen: set[bytes] = set()

    def begins(line: bytes, after_blank: bool) -> bool:
        nonlocal number
        # A second leader begins a record even if the number is damaged or the same.
        opening = _OPENING.match(line)
        new = (line.isdigit() and not number.startswith(line)) or bool(opening and opening[1] in seen)
        if line[:9] != number and _NUMBER.match(line):
            new, number = new or bool(number), line[:9]
        elif new and line[:9] != number:
            number = b""
        if new:
            seen.clear()
        if opening:
            seen.add(opening[1])
        return new

    return lines.with_end_checked(lines.grouped(blocks, begins))


def read(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    text, encoding = decoder.decode(raw, "", warnings)
    contents: list[tuple[str, str, list[str]]] = []
    number = ""
    for line in lines.lines_of(text):
        if found := _FIELD.fullmatch(line):
            number = found[1]
            contents.append((found[2], found[3], [found[4] or ""]))
        elif contents and not line.startswith(number[:5]) and not number.startswith(line):
            warnings.append("line break in a field")
            contents[-1][2].append(line.strip())
        else:
            raise DamagedError(f"the line {line[:30]!r} is not a field")
    leader = next((parts[0] for tag, _, parts in contents if tag == "LDR"), "")
    fields = [_field(tag, lead, " ".join(parts), warnings) for tag, lead, parts in contents if tag != "LDR"]
    if not fields:
        raise DamagedError("no fields")
    if all(field.tag != "001" for field in fields):
        fields.insert(0, Field("001", text=number))
    return SourceRecord("marc", tuple(fields), checked_leader(leader, warnings)), encoding


def _field(tag: str, indicators: str, content: str, warnings: list[str]) -> Field:
    if not content.startswith("$$") and (tag < "010" or not tag.isdigit()):
        return Field(tag, text=fixed_text(content.replace("^", " "), warnings))
    lead, *parts = _SUBFIELD.split(content)
    return data_field(tag, indicators + lead, tuple((part[0], part[1:]) for part in parts if part), warnings)
