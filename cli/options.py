"""Options that many commands share."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

if TYPE_CHECKING:
    from ..cypher.store import Store

Command = TypeVar("Command", bound=Callable[..., object])

# Long enough for a server to publish a cataloguer's decision in a large store.
_DEFAULT_WAIT = 30

json_option = click.option("--json", "as_json", is_flag=True, help="Report as JSON.")
output_option = click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Write to FILE, not to standard output."
)


def _remember(context: click.Context, parameter: click.Parameter, value: str | int | None) -> None:
    if value is not None:
        context.meta[f"onomast.{parameter.name}"] = str(value)


def store_options(command: Command) -> Command:
    """Accept `--store`, `--neo4j` and `--wait` before or after the command's name. `open_store` reads them."""
    command = click.option(
        "--wait",
        type=click.IntRange(0),
        metavar="SECONDS",
        help=f"How long to wait for another writer to end [ONOMAST_WAIT; default: {_DEFAULT_WAIT}].",
        expose_value=False,
        callback=_remember,
    )(command)
    for flag, metavar, text in (
        ("--neo4j", "URI", "Keep the graph on this Neo4j server [ONOMAST_NEO4J_URI, _USER, _PASSWORD, _DATABASE]."),
        ("--store", "FOLDER", "The store's folder [ONOMAST_STORE; default: ./onomast-store]."),
    ):
        command = click.option(flag, metavar=metavar, help=text, expose_value=False, callback=_remember)(command)
    return command


def signed(function: Command) -> Command:
    """The options of a command that records a decision."""
    who = click.option("--who", metavar="NAME", help="Who decided [default: your login name].")
    why = click.option("--why", metavar="TEXT", default="", help="The grounds.")
    return who(why(store_options(function)))


def given(option: str) -> str | None:
    """The value of `--store`, `--neo4j` or `--wait` on the command line."""
    return click.get_current_context().meta.get(f"onomast.{option}")


def store_folder() -> Path:
    return Path(given("store") or os.environ.get("ONOMAST_STORE") or "onomast-store")


def neo4j_uri() -> str | None:
    return given("neo4j") or os.environ.get("ONOMAST_NEO4J_URI") or None


def open_store(*, create: bool = False, restoring: bool = False) -> "Store":
    """The store that the options and the environment name. It is closed when the command ends."""
    from ..cypher.store import Store

    wait = _seconds_to_wait()

    def announce() -> None:
        click.echo(f"Another writer holds the store. Waiting up to {wait} s for it (--wait).", err=True)

    def announce_upgrade() -> None:
        click.echo("Upgrading the store to this release's format. That is done once, and is safe to stop.", err=True)

    store = Store(
        store_folder(),
        neo4j=neo4j_uri(),
        create=create,
        restoring=restoring,
        wait=wait,
        on_wait=announce,
        on_upgrade=announce_upgrade,
    )
    click.get_current_context().with_resource(store)
    if store.is_incomplete():
        from ..linker.pipeline.steps import complete_graph
        from ..workers.pool import available_cores

        complete_graph(store, workers=available_cores())
    return store


def _seconds_to_wait() -> int:
    text = given("wait") or os.environ.get("ONOMAST_WAIT") or str(_DEFAULT_WAIT)
    if not text.isdecimal():
        raise click.UsageError(f"ONOMAST_WAIT: {text!r} is no time to wait. Give whole seconds, such as 30.")
    return int(text)


def _source_code(_context: click.Context, _parameter: click.Parameter, code: str) -> str:
    from ..ontology.errors import OnomastError
    from ..ontology.sources import check_code

    try:
        return check_code(code)
    except OnomastError as error:
        raise click.BadParameter(str(error)) from error


def _workers(_context: click.Context, _parameter: click.Parameter, count: int | None) -> int:
    from ..workers.garbage import collect_rarely
    from ..workers.pool import available_cores

    collect_rarely()
    return count or available_cores()


def _columns(_context: click.Context, _parameter: click.Parameter, pairs: tuple[str, ...]) -> dict[str, list[str]]:
    from ..loader.formats.tabular.spreadsheet import chosen_columns
    from ..ontology.errors import OnomastError

    columns: dict[str, list[str]] = {}
    for pair in pairs:
        column, _, header = pair.partition("=")
        if not header.strip():
            raise click.BadParameter(f"{pair!r} is not COLUMN=HEADER, as in name=display_name.")
        columns.setdefault(column.strip(), []).append(header.strip())
    try:
        chosen_columns(columns)
    except OnomastError as error:
        raise click.BadParameter(str(error)) from error
    return columns


sheet_option = click.option("--sheet", metavar="NAME", help="The sheet of a workbook, by its name or number.")
column_option = click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="COLUMN=HEADER",
    callback=_columns,
    help="Take a column of a spreadsheet from this header, as in name=display_name. May be repeated.",
)
source_option = click.option(
    "--source", required=True, metavar="CODE", callback=_source_code, help="The library's code, such as LC or DNB."
)
undelete_option = click.option(
    "--undelete", is_flag=True, help="Load a record even if it has been deleted since its date."
)
workers_option = click.option(
    "--workers",
    type=click.IntRange(1),
    metavar="N",
    envvar="ONOMAST_WORKERS",
    callback=_workers,
    help="Processes to work with [ONOMAST_WORKERS; default: one per core].",
)
scheduler_option = click.option(
    "--scheduler",
    metavar="ADDRESS",
    envvar="ONOMAST_SCHEDULER",
    help="Work on the Dask cluster of this scheduler, not with --workers [ONOMAST_SCHEDULER].",
)
