"""Rows as Arrow columns, and back."""

from collections.abc import Sequence
from typing import Any

import pyarrow
from pyarrow import compute

from .graph import Row
from .schema import Columns

Columnar = pyarrow.Table

# Arrow's type stubs leave these functions partly untyped.
_arrow: Any = pyarrow
_compute: Any = compute
_TYPES = {str: "string", int: "int64", float: "float64", bool: "bool"}


def columnar(columns: Columns, rows: Sequence[Row]) -> Columnar:
    values = list(zip(*rows, strict=True)) or [() for _ in columns]
    arrays = [_arrow.array(column, _TYPES[kind]) for column, kind in zip(values, columns.values(), strict=True)]
    return _arrow.table(arrays, names=list(columns))


def rows_of(table: Columnar) -> list[Row]:
    return list(zip(*(column.to_pylist() for column in table.columns), strict=True))


def split(table: Columnar, column: str, keys: Columnar) -> tuple[Columnar, Columnar]:
    """The rows whose column is among the `key` column of `keys`, and the others."""
    found = _compute.is_in(table[column], keys["key"].combine_chunks())
    return table.filter(found), table.filter(_compute.invert(found))


def totals(pieces: Sequence[Columnar], column: str = "") -> Columnar:
    """Each `key` once, with the sum of a column, or else with the number of its rows as `count`."""
    groups = _arrow.concat_tables(pieces).group_by("key")
    summed = groups.aggregate([(column, "sum") if column else ([], "count_all")])
    return summed.select(["key", f"{column}_sum" if column else "count_all"]).rename_columns(["key", column or "count"])


def with_constant(table: Columnar, column: str, value: int) -> Columnar:
    return table.append_column(column, _arrow.repeat(value, table.num_rows))


def utf8(table: Columnar, column: str) -> list[bytes]:
    return [text or b"" for text in _compute.cast(table[column], "binary").to_pylist()]


def with_text(table: Columnar, column: str, values: Sequence[str]) -> Columnar:
    return table.set_column(table.column_names.index(column), column, _arrow.array(values, "string"))
