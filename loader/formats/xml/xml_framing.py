"""Finds the records in XML without parsing it, so that a fault in one stays in that one.

The bytes are cut at every `record` tag. A stretch with fields in it is a record; the others are envelope.
"""

import html
import re
from collections.abc import Iterable, Iterator

from .. import limits
from ..encodings import charsets
from ..items import Frame, Framed, Gone, Layout, Notice, Rejected, cut_short

_PREFIX = rb"(?:[\w.\-]{1,64}+:)?"
_MARK = re.compile(rb"<(?:!--|!\[CDATA\[|/?" + _PREFIX + rb"record(?:\s[^<>]{0,8192}+|/)?(?:>|(?=<)))")
_CLOSERS = {b"<!--": b"-->", b"<![CDATA[": b"]]>"}
_LONGEST_MARK = 8300
FIELD = re.compile(rb"<" + _PREFIX + rb"(?:leader|controlfield|datafield|subfield|global|subf)[\s>/]")
_SLOT = re.compile(rb"<" + _PREFIX + rb"(?:header|metadata|record(?:Data|Schema|Packing|Position))[\s>/]")
_DELETED = re.compile(rb"<" + _PREFIX + rb"""header\s[^<>]*status\s*=\s*["']deleted["']""")
_PACKED = re.compile(rb"(?:&lt;|<!\[CDATA\[.{0,400}?<)" + _PREFIX + rb"record[\s>&]", re.DOTALL)
_DIAGNOSTIC = re.compile(rb"<" + _PREFIX + rb"(?:diagnostic[\s>]|error\s+code\s*=\s*.(\w+).[^<>]*>([^<]*))")
_COMMENT = re.compile(rb"<!--(?:[^<\-]++|(?!<!--|-->).)*+-->", re.DOTALL)
_ENTITY = re.compile(rb"""<!ENTITY\s+([\w.\-]+)\s+(?:"((?:[^"&<]|&#\w+;){0,200})"|'((?:[^'&<]|&#\w+;){0,200})')?""")
_ROOT = re.compile(rb"<([A-Za-z_][\w.:\-]*)(?:\s[^<>]*)?>")


def root_of(head: bytes) -> re.Match[bytes] | None:
    return _ROOT.search(without_comments(head))


def without_comments(text: bytes) -> bytes:
    return _COMMENT.sub(b"", text)


def declarations(head: bytes) -> tuple[str, dict[str, str | None] | None]:
    """A document's encoding and its own entities."""
    declaration = re.match(rb"""<\?xml[^>]{0,99}encoding\s*=\s*["']([\w.\-]+)""", head)
    declared = charsets.codec_named(declaration[1].decode()) if declaration else ""
    if not declared or declared.startswith(("utf-16", "utf-32")):
        declared = charsets.UTF8  # a file that really is wide has been recoded
    entities = {
        found[1].decode(): None if found.lastindex == 1 else charsets.decoded(found[2] or found[3] or b"", declared)
        for found in _ENTITY.finditer(head)
    }
    return declared, entities or None


def frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    return _Framer().frames(blocks)


class _Framer:
    def __init__(self) -> None:
        self.position = 0
        self.header = b""  # the envelope's part before the record that comes next

    def frames(self, blocks: Iterable[bytes], packed: bool = False) -> Iterator[Framed]:
        root: re.Match[bytes] | None = None
        closed = False
        for opening, body, closing in self._stretches(blocks):
            if not opening and not root and (root := root_of(body)):
                closed = root[0].endswith(b"/>")
            bare = _COMMENT.sub(b"", body) if b"<!--" in body else body
            inside = bool(opening) and not opening.startswith(b"</") and not opening.endswith(b"/>")
            ends = closing.startswith(b"</")
            if inside and not packed and _SLOT.search(bare, 0, 400) and _PACKED.search(bare):
                self.header = bare
                yield from self.frames([_unpacked(bare)], packed=True)
            elif FIELD.search(bare):
                raw = (opening if inside else b"") + body + (closing if ends else b"")
                yield self._record(raw, unfinished=inside and not closing)
            elif inside and closing and not ends and _SLOT.search(bare):
                self.header = bare
            elif inside and not closing:
                self.position += 1
                yield Rejected(self.position, opening + body, "the file ends inside this record", cut_short=True)
            elif inside and (ends or _SLOT.search(bare)):
                yield self._empty_slot(opening + body + closing)
            elif len(bare) > 16:
                yield from _diagnostics(bare)
            if root and not closing:
                closed = (closed and not opening) or re.search(rb"</%b\s*>" % re.escape(root[1]), bare) is not None
                if not closed and not packed:
                    yield cut_short(f"the element <{root[1].decode()}> is never closed")
            elif not closing and not inside and not packed and re.search(rb"<[^>]*\Z", bare[-200:]):
                yield cut_short("it ends inside a tag")

    def _stretches(self, blocks: Iterable[bytes]) -> Iterator[tuple[bytes, bytes, bytes]]:
        """The bytes between `record` tags, each with the tag before and after it."""
        source = iter(blocks)
        data, opening, start, at, more = b"", b"", 0, 0, True
        unclosed: set[bytes] = set()
        while True:
            mark = _MARK.search(data, at)
            if mark and (closer := _CLOSERS.get(mark[0])):
                end = -1 if closer in unclosed else data.find(closer, mark.end())
                if end < 0 and (not more or len(data) - mark.end() > limits.MEGABYTE):
                    unclosed.add(closer)
                if end >= 0 or closer in unclosed:
                    at = max(end, mark.end())
                    continue
                at = mark.start()
            elif mark:
                yield opening, data[start : mark.start()], mark[0]
                opening, start, at = mark[0], mark.end(), mark.end()
                continue
            elif not more:
                yield opening, data[start:], b""
                return
            else:
                at = max(at, len(data) - _LONGEST_MARK)
            limits.check_size(len(data) - start, self.position + 1)
            block = next(source, b"")
            data, at, start, more = data[start:] + block, at - start, 0, bool(block)
            unclosed.clear()

    def _record(self, raw: bytes, unfinished: bool) -> Frame | Gone:
        self.position += 1
        header, self.header = self.header, b""
        if not header:
            return Frame(self.position, raw, unfinished)
        identifier, datestamp = _text(header, b"identifier"), _text(header, b"datestamp")
        if _DELETED.search(header):
            return Gone(self.position, identifier, datestamp)
        return Frame(self.position, raw, unfinished, identifier, datestamp)

    def _empty_slot(self, raw: bytes) -> Framed:
        header, self.header = self.header, b""
        if _DELETED.search(header + raw):
            self.position += 1
            return Gone(self.position, _text(header + raw, b"identifier"), _text(header + raw, b"datestamp"))
        if diagnostic := next(_diagnostics(raw), None):
            return diagnostic
        if _SLOT.search(raw):
            identifier = _text(raw, b"identifier") or f"after record {self.position}"
            return Notice("empty slot", f"The envelope's record {identifier} holds neither MARC nor PICA.")
        self.position += 1
        return Rejected(self.position, raw, "no MARC or PICA fields")


def _unpacked(slot: bytes) -> bytes:
    """SRU may deliver a record as a string."""
    if b"<![CDATA[" in slot:
        return slot.partition(b"<![CDATA[")[2].rpartition(b"]]>")[0]
    string = slot[slot.find(b"&lt;") :].partition(b"<")[0]
    return html.unescape(string.decode(errors="surrogateescape")).encode(errors="surrogateescape")


def _diagnostics(stretch: bytes) -> Iterator[Notice]:
    for found in _DIAGNOSTIC.finditer(stretch):
        if found[1] == b"noRecordsMatch":
            continue
        rest = stretch[found.start() : found.start() + 2000]
        words = [_text(rest, name) for name in (b"message", b"details", b"uri")]
        if found[1]:
            words = [found[1].decode(), _plain(found[2])]
        yield Notice("diagnostic", f"The server says: {'; '.join(filter(None, words))[:300]}")


def _text(stretch: bytes, element: bytes) -> str:
    found = re.search(rb"<" + _PREFIX + element + rb"(?:\s[^<>]*)?>(?:\s*<!\[CDATA\[(.{0,999}?)\]\]>|([^<]*))", stretch)
    return _plain(found[1] or found[2] or b"") if found else ""


def _plain(text: bytes) -> str:
    return "".join(filter(str.isprintable, " ".join(html.unescape(text.decode(errors="replace")).split())))
