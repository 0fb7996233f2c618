"""The encodings that Onomast knows, by name."""

import codecs
import re
from collections.abc import Iterable, Iterator

from ....ontology.errors import UnreadableInputError
from . import iso5426, marc8

UTF8, MARC8, ISO5426 = "utf-8", "marc-8", "iso-5426"
_LIBRARY_SETS = {"marc8": MARC8, "ansel": MARC8, "iso5426": ISO5426}
_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def codec_named(name: str) -> str:
    """The one spelling of an encoding's name, or nothing if records cannot be in it."""
    if library_set := _LIBRARY_SETS.get(re.sub(r"[\W_]", "", name.lower())):
        return library_set
    try:
        codec = codecs.lookup(name).name.removesuffix("-sig")
        if codec.startswith(("utf-16", "utf-32")):
            return codec
        keeps_ascii = "escape" not in codec and bytes(range(128)).decode(codec, "replace") == "".join(
            map(chr, range(128))
        )
    except (LookupError, ValueError):
        return ""
    return codec if keeps_ascii else ""


def chosen_codec(name: str | None) -> str:
    if name and not codec_named(name):
        raise UnreadableInputError(
            f"The encoding {name!r} is unknown. Give one such as utf-8, marc-8, iso-5426, utf-16 or windows-1252."
        )
    return codec_named(name) if name else ""


def shown(codec: str) -> str:
    if re.fullmatch(r"cp125\d", codec):
        return f"Windows-{codec[2:]}"
    return {ISO5426: "ISO 5426", "mac-roman": "Mac Roman"}.get(codec, codec.upper().replace("ISO8859", "ISO 8859"))


def decoded(raw: bytes, codec: str) -> str:
    """U+FFFD stands for what the encoding does not define."""
    if codec == MARC8:
        return marc8.decode(raw)
    return iso5426.decode(raw) if codec == ISO5426 else raw.decode(codec, "replace")


def wide_codec(head: bytes, chosen: str) -> str:
    """The form of UTF-16 or UTF-32 that a file is in, by its byte order mark, the user's word or its zero bytes."""
    for mark, codec in _WIDE_MARKS.items():
        if head.startswith(mark):
            return codec
    if chosen.startswith(("utf-16-", "utf-32-")):
        return chosen
    even, odd = head[0:4096:2], head[1:4096:2]
    for zeros, others, codec in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.3 * len(zeros) and others.count(0) < 0.05 * len(others):
            return codec
    return f"{chosen}-le" if chosen.startswith(("utf-16", "utf-32")) else ""


def narrowed(blocks: Iterable[bytes], wide: str) -> Iterator[bytes]:
    """A file as bytes in which ASCII is ASCII, without its byte order mark."""
    decoder = codecs.getincrementaldecoder(wide)("surrogatepass") if wide else None
    first = True
    for block in blocks:
        if decoder:
            state = decoder.getstate()
            try:
                text = decoder.decode(block)
            except UnicodeDecodeError:
                decoder.setstate(state)
                decoder.errors = "replace"
                text = decoder.decode(block)
            block = text.encode(errors="surrogatepass")
        if block := block.removeprefix(codecs.BOM_UTF8) if first else block:
            yield block
        first = False


def widened(raw: bytes, wide: str) -> bytes:
    """The bytes that `narrowed` was given for these."""
    if not wide:
        return raw
    try:
        return raw.decode(errors="surrogatepass").encode(wide, "surrogatepass")
    except UnicodeDecodeError:
        return raw.decode(errors="replace").encode(wide)
