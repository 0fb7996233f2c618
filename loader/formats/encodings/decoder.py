"""Decides each record's encoding. The bytes outrank what the record or its file declares."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

from . import marc8, plausibility
from .charsets import ISO5426, MARC8, UTF8, decoded, shown

NOT_MARC8 = "unimarc"  # declared by a UNIMARC record that names no set that we know
# How unusual each candidate is in libraries' files, in the units of `plausibility.cost`.
_CODE_PAGES = {
    **{"cp1252": 1.5, "cp1250": 3.5, "cp1251": 3.0, "cp1253": 4.5, "cp1254": 4.5, "cp1255": 4.5, "cp1256": 4.5},
    **{"cp1257": 5.0, "iso8859-2": 5.0, "koi8-r": 6.0, "cp866": 6.0, "cp850": 4.5, "mac-roman": 4.5},
    **{"cp932": 5.0, "gbk": 5.0, "cp949": 5.0, "cp950": 5.0, UTF8: 0.0},
}
_LIBRARY_SETS = {MARC8: 1.0, ISO5426: 3.0}
_DECLARED, _LIKE_NEIGHBOURS = 2.5, 4.0
_SAMPLE_BYTES, _SAMPLE_RECORDS = 400, 24

_CODES = re.compile(rb"(?:\x1f|\$\$?)[!-~]")
_MISFIT = re.compile(r"[\u0300-\u036f\ufffd]")
_WORD = re.compile(rb"[0-9@-~\x80-\xff]+")
_MULTIBYTE = re.compile(r"[^\x00-\x7f\ufffd]")
_AS_BYTE = {ord(bytes([byte]).decode("cp1252", "ignore") or chr(byte)): byte for byte in range(0x80, 0xA0)}
_TRAIL = rf"[\x80-\xbf{''.join(map(chr, _AS_BYTE))}]"
_TWICE = re.compile(rf"[ÂÃÄÅÆÈÊÌÍÎÏÐÑ×ØÙ]{_TRAIL}|(?:â[€\x80]|á[¸-»]){_TRAIL}|(?:[à-ï]{_TRAIL}{{2}}){{2}}")
TWICE_IN_BYTES = re.compile(rb"\xc3[\x82-\xaf][\xc2\xc5\xc6\xcb\xe2]")
_VALUE = re.compile(r'[^\x00-\x1f<>"$]+')


class Decoder:
    """`chosen` is the user's word. `neighbours` settle a guess that a record's few accents leave open."""

    def __init__(self, chosen: str = "", neighbours: Iterable[bytes] = (), library_sets: bool = True) -> None:
        self._chosen = chosen
        self._neighbours = neighbours
        self._priors = _LIBRARY_SETS | _CODE_PAGES if library_sets else _CODE_PAGES

    def decode(self, raw: bytes, declared: str, warnings: list[str]) -> tuple[str, str]:
        """The text, and the name of its encoding."""
        if self._chosen:
            return _in(raw, self._chosen, warnings)
        if raw.isascii():
            if MARC8 in self._priors and marc8.has_escapes(raw):
                return self._found(raw, MARC8, declared, warnings)
            text = raw.decode()
            return marc8.expand_references(
                text
            ) if declared == MARC8 else text, "UTF-8" if declared == UTF8 else "ASCII"
        try:
            text = raw.decode()
        except UnicodeDecodeError:
            return self._found(raw, self._guess(raw, declared), declared, warnings)
        if declared not in (UTF8, NOT_MARC8, ""):
            warnings.append("wrong encoding flag")
        return self.mended(text, warnings) if TWICE_IN_BYTES.search(raw) else text, "UTF-8"

    def mended(self, text: str, warnings: list[str]) -> str:
        """The text without a second layer of UTF-8."""
        once = text if self._chosen or not _TWICE.search(text) else _VALUE.sub(_decoded_again, text)
        if once != text:
            warnings.append("doubly encoded")
        return once

    def _found(self, raw: bytes, codec: str, declared: str, warnings: list[str]) -> tuple[str, str]:
        if codec == "iso8859-1" and b"\x98" not in raw:
            codec = declared = "cp1252"  # what programs mean by it, unless non-sorting marks show otherwise
        if codec != declared and codec != UTF8:
            warnings.append("guessed encoding")
            if declared not in (NOT_MARC8, ""):
                warnings.append("wrong encoding flag")
        return _in(raw, codec, warnings)

    def _guess(self, raw: bytes, declared: str) -> str:
        if declared not in (UTF8, MARC8, ISO5426, NOT_MARC8, "", "ascii"):
            return declared
        if _mostly_utf8(raw):
            return UTF8
        if MARC8 in self._priors and marc8.has_escapes(raw):
            return MARC8
        words = _accented_words(raw)
        if (
            declared
            and declared == self._usual
            and not _MISFIT.search(unicodedata.normalize("NFC", decoded(words, declared)))
        ):
            return declared
        priors = dict(self._priors)
        if declared == NOT_MARC8:
            priors |= {ISO5426: 0.0, MARC8: 4.0}
        elif declared in priors and (declared == UTF8 or self._usual in ("", declared)):
            priors[declared] = -_DECLARED
        if self._usual:
            priors[self._usual] = min(priors[self._usual], 0) - _LIKE_NEIGHBOURS
        costs = _costs(words, priors, [codec for codec in priors if priors[codec] < 2 or codec == self._usual])
        if not self._usual or min(costs.values()) > 3 * sum(byte > 0x7F for byte in words) - _DECLARED:
            costs = _costs(words, priors, list(priors))
        return min(costs, key=costs.__getitem__)

    @cached_property
    def _usual(self) -> str:
        """The encoding that best explains the neighbours that are not UTF-8, if there are several."""
        legacy = (raw for raw in self._neighbours if not raw.isascii() and not _mostly_utf8(raw))
        samples = [_accented_words(raw) for raw in islice(legacy, _SAMPLE_RECORDS)]
        if len(samples) < 2:
            return ""
        totals, fits = dict(self._priors), Counter[str]()
        # They are also scored together, since a file is mostly in one language.
        for words in (*samples, b" ".join(samples)[: 4 * _SAMPLE_BYTES]):
            costs = _costs(words, dict.fromkeys(totals, 0.0), list(totals))
            best = min(costs.values())
            for codec, cost in costs.items():
                totals[codec] += min(cost - best, 15)  # one odd record must not decide for all
                fits[codec] += cost - best < _LIKE_NEIGHBOURS
        usual = min(totals, key=totals.__getitem__)
        return usual if fits[usual] > 0.6 * len(samples) + 0.5 else ""


def _in(raw: bytes, codec: str, warnings: list[str]) -> tuple[str, str]:
    text = decoded(raw, codec)
    if "\ufffd" in text and text.count("\ufffd") > raw.count(b"\xef\xbf\xbd") + raw.count(b"&#xFFFD;"):
        warnings.append("undecodable bytes")
    return text, shown(codec)


def _mostly_utf8(raw: bytes) -> bool:
    """Other encodings seldom form a valid sequence by chance, and never about as often as an invalid one."""
    text = raw[:200_000].decode(errors="replace")
    return len(_MULTIBYTE.findall(text)) >= max(1, text.count("\ufffd")) * (1 if text.count("\ufffd") < 2 else 2)


def _accented_words(raw: bytes) -> bytes:
    first = re.search(rb"[\x80-\xff]", raw)
    start = max(0, first.start() - 50) if first else 0
    words: Sequence[bytes] = _WORD.findall(_CODES.sub(b" ", raw[start : start + 100_000]))
    accented = b" ".join(dict.fromkeys(word for word in words if not word.isascii()))
    return accented if len(accented) < _SAMPLE_BYTES else accented[:_SAMPLE_BYTES].rsplit(b" ", 1)[0]


def _costs(words: bytes, priors: dict[str, float], codecs: list[str]) -> dict[str, float]:
    return {codec: priors[codec] + plausibility.cost(decoded(words, codec), codec) for codec in codecs}


def _decoded_again(value: re.Match[str]) -> str:
    """Undo UTF-8 that was read as Latin-1 or Windows-1252 and encoded again. The whole value must bear it out."""
    text = value[0]
    for _ in range(2):
        if not _TWICE.search(text):
            break
        try:
            text = text.translate(_AS_BYTE).encode("latin-1").decode()
        except UnicodeError:
            break
    return text
