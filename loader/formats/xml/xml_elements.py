"""Finds chosen elements in XML without parsing it, so that a fault in one stays in that one."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from .. import limits
from ..items import Notice, cut_short

_REST_OF_TAG = rb"""(?=[\s/>])(?:[^<>"']++|"[^"<]*+"|'[^'<]*+')*+>"""
_TAG = re.compile(rb"<(?:!--|!\[CDATA\[|(/?)([A-Za-z_][\w.:\-]{0,200}+)" + _REST_OF_TAG + rb")")
_CLOSERS = {b"<!--": b"-->", b"<![CDATA[": b"]]>"}
_LONGEST_TAG = 1 << 16


class RawElement(NamedTuple):
    raw: bytes
    around: tuple[bytes, ...]  # the start tags of the elements that hold it, from the outside in
    unfinished: bool = False  # the file ends inside it


def local_name(tag: bytes) -> str:
    """Of a start tag."""
    found = _TAG.match(tag)
    return (found[2] or b"").rpartition(b":")[2].decode() if found else ""


def elements(blocks: Iterable[bytes], wanted: Callable[[str, list[bytes]], bool]) -> Iterator[RawElement | Notice]:
    """`wanted` is asked about each element outside the wanted ones, with its local name and the tags around it."""
    text = _Text(blocks)
    names: list[bytes] = []
    around: list[bytes] = []
    while tag := text.next_tag(_TAG, keep=False):
        name = tag[2]
        if tag[1]:
            if name in names:
                depth = len(names) - 1 - names[::-1].index(name)
                del names[depth:], around[depth:]
        elif wanted(name.rpartition(b":")[2].decode(), around):
            raw, ended = text.element(tag)
            yield RawElement(raw, tuple(around), not ended)
            if not ended:
                return
        elif not tag[0].endswith(b"/>") and len(names) < 8 * limits.NESTING:
            names.append(name)
            around.append(tag[0])
    if names:
        yield cut_short(f"the element <{names[0].decode()}> is never closed")
    elif text.ends_inside_tag():
        yield cut_short("it ends inside a tag")


@lru_cache(maxsize=64)
def _tags_named(name: bytes) -> re.Pattern[bytes]:
    return re.compile(rb"<(?:!--|!\[CDATA\[|(/?)(%b)%b)" % (re.escape(name), _REST_OF_TAG))


class _Text:
    """A window on the file. It begins at `_start`, and the search goes on at `_at`."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = iter(blocks)
        self._data = b""
        self._start: int = 0
        self._at: int = 0
        self._count = 0

    def next_tag(self, pattern: re.Pattern[bytes], keep: bool) -> re.Match[bytes] | None:
        """Comments and CDATA are passed over. With `keep`, the search ends when the window is as large as a record."""
        while True:
            found = pattern.search(self._data, self._at)
            if found and found[2]:
                self._at = found.end()
                return found
            if found and (end := self._data.find(_CLOSERS[found[0]], found.end())) >= 0:
                self._at = end
                continue
            self._at = found.start() if found else max(self._at, len(self._data) - _LONGEST_TAG)
            self._start = self._start if keep else self._at
            if len(self._data) - self._start > limits.RECORD_BYTES or not (block := next(self._blocks, b"")):
                if found:
                    raise limits.LimitError("a comment or CDATA section is never closed. Check the end of the file.")
                return None
            self._data, self._at, self._start = self._data[self._start :] + block, self._at - self._start, 0

    def element(self, opening: re.Match[bytes]) -> tuple[bytes, bool]:
        """The bytes of the element that has just opened, and whether anything but the file's end closed it."""
        self._start, self._count = opening.start(), self._count + 1
        depth, to_next = int(not opening[0].endswith(b"/>")), 0
        while 0 < depth <= limits.NESTING and (tag := self.next_tag(_tags_named(opening[2]), keep=True)):
            if tag[1]:
                depth -= 1
            elif not tag[0].endswith(b"/>"):
                depth, to_next = depth + 1, to_next or tag.start() - self._start
        if depth and to_next:
            self._at = self._start + to_next  # it has lost its end tag, and the next of its kind takes over
        elif depth:
            limits.check_size(len(self._data) - self._start, self._count)
            self._at = len(self._data)
        return self._data[self._start : self._at], not depth or bool(to_next)

    def ends_inside_tag(self) -> bool:
        return re.search(rb"<[^>]*\Z|\n[0-9]+\t?\Z", self._data[-2000:]) is not None
