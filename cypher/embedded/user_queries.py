"""A user's query on the embedded engine."""

import math
import re
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, cast

import ladybug

from ...ontology.errors import OnomastError
from ..schema import TABLES
from ..tables import Row
from ..user_queries.read_only import CheckedQuery, timed_out
from ..user_queries.results import GraphNode, Path, Relationship, ResultStream, as_text, plan_stream, shown_properties
from .blob_file import is_long
from .database import Database

_INTERNAL = frozenset({"_ID", "_LABEL", "_SRC", "_DST"})
_NUMBERED = frozenset(table.name for table in TABLES if table.columns.get("key") is int)


@contextmanager
def opened(
    database: Database, query: CheckedQuery, parameters: dict[str, object], timeout: float | None
) -> Generator[ResultStream]:
    """Run a checked query, and yield its result as a stream."""
    # Ladybug gives an integer parameter the narrowest type that holds it, so that `$n + $n` overflows at 100.
    integers = {name: value for name, value in parameters.items() if type(value) is int}
    text, others = query.with_integers(integers), {name: parameters[name] for name in parameters.keys() - integers}
    with database.connect() as connection:
        if timeout:
            connection.set_query_timeout(math.ceil(timeout * 1000))
        try:
            result = _execute_interruptibly(connection, f"{query.mode} {text}" if query.mode else text, others)
        except RuntimeError as error:
            raise _explained(str(error), query, timeout) from error
        if query.mode:
            yield plan_stream(cast(list[str], result.get_next())[0])
        else:
            names, written = result.get_column_names(), query.headers()
            yield ResultStream(written if len(written) == len(names) else names, _rows(database, result, names))


def _execute_interruptibly(
    connection: ladybug.Connection, text: str, parameters: dict[str, object]
) -> ladybug.QueryResult:
    """Run the query in a thread, because Python does not notice Ctrl-C while its main thread is in the engine."""

    def execute() -> ladybug.QueryResult:
        # Given text and parameters, the driver may rewrite the text. A prepared statement runs as it was checked.
        prepared = ladybug.PreparedStatement(connection, text, parameters)
        if not prepared.is_success():
            raise RuntimeError(prepared.get_error_message())
        return cast(ladybug.QueryResult, connection.execute(prepared, parameters))

    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(execute)
        try:
            return running.result()
        finally:
            while not running.done():
                connection.interrupt()
                wait([running], 0.05)


def _explained(message: str, query: CheckedQuery, timeout: float | None) -> OnomastError:
    if message.startswith("Interrupted"):
        return timed_out(timeout)
    if "read-only database" in message:
        return query.write_refusal()
    if message.startswith("Buffer manager"):
        return OnomastError("The query ran out of memory. Narrow it, or raise ONOMAST_BUFFER_MB.")
    # A syntax error ends with the query's line and a row of marks beneath it.
    message = re.sub(r'\n".*"\n *\^*\s*$', "", message)
    return query.failure(re.sub(r"offset: (\d+)\)", lambda found: f"column: {int(found[1]) + 1})", message))


def _rows(database: Database, result: ladybug.QueryResult, names: Sequence[str]) -> Iterator[Row]:
    long = [place for place, name in enumerate(names) if re.fullmatch(r"\w+\.\w+", name) and is_long(name)]
    while result.has_next():
        row = [_plain(value) for value in cast(list[object], result.get_next())]
        for place in long:
            if row[place]:
                (row[place],) = database.blobs.fetch([row[place]])
        yield tuple(row)


def _plain(value: object) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Decimal):
        # A sum of integers comes as a Decimal.
        return int(value) if value.as_tuple().exponent == 0 else float(value)
    if isinstance(value, list):
        return [_plain(item) for item in cast(list[object], value)]
    if not isinstance(value, dict):
        return as_text(value)
    fields = cast(dict[Any, Any], value)
    if fields.keys() == {"_NODES", "_RELS"}:
        return _path(fields["_NODES"], fields["_RELS"])
    if "_ID" in fields and "_LABEL" in fields:
        if fields["_ID"] is None:
            return None
        properties = shown_properties({name: _plain(fields[name]) for name in fields.keys() - _INTERNAL})
        # Among nodes of several labels, Ladybug turns every key into text.
        if fields["_LABEL"] in _NUMBERED and "key" in properties:
            properties["key"] = int(properties["key"])
        return (Relationship if "_SRC" in fields else GraphNode)(fields["_LABEL"], properties)
    return {str(name): _plain(fields[name]) for name in sorted(fields, key=str)}


def _path(nodes: list[dict[str, Any]] | None, steps: list[dict[str, Any]] | None) -> Path | list[Relationship] | None:
    if nodes is None or steps is None or any(node is None or node["_ID"] is None for node in cast(list[Any], nodes)):
        return None
    # The variable of `-[r*]-` comes as a path without its two ends. In Cypher it is a list of relationships.
    if len(nodes) <= len(steps):
        return _plain(steps)
    forward = [step["_SRC"] == node["_ID"] for node, step in zip(nodes, steps, strict=False)]
    return Path(_plain(nodes), _plain(steps), forward)
