"""The names in braces by which .mrk files spell characters."""

import re
from html.entities import html5

from ..encodings import marc8


def _run(first: int, names: str) -> dict[str, int]:
    return {name: code for code, name in enumerate(names.split(), first) if name != "-"}


# Each name's byte in MARC-8.
_BYTES = (
    {"dollar": 0x24, "bsol": 0x5C, "lcub": 0x7B, "rcub": 0x7D, "esc": 0x1B, "joiner": 0x8D, "nonjoin": 0x8E}
    | _run(0xA1, "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn mlrhring")
    | _run(0xB0, "mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth - ohorn uhorn")
    | _run(0xC0, "deg scriptl phono copy sharp iquest iexcl")
    | _run(0xE0, "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac candra")
    | _run(0xF0, "cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil - - commaa")
)
_MNEMONIC = re.compile(r"\{(\w{2,9}|U\+[0-9A-Fa-f]{4,6})\}")
NAMED = re.compile(rf"\{{(?:{'|'.join(_BYTES)}|[A-Za-z](?:acute|grave|circ|tilde|uml|cedil|ring|caron))\}}")
_TOKEN = re.compile(rf"{_MNEMONIC.pattern}|.", re.DOTALL)
_HEX = re.compile(r"[2-9A-F][0-9A-F]")


def expanded(text: str) -> str:
    """A diacritic's name stands before its letter. Braces around anything unknown are text."""
    if "{" not in text:
        return text
    if "{esc}" in text and text.isascii():
        return marc8.decode(
            _MNEMONIC.sub(lambda found: chr(_byte(found[1])) if _byte(found[1]) else found[0], text).encode("latin-1")
        )
    letters: list[str] = []
    marks: list[str] = []
    for token in _TOKEN.finditer(text):
        byte = _byte(token[1]) if token[1] else 0
        if byte >= 0xE0:
            marks.append(marc8.decode(bytes([byte])))
            continue
        letters += (marc8.decode(bytes([byte])) if byte else _named(token[1]) if token[1] else token[0], *marks)
        marks.clear()
    return "".join(letters + marks)


def _byte(name: str) -> int:
    # Two digits in braces are more likely a number than a code.
    return _BYTES.get(name) or (int(name, 16) if _HEX.fullmatch(name) and not name.isdigit() else 0)


def _named(name: str) -> str:
    if name.startswith("U+"):
        return marc8.expand_references(f"&#x{name[2:]};")
    letter = html5.get(f"{name};", "")
    return letter if letter and (letter < "\u0250" or name == "euro") and len(name) > 3 else f"{{{name}}}"
