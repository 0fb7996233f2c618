"""Records written out as lines: `100 1_ $aMann, Thomas`, with `_` for a blank indicator."""

from msgspec.structs import replace
from onomast.loader.dialects import extract
from onomast.ontology.source_record import Field, SourceRecord


def _subfields(text):
    return tuple((part[0], part[1:]) for part in text.split("$")[1:] if part)


def marc(leader, *lines):
    fields = [
        Field(line[:3], line[4:6].replace("_", " "), _subfields(line))
        if "$" in line
        else Field(line[:3], text=line[4:])
        for line in lines
    ]
    return SourceRecord("marc", tuple(fields), leader)


def pica(*lines):
    return SourceRecord(
        "pica", tuple(Field(line[:4], line[5 : line.index("$")].strip(), _subfields(line)) for line in lines)
    )


def _numbered(lines, number):
    return lines if any(line.startswith(number[:4]) for line in lines) else (number, *lines)


def authority(*lines, source="X", status="n"):
    return extract(marc(f"00000{status}z  a2200000n  4500", *_numbered(lines, "001 a1")), source)


def book(*lines, source="X", status="n", kind="am", level=" "):
    return extract(marc(f"00000{status}{kind} a2200000 c{level}4500", *_numbered(lines, "001 t1")), source)


def unimarc(*lines, source="X", kind="nx  a"):
    return extract(marc(f"00000{kind}2200000   450 ", *_numbered(lines, "001 u1")), source)


def from_pica(*lines, source="DNB"):
    return extract(pica(*_numbered(lines, "003@ $0100")), source)


def row(source="X", **cells):
    return extract(SourceRecord("table", tuple(Field(tag, text=text) for tag, text in cells.items())), source)


def parts(name):
    """A name without its written form, for tests of how it is taken apart."""
    return replace(name, written=())
