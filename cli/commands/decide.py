import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

from ..options import given, json_option, open_store, sheet_option, signed, store_options
from ..output import destination, print_json
from ..progress import printable

if TYPE_CHECKING:
    from ...cypher.store import Store


@click.group("decide")
@store_options
def command() -> None:
    """Record, list and withdraw cataloguers' decisions, which outrank the machine."""


def _ruling(ruling: Literal["same", "different"], summary: str) -> Callable[..., None]:
    @command.command(ruling, help=summary)
    @click.argument("left", metavar="A")
    @click.argument("right", metavar="B")
    @signed
    def rule(left: str, right: str, who: str | None, why: str) -> None:
        from ...cypher.store import current_user
        from ...linker.decisions import decide, describe

        store = open_store()
        decision = decide(store, ruling, left, right, who=who or current_user(), why=why)
        click.echo(printable(f"Recorded decision {describe(decision)}."))
        _apply(store)

    return rule


_ruling("same", "Two records, written SOURCE:ID, are one person.")
_ruling("different", "Two records, written SOURCE:ID, are different persons. Their clusters stay apart.")


@command.command("withdraw")
@click.argument("number", type=int)
@signed
def withdraw_command(number: int, who: str | None, why: str) -> None:
    """Leave a decision's records to the machine again."""
    from ...cypher.store import current_user
    from ...linker.decisions import withdraw

    store = open_store()
    withdraw(store, number, who=who or current_user(), why=why)
    click.echo(f"Withdrew decision {number}.")
    _apply(store)


@command.command("list")
@click.option("--all", "everything", is_flag=True, help="Superseded and withdrawn decisions too.")
@json_option
@store_options
def list_command(everything: bool, as_json: bool) -> None:
    """List the decisions in force."""
    from msgspec.structs import asdict

    from ...linker.decisions import all_decisions, in_force
    from ...ontology.tables import write_table

    journal = all_decisions(open_store())
    standing = set(in_force(journal))
    rows = [asdict(each) | {"in_force": each in standing} for each in journal if everything or each in standing]
    if as_json:
        print_json(rows)
        return
    columns = ("number", "left", "right", "ruling", "time", "who", "why", "in_force", "detached")
    with destination(None) as file:
        write_table(file, columns, ([row[name] for name in columns] for row in rows))


@command.command("import")
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@sheet_option
@signed
def import_command(file: Path, sheet: str | None, who: str | None, why: str) -> None:
    """Record the mappings of an SSSOM table as decisions.

    --who and --why stand in where a row has no author or comment.
    """
    from ...cypher.store import current_user
    from ...linker.sssom import COLUMNS, import_decisions
    from ...loader.formats.tables import read_table
    from ...ontology.errors import OnomastError
    from ...ontology.settings import decode_text

    if str(file) == "-":
        # The header and the rows are read apart.
        file = Path(click.get_current_context().with_resource(tempfile.TemporaryDirectory())) / "standard input"
        file.write_bytes(sys.stdin.buffer.read())
    store = open_store()
    rows = list(read_table(file, COLUMNS[:3], sheet=sheet))
    result = import_decisions(store, decode_text(file.read_bytes()), rows, who=who or current_user(), why=why)
    for line, reason in result.refused:
        click.echo(printable(f"{file}, line {line}: {reason}"), err=True)
    click.echo(
        f"{result.recorded:,} decisions recorded, {result.known:,} known already, {len(result.refused):,} refused."
    )
    _apply(store)
    if result.refused:
        raise OnomastError(f"{file}: {len(result.refused):,} rows were refused. Mend them, and import the file again.")


def _apply(store: "Store") -> None:
    """A decision is safe in the journal by now, so a busy writer is no failure, and is waited for only on request."""
    from ...cypher.workers import available_cores
    from ...linker.linking import apply_decisions
    from ...ontology.errors import StoreBusyError

    try:
        if apply_decisions(store, workers=available_cores(), wait=int(given("wait") or 0)):
            return
        cause = "Records have been loaded but not linked"
    except StoreBusyError:
        cause = "Another writer holds the store"
    click.echo(f"{cause}; the decision takes effect with the next run of `link`.", err=True)
