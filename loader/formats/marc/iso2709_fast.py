"""The quick path for ISO 2709: flawless records in UTF-8 become their stored JSON, a whole chunk at a time.

Arrays find the fields of all records at once, so Python does nothing per field. A record that is odd in any way
is left to `iso2709.read`, which gives the same for the flawless ones.
"""

from collections.abc import Sequence
from typing import Any

import msgspec
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ....ontology.source_record import SourceRecord
from ..encodings.decoder import TWICE_IN_BYTES

_Numbers = NDArray[Any]

_RECORD_END, _FIELD_END, _DELIMITER = 0x1D, 0x1E, 0x1F
_LEADER, _ENTRY, _LONGEST = 24, 12, 99_999
_IN_LEADER = np.array([bytes([byte]).isalnum() or byte == ord(" ") for byte in range(256)])
# Flawless records have no other control characters, so these can stand in for JSON's punctuation.
_COMMA, _FIRST_SUBFIELD, _TEXT = 1, 2, 3
_PUNCTUATION = (
    (b"\\", b"\\\\"),
    (b'"', b'\\"'),
    (bytes([_TEXT]), b'","",[],"'),
    (bytes([_FIELD_END]), b'"]],""],["'),
    (bytes([_FIRST_SUBFIELD]), b'",[["'),
    (bytes([_DELIMITER]), b'"],["'),
    (bytes([_COMMA]), b'","'),
)
_decode = msgspec.json.Decoder(SourceRecord).decode


def read_flawless(stored: bytes) -> SourceRecord | None:
    """Nothing if the text is not UTF-8 after all."""
    try:
        return _decode(stored)
    except (UnicodeDecodeError, msgspec.DecodeError):
        return None


def stored_forms(raws: Sequence[bytes]) -> list[bytes]:
    """For each record its JSON, or nothing if it needs the careful reader."""
    forms = [b""] * len(raws)
    places = [at for at, raw in enumerate(raws) if _may_be_flawless(raw)]
    if places:
        batch = _Batch([raws[at] for at in places])
        for at, form in zip(places, batch.as_json(), strict=True):
            forms[at] = form
    return forms


def _may_be_flawless(raw: bytes) -> bool:
    return raw[9:12] == b"a22" and raw[-2:] == b"\x1e\x1d" and _LEADER + _ENTRY < len(raw) <= _LONGEST


def _number(digits: _Numbers) -> _Numbers:
    """The value of each row of ASCII digits; negative if it holds anything else."""
    values = np.zeros(len(digits), np.int64)
    for column in digits.T:
        digit = column - np.uint8(ord("0"))
        values = values * 10 + np.where(digit < 10, digit, np.int64(-_LONGEST))
    return values


class _Batch:
    """Where the records, fields and subfields lie in the joined bytes."""

    def __init__(self, raws: list[bytes]) -> None:
        self._raws = raws
        self._joined = b"".join(raws) + b" " * _LEADER  # room for a window at any place
        self._bytes = data = np.frombuffer(self._joined, np.uint8)
        self._sizes = np.fromiter(map(len, raws), np.int64, len(raws))
        self._ends = np.cumsum(self._sizes)
        self._starts = self._ends - self._sizes
        self._controls = np.flatnonzero(data < ord(" "))
        self._delimiters = self._controls[data[self._controls] == _DELIMITER]
        terminators = self._controls[data[self._controls] == _FIELD_END]

        # A record's first terminator closes its directory, and each of the others a field.
        firsts = np.searchsorted(terminators, self._starts)
        self._bases = terminators[firsts] + 1
        self._counts = np.diff(firsts, append=len(terminators)) - 1
        closing = np.delete(np.arange(len(terminators)), firsts)
        self._field_starts, self._field_ends = terminators[closing - 1] + 1, terminators[closing]
        self._owners = owners = np.repeat(np.arange(len(raws)), self._counts)
        entries = self._starts[owners] + _LEADER + _ENTRY * (closing - firsts[owners] - 1)
        self._entries = sliding_window_view(data, _ENTRY)[np.minimum(entries, self._ends[-1])]
        self._tags = _number(self._entries[:, :3])

    def _flawless(self) -> _Numbers:
        data = self._bytes
        leaders = sliding_window_view(data, _LEADER)[self._starts]
        good = _IN_LEADER[leaders].all(axis=1) & (_number(leaders[:, :5]) == self._sizes) & (self._counts > 0)
        good &= self._bases == self._starts + _LEADER + _ENTRY * self._counts + 1
        good[self._owners[~self._flawless_fields()]] = False

        unimarc = np.zeros_like(good)  # it declares its encoding elsewhere
        unimarc[self._owners[self._tags == 200]] = True
        unimarc[self._owners[self._tags == 245]] = False

        strays = np.setdiff1d(self._controls[data[self._controls] < _FIELD_END], self._ends - 1, assume_unique=True)
        codes = data[self._delimiters + 1]
        odd_codes = self._delimiters[(codes < ord("!")) | (codes > ord("~"))]
        twice = np.array([found.start() for found in TWICE_IN_BYTES.finditer(self._joined)], np.int64)
        good[np.searchsorted(self._ends, np.concatenate((strays, odd_codes, twice)), "right")] = False
        return good & ~unimarc

    def _flawless_fields(self) -> _Numbers:
        starts, ends = self._field_starts, self._field_ends
        as_listed = (_number(self._entries[:, 3:7]) == ends + 1 - starts) & (self._tags >= 0)
        as_listed &= _number(self._entries[:, 7:]) == starts - self._bases[self._owners]
        delimiter = np.append(self._delimiters, len(self._bytes))[np.searchsorted(self._delimiters, starts)]
        indicated = (delimiter == starts + 2) & (delimiter < ends)
        indicated &= (self._bytes[starts] | self._bytes[starts + 1]) < 0x80
        return as_listed & np.where(self._tags < 10, delimiter > ends, indicated)

    def as_json(self) -> list[bytes]:
        good = self._flawless()
        kept = good[self._owners]
        starts, is_control = self._field_starts[kept], self._tags[kept] < 10
        data = self._bytes.copy()
        data[self._controls[data[self._controls] < _FIELD_END]] = ord(" ")
        data[self._ends - 1] = _RECORD_END
        data[self._bases - 1] = _RECORD_END
        data[starts[~is_control] + 2] = _FIRST_SUBFIELD
        data[self._field_ends[kept][is_control]] = _DELIMITER

        # Each field gets its tag before it, and each subfield a comma after its code.
        openings = np.column_stack((self._entries[kept, :3], np.where(is_control, _TEXT, _COMMA).astype(np.uint8)))
        commas = self._delimiters[good[np.searchsorted(self._ends, self._delimiters, "right")]] + 2
        places = np.concatenate((np.repeat(starts, 4), commas))
        text = np.insert(data, places, np.concatenate((openings.ravel(), np.full(len(commas), _COMMA, np.uint8))))
        joined = text.tobytes()
        for mark, punctuation in _PUNCTUATION:
            joined = joined.replace(mark, punctuation)
        areas = joined.split(bytes([_RECORD_END]))[1::2]
        return [
            b'{"syntax":"marc","fields":[["%b],"leader":"%b"}' % (area[:-3], raw[:_LEADER]) if flawless else b""
            for area, raw, flawless in zip(areas, self._raws, good.tolist(), strict=True)
        ]
