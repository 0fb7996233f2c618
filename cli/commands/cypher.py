import re
import shlex
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, BinaryIO

import click
import msgspec

from ..options import json_option, open_store, store_options
from ..output import destination, print_json

if TYPE_CHECKING:
    from ...cypher.user_queries.results import ResultStream


def _pairs(_context: click.Context, _parameter: click.Parameter, given: Iterable[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in given:
        name, equals, value = text.partition("=")
        if not equals or not (name := name.strip().removeprefix("$")):
            raise click.BadParameter(f"{text!r} is not NAME=VALUE.")
        if pairs.setdefault(name, value) != value:
            raise click.BadParameter(f"{name} has two values.")
    return pairs


@click.command("cypher")
@click.argument("query", required=False)
@click.option("--file", type=click.File("rb"), metavar="FILE", help="Read the query from FILE.")
@click.option(
    "--param",
    "pairs",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_pairs,
    help="The value of $NAME: a number, a list or other JSON, or else text. May be repeated.",
)
@click.option("--timeout", type=click.FloatRange(0), metavar="SECONDS", help="Stop the query after this time.")
@click.option("--examples", "listing", is_flag=True, help="List the examples; with a name, print that one's Cypher.")
@json_option
@store_options
def command(
    query: str | None, file: BinaryIO | None, pairs: dict[str, str], timeout: float | None, listing: bool, as_json: bool
) -> None:
    """Ask the graph a question in Cypher, and print a table.

    QUERY is a query or the name of an example. Without it and --file, the query is read from standard input.
    It can only read, and may run beside a writer or a server.

    A value of ten or more digits, such as an ISBN, is text. To make a shorter one text, quote it: 'title="1984"'.
    """
    from ...cypher.user_queries.queries import example_named, open_query

    if listing:
        return _print_examples(query, as_json)
    text = _query_text(query, file)
    store = open_store()
    example = example_named(text, neo4j=bool(store.neo4j))
    takes_text = {name for name, value in example.parameters.items() if isinstance(value, str)} if example else ()
    parameters = {name: _value(value, is_text=name in takes_text) for name, value in pairs.items()}
    with open_query(store, text, parameters, timeout) as stream, destination(None) as output:
        (_write_json if as_json else _write_table)(output, stream)
    return None


def _query_text(query: str | None, file: BinaryIO | None) -> str:
    if query is not None and file:
        raise click.UsageError("Give a QUERY or --file, not both.")
    if query is None and not file and sys.stdin.isatty():
        raise click.UsageError("Give a QUERY, the name of an example (see --examples), or --file.")
    if query is None or query == "-":
        data: bytes = (file or sys.stdin.buffer).read()
        # Bytes that are not UTF-8 are kept, so that the query's check can say where they are.
        query = data.decode("utf-8-sig", errors="surrogateescape")
    if not query.strip():
        raise click.UsageError("The query is empty. Give a QUERY, the name of an example (see --examples), or --file.")
    return query


def _value(text: str, *, is_text: bool) -> object:
    # No number in the graph has ten digits, but an ISBN has, and it would match nothing as a number.
    if not re.fullmatch(r"[0-9]{10,}", text):
        with suppress(msgspec.DecodeError, UnicodeError):
            value = msgspec.json.decode(text)
            return text if is_text and not isinstance(value, str) else value
    return text


def _write_table(output: BinaryIO, stream: "ResultStream") -> None:
    from ...cypher.user_queries.results import literal
    from ...writers.tables import cell, write_table

    def shown(value: object) -> object:
        return value if value is None or type(value) in (str, int, float) else literal(value)

    write_table(output, [cell(name) for name in stream.columns], ([*map(shown, row)] for row in stream.rows))


def _write_json(output: BinaryIO, stream: "ResultStream") -> None:
    """A list with an object for each row, written row by row."""
    before = b"["
    for row in stream.rows:
        line = msgspec.json.format(msgspec.json.encode(dict(zip(stream.columns, row, strict=True))), indent=0)
        output.write(before + b"\n  " + line)
        before = b","
    output.write(b"[]\n" if before == b"[" else b"\n]\n")


def _print_examples(name: str | None, as_json: bool) -> None:
    from ...cypher.user_queries.queries import example_named, examples

    if name is None:
        chosen = list(examples(neo4j=False).values())
    elif example := example_named(name, neo4j=bool(open_store().neo4j)):
        chosen = [example]
    else:
        raise click.UsageError("With --examples, give the name of an example or nothing.")
    if as_json:
        print_json([example._asdict() for example in chosen])
    elif name:
        click.echo(chosen[0].text, nl=False)
    else:
        for example in chosen:
            options = [f"--param {key}={shlex.quote(str(value))}" for key, value in example.parameters.items()]
            click.echo(f"{example.description}\n    {' '.join(['onomast cypher', example.name, *options])}")
