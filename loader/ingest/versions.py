"""Which of a record's versions is the newest."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute

from ...cypher.changes import Spool
from ...cypher.columns import rows_of

PIECE_BYTES = 16 << 20
# The most records whose rival versions are weighed in one pass over the load.
_KEYS_PER_PASS = 500_000
_compute: Any = compute  # its type stubs are partial


class Version(NamedTuple):
    """The columns of an incoming row that decide whether it is stored."""

    kind: str
    key: str
    live: bool
    changed: str
    stamp: str
    digest: str
    shadow: bool
    counted: str
    record_size: int

    def is_older(self, live: bool, changed: str) -> bool:
        """Whether this version is older than one with that state and date. If either has no date, it is not."""
        if not self.live and self.stamp and not self.record_size:
            # A feed's datestamp may be a day alone, and a record's own time is local.
            return bool(changed) and self.stamp[:8] < changed[:8]
        own = self.changed if live else max(self.changed, self.stamp)
        return bool(own and changed) and own < changed


def versions(rows: pa.Table) -> Iterator[Version]:
    light = rows.select(Version._fields[:-1]).append_column("size", _compute.binary_length(rows["record"]))
    return map(Version._make, rows_of(light))


def count(rows: pa.Table, counts: Counter[str], fate: str = "") -> None:
    """Add the rows to the report's counters. With a `fate`, persons and titles are counted under that name."""
    for found in _compute.value_counts(rows["counted"]).to_pylist():
        if counted := found["values"]:
            counts[fate if fate and counted in ("persons", "titles") else counted] += found["counts"]


def fingerprints(rows: pa.Table) -> NDArray[np.uint64]:
    column: Any = pa.concat_arrays(rows["fingerprint"].chunks)
    return np.frombuffer(column.buffers()[1], np.uint64, len(column))


def only(rows: pa.Table, wanted: NDArray[np.bool_]) -> pa.Table:
    return rows if wanted.all() else rows.filter(pa.array(wanted))


def newest(spool: Spool, prints: NDArray[np.uint64], counts: Counter[str]) -> Iterator[pa.Table]:
    """Yield the load's rows, keeping only the newest version of each record. `prints` has each row's fingerprint."""
    kept = np.ones(len(prints), np.bool_)
    ordered = np.sort(prints)
    repeated = np.unique(ordered[1:][ordered[1:] == ordered[:-1]])
    del ordered
    for start in range(0, len(repeated), _KEYS_PER_PASS):
        _settle(spool, repeated[start : start + _KEYS_PER_PASS], kept)
    for start, piece in _placed(spool):
        wanted = kept[start : start + piece.num_rows]
        if not wanted.all():
            count(only(piece, ~wanted), counts, "repeated")
        yield only(piece, wanted)


def among(prints: NDArray[np.uint64], ordered: NDArray[np.uint64]) -> NDArray[np.bool_]:
    """Test each fingerprint for membership in the sorted array `ordered`."""
    return np.searchsorted(ordered, prints, "left") < np.searchsorted(ordered, prints, "right")


def _settle(spool: Spool, repeated: NDArray[np.uint64], kept: NDArray[np.bool_]) -> None:
    """Clear `kept` for every version of these records except the newest."""
    winners: dict[tuple[str, str], tuple[int, bool, str]] = {}
    for start, piece in _placed(spool):
        rivals = among(fingerprints(piece), repeated)
        places = start + np.flatnonzero(rivals)
        kept[places] = False
        for place, row in zip(places.tolist(), versions(only(piece, rivals)), strict=True):
            best = winners.get((row.kind, row.key))
            if best is None or not (row.is_older(*best[1:]) or (row.shadow and not best[1])):
                winners[row.kind, row.key] = place, row.live, row.changed
    kept[[place for place, _, _ in winners.values()]] = True


def _placed(spool: Spool) -> Iterator[tuple[int, pa.Table]]:
    start = 0
    for piece in spool.pieces(PIECE_BYTES):
        yield start, piece
        start += piece.num_rows
