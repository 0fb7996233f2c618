"""MARCMaker text (.mrk), as MarcEdit writes it."""

import re
from collections.abc import Iterable, Iterator

from ....ontology.source_record import Field, SourceRecord
from .. import limits, lines
from ..encodings.charsets import MARC8
from ..encodings.decoder import Decoder
from ..items import DamagedError, Framed, Layout
from .fields import checked_leader, data_field, fixed_text
from .mnemonics import expanded

_FIELD = re.compile(r"=([0-9A-Za-z]{3})(?:[ \xa0]{1,2}|\t|$)(.*)", re.DOTALL)
_BLANKS = str.maketrans("\\#\xa0", "   ")
_LEADERS = ("LDR", "000")


def frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    has_leader, last = False, b""

    def begins(line: bytes, after_blank: bool) -> bool:
        nonlocal has_leader, last
        tag = line[1:4] if line.startswith(b"=") else b""
        leader = tag in (b"LDR", b"000")
        # A blank line amid a record's fields is a slip of the editor.
        goes_on = has_leader and tag.isdigit() and tag >= b"010" and tag > last
        new = (after_blank and not goes_on) or (leader and (has_leader or not b"001" <= last < b"010"))
        has_leader, last = leader or (has_leader and not new), b"000" if leader else tag
        return new

    return lines.with_end_checked(lines.grouped(blocks, begins))


def read(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    limits.check_counts(0, raw.count(b"$"))
    text, encoding = decoder.decode(raw, "", warnings)
    contents: list[tuple[str, list[str]]] = []
    for line in lines.lines_of(text):
        if field := _FIELD.match(line):
            contents.append((field[1], [field[2]]))
        elif contents and not line.startswith("="):
            contents[-1][1].append(line.strip())  # a long field, wrapped
        else:
            raise DamagedError(f"the line {line[:30]!r} is not a field")
    leader = next((parts[0] for tag, parts in contents if tag in _LEADERS), "")
    fields = tuple(_field(tag, " ".join(parts), warnings) for tag, parts in contents if tag not in _LEADERS)
    if not fields:
        raise DamagedError("no fields")
    if encoding == "ASCII" and leader[9:10] != "a" and "{" in text:
        encoding = MARC8.upper()
    return SourceRecord("marc", fields, checked_leader(leader, warnings)), encoding


def _field(tag: str, content: str, warnings: list[str]) -> Field:
    if (tag < "010" and content[2:3] != "$") or (not tag.isdigit() and "$" not in content):
        return Field(tag, text=fixed_text(expanded(content.replace("\\", " ")), warnings))
    lead, *parts = content.split("$")
    subfields = tuple((part[0], expanded(part[1:])) for part in parts if part)
    return data_field(
        tag,
        lead[:2].translate(_BLANKS) + expanded(lead[2:]),
        subfields,
        warnings,
    )
