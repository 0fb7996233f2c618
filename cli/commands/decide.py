import sys
import tempfile
from pathlib import Path
from typing import Literal, Unpack

import click

from ..decisions import Checks, apply, checked, print_decisions, record, report, signature
from ..options import json_option, open_store, sheet_option, signed, store_options
from ..progress import printable


@click.group("decide")
@store_options
def command() -> None:
    """Record, list and withdraw cataloguers' decisions, which outrank the machine."""


def _ruling(ruling: Literal["same", "different"], summary: str) -> None:
    @command.command(ruling, help=summary)
    @click.argument("left", metavar="A")
    @click.argument("right", metavar="B")
    @checked
    def rule(left: str, right: str, who: str | None, why: str, **checks: Unpack[Checks]) -> None:  # pyright: ignore[reportUnusedFunction]
        from ...linker.core.decisions import PairRuling

        store = open_store()
        with store.reading() as graph:
            entries = record(PairRuling(store, graph, ruling, left, right, **signature(who, why)), checks)
        report(entries, checks, lambda made: made.describe())
        if entries is not None:
            apply(store)


_ruling("same", "Two records, written SOURCE:ID, are one person.")
_ruling("different", "Two records, written SOURCE:ID, are different persons. Their clusters stay apart.")


@command.command("detach")
@click.argument("key", metavar="RECORD")
@checked
def detach_command(key: str, who: str | None, why: str, **checks: Unpack[Checks]) -> None:
    """A record is another person than all the others of its cluster, which keep the id."""
    from ...linker.core.decisions import Detachment

    store = open_store()
    with store.reading() as graph:
        entries = record(Detachment(store, graph, key, **signature(who, why)), checks)
    report(entries, checks, lambda made: made.describe())
    if entries is not None:
        apply(store)


@command.command("withdraw")
@click.argument("number", type=int)
@signed
def withdraw_command(number: int, who: str | None, why: str) -> None:
    """Leave a decision's records to the machine again."""
    from ...linker.core.decisions import withdraw

    store = open_store()
    withdraw(store, number, **signature(who, why))
    click.echo(f"Withdrew decision {number}.")
    apply(store)


@command.command("list")
@click.option("--all", "everything", is_flag=True, help="Superseded and withdrawn decisions too.")
@json_option
@store_options
def list_command(everything: bool, as_json: bool) -> None:
    """List the decisions in force."""
    from msgspec.structs import asdict

    from ...linker.core.decisions import DECISIONS, all_decisions, in_force

    journal = all_decisions(open_store())
    standing, ended = set(in_force(journal)), DECISIONS.endings(journal)
    rows = [
        asdict(each)
        | {"in_force": each in standing, "ended_by": ended[each.number].number if each.number in ended else 0}
        for each in journal
        if everything or each in standing
    ]
    columns = (
        "number",
        "left",
        "right",
        "ruling",
        "time",
        "who",
        "why",
        "in_force",
        "detached",
        "restores",
        "ended_by",
    )
    print_decisions(columns, rows, as_json)


@command.command("import")
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@sheet_option
@checked
def import_command(file: Path, sheet: str | None, who: str | None, why: str, **checks: Unpack[Checks]) -> None:
    """Record the mappings of an SSSOM table as decisions.

    --who and --why stand in where a row has no author or comment.
    """
    from ...cypher.settings import decode_text
    from ...linker.core.sssom import COLUMNS, Import
    from ...loader.formats.tabular.tables import read_table
    from ...ontology.errors import OnomastError

    if str(file) == "-":
        # The header and the rows are read apart.
        file = Path(click.get_current_context().with_resource(tempfile.TemporaryDirectory())) / "standard input"
        file.write_bytes(sys.stdin.buffer.read())
    store = open_store()
    rows = list(read_table(file, COLUMNS[:3], sheet=sheet))
    with store.reading() as graph:
        result = Import(store, graph, decode_text(file.read_bytes()), rows, **signature(who, why))
        entries = record(result, checks)
    for line, reason in result.refused:
        click.echo(printable(f"{file}, line {line}: {reason}"), err=True)
    if entries is not None:
        counts = (
            f"{len(entries):,} decisions recorded, {result.known:,} known already, {len(result.refused):,} refused."
        )
        click.echo(counts, err=checks["as_json"])
        apply(store)
    if result.refused:
        raise OnomastError(f"{file}: {len(result.refused):,} rows were refused. Mend them, and import the file again.")
