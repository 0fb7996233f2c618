"""MARC-8, on pymarc's tables. Its own converter drops non-sorting marks and writes to standard error."""

import re
from functools import cache

_ASCII, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:([gbps])|\$?([(,)\-])!?([1-4BENQS])|\$(1))")
_PLAIN = re.compile(rb"[\x20-\x7e]+")
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,6});")
_CONTROLS = {0x88: "\x98", 0x89: "\x9c", 0x8D: "\u200d", 0x8E: "\u200c"}


def has_escapes(raw: bytes) -> bool:
    return b"\x1b" in raw and _ESCAPE.search(raw) is not None


@cache
def _table(final: int) -> dict[int, tuple[str, bool]]:
    """A character set by seven-bit code, since any set can be put in either half."""
    from pymarc import marc8_mapping

    table = {
        code & 0x7F7F7F: (chr(point), bool(combining))
        for code, (point, combining) in marc8_mapping.CODESETS[final].items()
        if code & 0x7F7F7F > 0x20
    }
    if final == _EAST_ASIAN:
        table |= {code: (chr(point), False) for code, point in marc8_mapping.ODD_MAP.items()}
    return table


def decode(raw: bytes) -> str:
    """Diacritics come after their letters. Each field and subfield starts in the default sets."""
    text: list[str] = []
    marks: list[str] = []
    sets = [_ASCII, _ANSEL]
    at = 0
    while at < len(raw):
        byte = raw[at]
        if sets[0] == _ASCII and (plain := _PLAIN.match(raw, at)):
            run = plain[0].decode()
            text += (run[0], *marks, run[1:])
            marks.clear()
            at = plain.end()
        elif byte == 0x1B and (escape := _ESCAPE.match(raw, at)):
            final = (escape[1] or escape[3] or escape[4])[0]
            sets[escape[2] in (b")", b"-")] = _ASCII if final == 0x73 else final
            at = escape.end()
        elif byte < 0x20:
            text += (*marks, "\ufffd" if byte == 0x1B else chr(byte))
            marks.clear()
            sets = sets if byte == 0x1B else [_ASCII, _ANSEL]
            at += 1
        else:
            letter, combining, width = _character(raw, at, sets[byte >> 7])
            at += width
            if combining:
                marks.append(letter)
            else:
                text += (letter, *marks)
                marks.clear()
    return expand_references("".join(text + marks))


def _character(raw: bytes, at: int, final: int) -> tuple[str, bool, int]:
    byte = raw[at]
    if byte == 0x20 or 0x80 <= byte < 0xA0:
        return " " if byte == 0x20 else _CONTROLS.get(byte, "\ufffd"), False, 1
    code = raw[at : at + 3] if final == _EAST_ASIAN else raw[at : at + 1]
    if any(0x1B <= part < 0x20 for part in code):
        return "\ufffd", False, 1
    letter, combining = _table(final).get(int.from_bytes(code) & 0x7F7F7F, ("\ufffd", False))
    return letter, combining, len(code)


def expand_references(text: str) -> str:
    """MARC-8 writes a character that it lacks as `&#x20AC;`."""
    return _REFERENCE.sub(_referent, text) if "&#x" in text else text


def _referent(reference: re.Match[str]) -> str:
    point = int(reference[1], 16)
    return chr(point) if 0x20 <= point < 0xD800 or 0xE000 <= point <= 0x10FFFF else reference[0]
