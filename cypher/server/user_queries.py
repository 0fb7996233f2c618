"""A user's query on Neo4j."""

import re
import uuid
from collections.abc import Generator
from contextlib import contextmanager, suppress
from typing import Any, LiteralString, cast

import neo4j.graph
import neo4j.time
from neo4j.exceptions import DriverError, Neo4jError

from ...ontology.errors import OnomastError
from ..user_queries.read_only import CheckedQuery, timed_out
from ..user_queries.results import GraphNode, Path, Relationship, ResultStream, as_text, plan_stream, shown_properties
from .connection import Connection, own


@contextmanager
def opened(
    connection: Connection, query: CheckedQuery, parameters: dict[str, object], timeout: float | None
) -> Generator[ResultStream]:
    """Run a checked query in a read transaction, which is never committed, and yield its result as a stream."""
    mark = uuid.uuid4().hex
    with connection.explained():
        session = connection.session(streaming=True)
        try:
            transaction = session.begin_transaction({"onomast_query": mark}, timeout)

            def run(mode: str) -> neo4j.Result:
                return transaction.run(cast(LiteralString, f"{mode}\n{query.text}"), parameters)

            # A read transaction objects only once something is written; the plan tells of any write beforehand.
            summary = run("EXPLAIN").consume()
            if summary.query_type != "r":
                raise query.write_refusal()
            if query.mode:
                ran = cast(Any, run("PROFILE").consume() if query.mode == "PROFILE" else summary)
                yield plan_stream((ran.profile or ran.plan)["args"]["string-representation"])
            else:
                result = run("")
                yield ResultStream(list(result.keys()), (tuple(map(_plain, record)) for record in result))
        except Neo4jError as error:
            if explained := _explained(error, query, timeout):
                raise explained from error
            raise
        except KeyboardInterrupt:
            # Closing the session would wait until the server has finished the query.
            with suppress(OnomastError):
                connection.rows(own("stop_query"), mark=mark)
            raise
        finally:
            with suppress(DriverError, Neo4jError):
                session.close()


def _explained(error: Neo4jError, query: CheckedQuery, timeout: float | None) -> OnomastError | None:
    """None where the fault is the server's, and not the query's."""
    code, message = error.code or "", error.message or ""
    if "TimedOut" in code:
        return timed_out(timeout)
    if "Memory" in code:
        return OnomastError("The query ran out of memory on the server. Narrow it, or give Neo4j more.")
    if ".Statement." not in code and ".Procedure." not in code:
        return None
    # A syntax error ends with the query's line and a mark beneath it, and counts the line of EXPLAIN too.
    place = r"(?s)\(line (\d+), column (\d+) \(offset: \d+\)\).*"
    return query.failure(re.sub(place, lambda found: f"(line: {int(found[1]) - 1}, column: {found[2]})", message))


def _plain(value: object) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list):
        return [_plain(item) for item in cast(list[object], value)]
    if isinstance(value, dict):
        fields = cast(dict[str, object], value)
        return {name: _plain(fields[name]) for name in sorted(fields)}
    if isinstance(value, neo4j.graph.Node):
        return GraphNode(":".join(sorted(value.labels)), shown_properties(_plain(dict(value))))
    if isinstance(value, neo4j.graph.Relationship):
        return Relationship(value.type, shown_properties(_plain(dict(value))))
    if isinstance(value, neo4j.graph.Path):
        forward = [step.start_node == node for node, step in zip(value.nodes, value.relationships, strict=False)]
        return Path(_plain(list(value.nodes)), _plain(list(value.relationships)), forward)
    if isinstance(value, neo4j.time.Date | neo4j.time.Time | neo4j.time.DateTime):
        return as_text(value.to_native())
    return str(value)
