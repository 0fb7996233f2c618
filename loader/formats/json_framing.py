"""Finds the records in JSON by their brackets, whether they stand alone, in an array, in lines or in a wrapper."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from . import limits
from .items import Frame, Framed, Layout, cut_short

MARC_START = rb'\{\s*+"(?:leader|fields)"\s*+:'
PICA_START = rb'\[\s*+\[\s*+"[0-2][0-9][0-9][A-Z@]"'
ANY_START = MARC_START + b"|" + PICA_START
_STRING = rb'"(?:[^"\\]++|\\.)*+"'
_NEXT = re.compile(ANY_START + rb"|(?<=\n)\{")
_BETWEEN = re.compile(rb"(?:[\s,\]\x1e\0\x1a]++|\xef\xbb\xbf|(?!%b)\[(?=\s*+[\[{\]]))*+" % PICA_START)
_FIELDS = re.compile(rb'"(?:leader|fields|subfields|ind1)"\s*:|\[\s*"[0-2][0-9][0-9][A-Z@]"')
_CLOSED_ARRAY = re.compile(rb"\n\]\s*+\Z|\A[^\n]*\]\r?\n\Z")
_LOOKAHEAD = 4096


@cache
def _balanced(other_record: bytes) -> re.Pattern[bytes]:
    """Matching brackets with no record's start inside, so that a lost bracket does not swallow the next record."""
    inner = rb"(?!)"
    for _ in range(limits.NESTING):
        inner = rb'[\[{](?:[^\[\]{}"]++|%b|(?!%b)%b)*+[\]}]' % (_STRING, other_record, inner)
    return re.compile(inner)


def frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    source = iter(blocks)
    data, at, more = b"", 0, True
    position = depth = 0
    wrapped = False
    while True:
        between = _BETWEEN.match(data, at)
        start = between.end() if between else at
        whole = _balanced(ANY_START if data[start : start + 1] == b"[" else MARC_START).match(data, start)
        following = None if whole else _NEXT.search(data, start + 1)
        end = whole.end() if whole else following.start() if following else len(data)
        if more and not whole and end > len(data) - _LOOKAHEAD:
            limits.check_size(len(data) - at, position + 1)
            held = [data[at:]]
            # Doubling keeps the time linear in a long record.
            while more and sum(map(len, held)) <= min(2 * len(held[0]), limits.RECORD_BYTES):
                held.append(next(source, b""))
                more = bool(held[-1])
            data, at = b"".join(held), 0
            continue
        depth += data.count(b"[", at, start) - data.count(b"]", at, start)
        raw, at = data[start:end], end
        if not raw:
            break
        limits.check_size(len(raw), position + 1)
        has_fields = _FIELDS.search(raw) is not None
        opens = not whole and following is not None and raw.rstrip().endswith((b"[", b":"))
        wrapped = wrapped or (opens and not position and not has_fields and raw.startswith(b"{"))
        if wrapped and not has_fields and (whole or len(raw) < limits.MEGABYTE):
            bare = re.sub(_STRING, b"", raw)
            depth += sum(map(bare.count, (b"[", b"{"))) - sum(map(bare.count, (b"]", b"}")))
            continue
        position += 1
        last = not whole and not following
        if not whole:
            kept = raw.rstrip(b" \t\r\n,")
            if last and depth and _CLOSED_ARRAY.search(raw):
                kept, depth, last = kept[:-1].rstrip(), depth - 1, False
            elif last and not depth and raw.endswith(b"\n") and b"\n" not in kept:
                last = False  # a whole line, though a bad one
            raw = raw if last else kept or raw
        yield Frame(position, raw, unfinished=last)
        if last:
            return
    if depth > 0:
        yield cut_short("its array is never closed")
