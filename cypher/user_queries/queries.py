"""Queries that users write, and the examples that they run by name. They only read."""

import math
import re
from collections.abc import Generator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, NamedTuple, cast

from ...ontology.errors import NotFoundError, OnomastError
from ..store import Store
from .read_only import checked_query
from .results import Result, ResultStream

if TYPE_CHECKING:
    from ..embedded.database import Database
    from ..server.connection import Connection

_LONGEST_TIMEOUT = 365 * 24 * 3600


class Example(NamedTuple):
    """A file in `queries/examples`. Its first line says what it gives; a line `// $NAME = VALUE` suits the sample."""

    name: str
    description: str
    parameters: dict[str, str | int]
    text: str


def query(
    store: Store, text: str, parameters: Mapping[str, object] | None = None, timeout: float | None = None
) -> Result:
    """Run a Cypher query, or the example of that name, for at most `timeout` seconds. Any write is refused."""
    with open_query(store, text, parameters or {}, timeout) as stream:
        return Result(stream.columns, list(stream.rows))


@contextmanager
def open_query(
    store: Store, text: str, parameters: Mapping[str, object], timeout: float | None
) -> Generator[ResultStream]:
    """Like `query`, for a result that may be large."""
    if timeout is not None and (math.isnan(timeout) or timeout < 0):
        raise OnomastError(f"{timeout} cannot be a timeout. Give a number of seconds, or 0 for no limit.")
    timeout = min(timeout, _LONGEST_TIMEOUT) if timeout else None
    if example := example_named(text, neo4j=bool(store.neo4j)):
        text = example.text
    checked = checked_query(text)
    if missing := [name for name in checked.parameters if name not in parameters]:
        raise OnomastError(f"The query has no value for ${', $'.join(missing)}. Give one: --param {missing[0]}=VALUE.")
    used = {name: _checked_value(name, parameters[name]) for name in checked.parameters}
    with store.reading() as graph:
        if store.neo4j:
            from ..server import user_queries as server

            running = server.opened(cast("Connection", graph), checked, used, timeout)
        else:
            from ..embedded import user_queries as embedded

            running = embedded.opened(cast("Database", graph), checked, used, timeout)
        with running as stream:
            yield stream


def _checked_value(name: str, value: object) -> object:
    """Check that both engines take this parameter. Map keys are sorted, as Ladybug reads them by position."""
    if isinstance(value, list | tuple):
        return [_checked_value(name, item) for item in cast(list[object], value)]
    if isinstance(value, Mapping):
        fields = cast(Mapping[object, object], value)
        return {str(key): _checked_value(name, fields[key]) for key in sorted(fields, key=str)}
    if isinstance(value, str) and not re.search("[\ud800-\udfff]", value):
        return value
    if value is None or isinstance(value, float) or (isinstance(value, int) and value.bit_length() < 64):
        return value
    raise OnomastError(f"${name} cannot be {value!r}. Give UTF-8 text, a number of 64 bits, or a list or map of them.")


def example_named(text: str, *, neo4j: bool) -> Example | None:
    """Return the example that the text names, or None if the text is a query. A single word is never a query."""
    if not re.fullmatch(r"[a-z][a-z_-]*", name := text.strip()):
        return None
    if found := examples(neo4j=neo4j).get(name):
        return found
    raise NotFoundError(f"{name} is neither a query nor an example. `onomast cypher --examples` lists the examples.")


@cache
def examples(*, neo4j: bool) -> dict[str, Example]:
    """Read the example queries. Where Neo4j needs other Cypher, `NAME.neo4j.cypher` replaces `NAME.cypher`."""
    folder = files("onomast.cypher") / "queries" / "examples"
    found: dict[str, Example] = {}
    for name in sorted({file.name.partition(".")[0] for file in folder.iterdir()}):
        own = folder / f"{name}.neo4j.cypher"
        text = (own if neo4j and own.is_file() else folder / f"{name}.cypher").read_text(encoding="utf-8")
        values = re.findall(r"(?m)^// \$(\w+) = (?:'(.*)'|(\d+))$", text)
        parameters = {key: int(number) if number else words for key, words, number in values}
        found[name] = Example(name, text.partition("\n")[0].removeprefix("// "), parameters, text)
    return found
