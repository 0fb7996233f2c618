"""Finds the objects in JSON that is too large to parse at once: in lines, in arrays, or inside a wrapping object."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from . import limits
from .items import Notice, cut_short

_STRING = rb'"(?:[^"\\\n]++|\\.)*+"'
_BETWEEN = re.compile(rb"(?:[\s,\[\]\x1e\0\x1a]++|\xef\xbb\xbf)*+")
_BETWEEN_MEMBERS = re.compile(rb'(?:[^{"]++|%b)*+' % _STRING)
_LINE_END = re.compile(rb",?\r?\n")
_NEXT_OBJECT = re.compile(rb"\n[ ,]{0,2}(?=\{)|\n(?=\]\s*\Z)")
_LOOKAHEAD = 1 << 16


class JsonObject(NamedTuple):
    raw: bytes
    wrapper: bytes = b""  # the start of the object that holds it
    unfinished: bool = False  # the file ends inside it


@cache
def _balanced() -> re.Pattern[bytes]:
    inner = rb"(?!)"
    for _ in range(limits.NESTING):
        inner = rb'[\[{](?:[^\[\]{}"]++|%b|%b)*+[\]}]' % (_STRING, inner)
    return re.compile(inner)


def objects(blocks: Iterable[bytes], wrapper: re.Pattern[bytes], always: bool) -> Iterator[JsonObject | Notice]:
    """An object whose start fits `wrapper` gives the objects in it: `always`, or if it is too long or cut short."""
    window = _Window(blocks)
    wrapping, depth, outer_depth = b"", 0, 0
    while True:
        depth += _opened(window.take(_BETWEEN_MEMBERS if wrapping else _BETWEEN))
        wrapping = wrapping if depth > outer_depth else b""
        if window.is_at_end():
            break
        raw = b"" if always and not wrapping and window.starts_with(wrapper) else window.take_whole()
        if not raw and not wrapping and window.starts_with(wrapper):
            wrapping = window.take(wrapper)
            outer_depth, depth = depth, depth + _opened(wrapping)
            continue
        raw, ended = (raw, True) if raw else window.take_damaged()
        yield JsonObject(raw, wrapping, not ended and (depth > 0 or not raw.endswith(b"\n") or raw.count(b"\n") > 1))
        if not ended:
            return
    if depth > 0:
        yield cut_short("its array is never closed")


def _opened(text: bytes) -> int:
    bare = re.sub(_STRING, b"", text) if b'"' in text else text
    return bare.count(b"[") + bare.count(b"{") - bare.count(b"]") - bare.count(b"}")


class _Window:
    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = iter(blocks)
        self._data = b""
        self._at = self._count = 0
        self._in_lines = False  # an object has filled a line, so the others will too

    def is_at_end(self) -> bool:
        return self._at == len(self._data) and not self._widen()

    def take(self, pattern: re.Pattern[bytes]) -> bytes:
        while True:
            found = pattern.match(self._data, self._at)
            end = found.end() if found else self._at
            if len(self._data) - end >= _LOOKAHEAD or not self._widen():
                return self._taken(end)

    def starts_with(self, wrapper: re.Pattern[bytes]) -> bool:
        """A wrapper has no sibling. If a later line begins as this one does, it is one damaged line of many."""
        data, at = self._data, self._at
        return wrapper.match(data, at) is not None and data.find(b"\n" + data[at : at + 12], at) < 0

    def take_whole(self) -> bytes:
        """Nothing if the next object's brackets do not close within the limit."""
        self._count += 1
        while not (end := self._end_of_line() or self._end_of_brackets()):
            if not self._widen():
                return b""
        return self._taken(end)

    def take_damaged(self) -> tuple[bytes, bool]:
        """Up to the next line that opens an object, and whether there is one."""
        following = _NEXT_OBJECT.search(self._data, self._at)
        end = following.end() if following else len(self._data)
        limits.check_size(end - self._at, self._count)
        return self._taken(end), bool(following)

    def _end_of_line(self) -> int:
        """Counting brackets is much quicker than matching them, and a lost one costs only its own line."""
        data, at = self._data, self._at
        if not self._in_lines or (end := data.find(b"\n", at)) < 0:
            return 0
        line = data[at:end].rstrip(b" \t\r,]")
        if line.endswith(b"}") and line.count(b"{") == line.count(b"}") and line.count(b"[") == line.count(b"]"):
            return at + len(line)
        if whole := _balanced().match(data, at, end):
            return whole.end()
        return end if _NEXT_OBJECT.match(data, end) and not line.endswith((b"[", b"{")) else 0

    def _end_of_brackets(self) -> int:
        data, at = self._data, self._at
        if not (found := _balanced().match(data, at)):
            return 0
        fills_line = (not at or b"\n" in data[max(0, at - 2) : at]) and _LINE_END.match(data, found.end())
        self._in_lines = bool(fills_line) and data.find(b"\n", at, found.end()) < 0
        return found.end()

    def _taken(self, end: int) -> bytes:
        start, self._at = self._at, end
        return self._data[start:end]

    def _widen(self) -> bool:
        """Doubling keeps the time linear in a long record."""
        held = [self._data[self._at :]]
        size = len(held[0])
        while size <= min(2 * len(held[0]), limits.RECORD_BYTES) and (block := next(self._blocks, b"")):
            held.append(block)
            size += len(block)
        if held[1:]:
            self._data, self._at = b"".join(held), 0
        return bool(held[1:])
