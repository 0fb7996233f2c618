"""Converting between rows and Arrow tables, and operations on those tables."""

from collections.abc import Sequence
from typing import Any

import numpy
import pyarrow
from numpy.typing import NDArray
from pyarrow import compute

from .tables import Columns, Row

Columnar = pyarrow.Table

# Arrow's type stubs leave these functions partly untyped.
_arrow: Any = pyarrow
_compute: Any = compute
_TYPES = {str: "string", int: "int64", float: "float64", bool: "bool"}


def columnar(columns: Columns, rows: Sequence[Row]) -> Columnar:
    return of_columns(columns, *(list(zip(*rows, strict=True)) or [() for _ in columns]))


def of_columns(columns: Columns, *values: Sequence[object]) -> Columnar:
    arrays = [_arrow.array(column, _TYPES[kind]) for column, kind in zip(values, columns.values(), strict=True)]
    return _arrow.table(arrays, names=list(columns))


def rows_of(table: Columnar) -> list[Row]:
    return list(zip(*(column.to_pylist() for column in table.columns), strict=True))


def split(table: Columnar, column: str, keys: Columnar) -> tuple[Columnar, Columnar]:
    """The rows whose column is among the `key` column of `keys`, and the others."""
    found = _compute.is_in(table[column], keys["key"].combine_chunks())
    return table.filter(found), table.filter(_compute.invert(found))


def totals(pieces: Sequence[Columnar], by: Sequence[str] = ("key",)) -> Columnar:
    """One row for each value of the columns `by`, with the sums of the other columns."""
    names = pieces[0].column_names
    summed = _arrow.concat_tables(pieces).group_by(list(by)).aggregate([(n, "sum") for n in names if n not in by])
    return summed.select([name if name in by else f"{name}_sum" for name in names]).rename_columns(names)


def commonest_labels(table: Columnar) -> Columnar:
    """For each `key`: the `label` with the most `uses`, and the sum of `holders`."""
    ordered = _arrow.table(table).sort_by([("uses", "descending"), ("label", "ascending")])
    groups = ordered.group_by("key", use_threads=False).aggregate([("label", "first"), ("holders", "sum")])
    return groups.select(["key", "label_first", "holders_sum"]).rename_columns(["key", "label", "holders"])


def with_constant(table: Columnar, column: str, value: int | str) -> Columnar:
    return table.append_column(column, _arrow.repeat(value, table.num_rows))


def with_text(table: Columnar, column: str, values: Sequence[str]) -> Columnar:
    return table.set_column(table.column_names.index(column), column, _arrow.array(values, "string"))


def with_references(table: Columnar, column: str, start: int) -> tuple[Columnar, memoryview]:
    """Replace a text column with `@offset:length` references, counted from `start`. Also return its bytes."""
    offsets, text = _laid_out(table, column)
    lengths = _arrow.array(numpy.diff(offsets))
    places = _compute.binary_join_element_wise(
        "@", _arrow.array(offsets[:-1] + start).cast("string"), ":", lengths.cast("string"), ""
    )
    references = _compute.if_else(_compute.equal(lengths, 0), "", places)
    return table.set_column(table.column_names.index(column), column, references), text


def partitioned(table: Columnar, count: int) -> list[Columnar]:
    """Partition the rows by a hash of `key` into `count` parts of similar size."""
    offsets, text = _laid_out(table, "key")
    letters = numpy.frombuffer(text or b"\0", numpy.uint8)
    starts, lengths = offsets[:-1], numpy.diff(offsets)
    code = lengths
    for place in lengths - 1, lengths - 2, lengths - 3, lengths - 4, lengths // 2, lengths * 3 // 4:
        code = code * 257 + letters.take(starts + numpy.maximum(place, 0), mode="clip") * (lengths > 0)
    parts = code % 1_000_003 % count
    return [table.filter(_arrow.array(parts == part)) for part in range(count)]


def _laid_out(table: Columnar, column: str) -> tuple[NDArray[numpy.int64], memoryview]:
    """Return a text column's offsets (each start, and the last end) and its bytes."""
    texts = _compute.fill_null(table[column], "").cast("large_string").combine_chunks()
    _, places, data = texts.buffers()
    offsets = numpy.frombuffer(places, numpy.int64, len(texts) + 1, texts.offset * 8)
    return offsets - offsets[0], memoryview(data or b"")[offsets[0] : offsets[-1]]
