"""MARC 21 and UNIMARC as ISO 2709, MARCXML and .mrk, always in UTF-8 and without a byte order mark."""

import re

from ..ontology.errors import UnusableRecordError
from ..ontology.source_record import Field, SourceRecord

MARCXML_NAMESPACE = "http://www.loc.gov/MARC21/slim"
_FIELD_BYTES, _RECORD_BYTES = 9_999, 99_999
_STRUCTURE = re.compile(r"[\x1d-\x1f]")
_LINE_BREAKS = re.compile(r"[\x00-\x08\x0a-\x1f]")
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XML_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {end: f"&#{ord(end)};" for end in "\t\n\r\x85\u2028\u2029"}
)
_MNEMONICS = str.maketrans({"$": "{dollar}", "{": "{lcub}", "}": "{rcub}"})


def iso2709(record: SourceRecord) -> bytes:
    leader, fields = _in_unicode(record)
    directory: list[bytes] = []
    data: list[bytes] = []
    size = 0
    for field in fields:
        if len(field.tag) != 3 or not (field.tag.isascii() and field.tag.isprintable()):
            raise _refusal(record, f"the tag {field.tag!r} is not three characters")
        if _is_control(field):
            text = _STRUCTURE.sub(" ", field.text)
        else:
            text = _indicators(field) + "".join(
                f"\x1f{_STRUCTURE.sub(' ', _code(code) + value)}" for code, value in field.subfields
            )
        content = text.encode(errors="replace") + b"\x1e"
        if len(content) > _FIELD_BYTES:
            raise _refusal(
                record, f"field {field.tag} has {len(content):,} bytes, and ISO 2709 allows {_FIELD_BYTES:,}"
            )
        directory.append(b"%b%04d%05d" % (field.tag.encode(), len(content), size))
        data.append(content)
        size += len(content)
    base = 24 + 12 * len(directory) + 1
    if (length := base + size + 1) > _RECORD_BYTES:
        raise _refusal(record, f"it has {length:,} bytes, and ISO 2709 allows {_RECORD_BYTES:,}")
    head = f"{length:05}{leader[5:12]}{base:05}{leader[17:]}".encode()
    return b"".join((head, *directory, b"\x1e", *data, b"\x1d"))


def marcxml(record: SourceRecord) -> bytes:
    """One `record` element on one line, without a line break after it."""
    leader, fields = _in_unicode(record)
    parts = [f'<record xmlns="{MARCXML_NAMESPACE}"><leader>{_xml(leader)}</leader>']
    for field in fields:
        if _is_control(field):
            parts.append(f'<controlfield tag="{_xml(field.tag)}">{_xml(field.text, " ")}</controlfield>')
            continue
        first, second = map(_xml, _indicators(field))
        parts.append(f'<datafield tag="{_xml(field.tag)}" ind1="{first}" ind2="{second}">')
        parts += (f'<subfield code="{_xml(_code(code))}">{_xml(value)}</subfield>' for code, value in field.subfields)
        parts.append("</datafield>")
    return "".join((*parts, "</record>")).encode()


def mrk(record: SourceRecord) -> str:
    """The record's lines, and the empty line that ends it."""
    leader, fields = _in_unicode(record)
    lines = [f"=LDR  {leader}"]
    for field in fields:
        if _is_control(field):
            content = field.text.translate(_MNEMONICS).replace("\\", "{bsol}").replace(" ", "\\")
        else:
            subfields = (
                f"${_code(code).replace('$', 'a')}{value.translate(_MNEMONICS)}" for code, value in field.subfields
            )
            content = re.sub(r"[ $]", r"\\", _indicators(field)) + "".join(subfields)
        lines.append(_LINE_BREAKS.sub(" ", f"={field.tag}  {content}"))
    return "\n".join(lines) + "\n\n"


def _in_unicode(record: SourceRecord) -> tuple[str, tuple[Field, ...]]:
    """Leader and fields, saying that the text is Unicode: MARC 21 does so in leader/09, UNIMARC in field 100."""
    if record.syntax != "marc":
        raise UnusableRecordError(
            f"A {'PICA record' if record.syntax == 'pica' else 'record of another syntax'} cannot be written as MARC."
        )
    leader = re.sub(r"[^ -~]", " ", record.leader or "00000n").ljust(24)
    if not _is_unimarc(record):
        return f"{leader[:9]}a22{leader[12:20]}4500", record.fields
    at = 13 if leader[6] in "xyz" else 26
    fields = tuple(_with_character_set(field, at) if field.tag == "100" else field for field in record.fields)
    return f"{leader[:10]}22{leader[12:20]}450{leader[23]}", fields


def _is_unimarc(record: SourceRecord) -> bool:
    """Its field 100 is coded data that begins with a date, and its name or title is in field 200."""
    tags = {field.tag for field in record.fields}
    coded = any(field.tag == "100" and re.match(r"[0-9]{8}[ -~]{9}", field.first("a")) for field in record.fields)
    return "245" not in tags and (coded or "200" in tags)


def _with_character_set(field: Field, at: int) -> Field:
    subfields = tuple(
        (code, f"{value[:at]}{'50'.ljust(8)[: len(value) - at]}{value[at + 8 :]}")
        if code == "a" and len(value) >= at + 2 and value[at : at + 2] != "50"
        else (code, value)
        for code, value in field.subfields
    )
    return Field(field.tag, field.indicators, subfields, field.text)


def _is_control(field: Field) -> bool:
    return not field.subfields and (bool(field.text) or not field.indicators)


def _indicators(field: Field) -> str:
    return re.sub(r"[^ -~]", " ", field.indicators).ljust(2)[:2]


def _code(code: str) -> str:
    """A subfield that came without a code must not take its first letter for one."""
    return code[0] if code and code[0].isprintable() else "a"


def _xml(text: str, illegal: str = "") -> str:
    return _NOT_XML.sub(illegal, text).translate(_XML_ESCAPES)


def _refusal(record: SourceRecord, cause: str) -> UnusableRecordError:
    number = next((field.text.strip() for field in record.fields if field.tag == "001"), "without 001")
    return UnusableRecordError(f"Record {number}: {cause}. Write it as MARCXML.")
