"""Ladybug's schema and bulk loading."""

from collections.abc import Iterator

import pyarrow as pa

from ..changes import Changes, Spool
from ..columns import columnar, rows_of, split
from ..graph import about
from ..schema import TABLES
from ..tables import Columns, Edges, Nodes, Table
from .blob_file import LONG_COLUMNS
from .database import Database
from .memory import give_back_memory
from .node_bitmap import in_bitmap

_TYPES = {str: "STRING", int: "INT64", float: "DOUBLE", bool: "BOOLEAN"}
# If more than 1 node in this many loses its edges, rebuilding the table is quicker than deleting them.
_FEW_CUTS = 20
_MANY_ROWS = 1_000_000
_PIECE_BYTES = 32 << 20
# Each copy writes a table of edges anew, so they go in few, large pieces.
_EDGE_BYTES = 192 << 20


def create_tables(database: Database) -> None:
    if database.lacks_tables():
        for table in {table.name: table for table in TABLES}.values():
            _create(database, table)


def apply(database: Database, changes: Changes) -> None:
    """Write the changes to a draft generation: first the removals, then the new rows."""
    database.forget_bitmap()
    _clear(database, changes.cleared())
    for table, action, spool in changes.steps():
        if spool.count > _MANY_ROWS:
            _make_room(database)
        if isinstance(table, Edges):
            if action == "put":
                _put_edges(database, table, spool)
            else:
                _cut(database, table, spool, changes, at_start=action == "cut_from")
        elif action == "put":
            _put_nodes(database, table, spool)
        elif any(bitmap := _bitmap(database, table, spool)):
            database.rows(_statement("remove", table, marked=in_bitmap("n")), bitmap=bitmap)
    database.rows("CHECKPOINT")
    if any(spool.count > _MANY_ROWS for _, _, spool in changes.steps()):
        _make_room(database)


def _make_room(database: Database) -> None:
    database.empty_buffer()
    give_back_memory()


def _statement(name: str, table: Table, **names: str) -> str:
    return about(table, "embedded", name, **names)


def _declared(columns: Columns) -> str:
    return "".join(f", {name} {_TYPES[kind]}" for name, kind in columns.items())


def _siblings(table: Edges) -> list[Edges]:
    """Ladybug keeps all relationships of one type in one table, whatever their ends."""
    return [each for each in TABLES if isinstance(each, Edges) and each.name == table.name]


def _create(database: Database, table: Table) -> None:
    if isinstance(table, Nodes):
        database.rows(_statement("create_nodes", table, columns=_declared(table.columns)[2:]))
    else:
        ends = ", ".join(f"FROM {each.start.name} TO {each.end.name}" for each in _siblings(table))
        database.rows(_statement("create_edges", table, ends=ends, properties=_declared(table.properties)))


def _clear(database: Database, tables: list[Table]) -> None:
    """Dropping a table and making it again is far quicker than deleting its rows."""
    if not any(database.has(each) if isinstance(each, Nodes) else _has_edges(database, each) for each in tables):
        return
    by_name = {table.name: table for table in tables}
    assert all(each in tables for table in tables if isinstance(table, Edges) for each in _siblings(table))
    for table in by_name.values():
        database.rows(_statement("drop", table))
    for table in reversed(by_name.values()):
        _create(database, table)


def _has_edges(database: Database, table: Edges) -> bool:
    return bool(database.rows(_statement("count_edges", table))[0][0])


def _bitmap(database: Database, table: Nodes, keys: Spool) -> list[int]:
    return database.bitmap(table.name, (key for piece in keys.pieces(_PIECE_BYTES) for (key,) in rows_of(piece)))


def _put_nodes(database: Database, table: Nodes, spool: Spool) -> None:
    was_empty = not database.rows(_statement("any_node", table))
    others = list(table.columns)[1:]
    replace = _statement(
        "replace_nodes",
        table,
        renamed="".join(f", {name} AS new_{name}" for name in others),
        assignments=", ".join(f"n.{name} = new_{name}" for name in others),
    )
    references = "".join(f", n.{name} AS old_{name}" for name in LONG_COLUMNS if name in others)
    for piece in _with_blobs_stored(database, spool):
        if not was_empty:
            found = database.rows(_statement("known_nodes", table, references=references), rows=piece.select(["key"]))
            if found:
                database.blobs.release(reference for row in found for reference in row[1:])
                known, piece = split(piece, "key", columnar({"key": table.columns["key"]}, [row[:1] for row in found]))
                database.rows(replace, rows=known)
        if piece.num_rows:
            database.rows(_statement("copy", table), rows=piece)


def _with_blobs_stored(database: Database, spool: Spool) -> Iterator[pa.Table]:
    """Yield the rows with their long text moved to the blob file. Far more of them then fit in one COPY."""
    held: list[pa.Table] = []
    for piece in spool.pieces(_PIECE_BYTES // 4):
        held.append(database.blobs.store(piece))
        if sum(each.nbytes for each in held) >= _PIECE_BYTES:
            yield pa.concat_tables(held)
            held = []
    if held:
        yield pa.concat_tables(held)


def _put_edges(database: Database, table: Edges, spool: Spool) -> None:
    for piece in spool.pieces(_EDGE_BYTES):
        database.rows(_statement("copy_edges", table), rows=piece)


def _cut(database: Database, table: Edges, spool: Spool, changes: Changes, *, at_start: bool) -> None:
    if not _has_edges(database, table):
        return
    nodes, marked = (table.start, in_bitmap("a")) if at_start else (table.end, in_bitmap("b"))
    if not any(bitmap := _bitmap(database, nodes, spool)):
        return
    if spool.count * _FEW_CUTS < database.count(nodes.name):
        database.rows(_statement("cut", table, marked=marked), bitmap=bitmap)
        return
    kept = changes.spool(table.columns)
    for piece in database.pieces(table, "edges_kept", marked, bitmap=bitmap):
        kept.add(piece.rename_columns(list(table.columns)))
    if len(_siblings(table)) > 1:
        database.rows(_statement("drop_ends", table))
        database.rows(_statement("add_ends", table))
    else:
        _clear(database, [table])
    _put_edges(database, table, kept)
