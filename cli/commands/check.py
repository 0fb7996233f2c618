import sys
from contextlib import nullcontext
from typing import TYPE_CHECKING

import click

from ..options import json_option, neo4j_uri, store_folder, store_options
from ..output import print_json

if TYPE_CHECKING:
    from ...cypher.checks.problems import Findings, Problem


@click.command("check")
@click.option("--repair", is_flag=True, help="Take the way back, where that needs no backup.")
@click.option("--yes", is_flag=True, help="Do not ask before a repair that loses something.")
@json_option
@store_options
def command(repair: bool, yes: bool, as_json: bool) -> None:
    """Verify the whole store, and name the way back from any damage.

    It reads every file and row, and exits with 1 if it finds damage. It may run beside a server or a writer.
    """
    from ...cypher.checks.store_check import repairing

    if yes and not repair:
        raise click.UsageError("--yes goes with --repair.")
    repaired: list[Problem] = []
    with repairing(store_folder()) if repair else nullcontext():
        findings = _check()
        for problem, mend in findings.repairs.items() if repair else ():
            if not problem.loss or yes or _agreed(problem):
                mend()
                repaired.append(problem)
        if repaired:
            findings = _check()
    if as_json:
        report = {"store": str(store_folder().absolute()), "ok": not findings.problems, "problems": findings.problems}
        print_json(report | {"repaired": repaired, "notes": findings.notes, "rows": findings.rows})
    else:
        _show(findings, repaired)
    if findings.problems:
        sys.exit(1)


def _check() -> "Findings":
    from ...publish.check import check
    from ..progress import Progress

    with Progress("Checking") as bar:
        return check(store_folder(), neo4j_uri(), lambda part: bar.show(f"Checking {part}", 0, 0))


def _agreed(problem: "Problem") -> bool:
    click.echo(_described(problem), err=True)
    try:
        return click.confirm("Take this way back?", err=True)
    except click.Abort:
        click.echo("\nNot taken. Without a terminal, give --yes.", err=True)
        return False


def _described(problem: "Problem") -> str:
    from ..progress import printable

    lines = [f"{problem.place}: {problem.cause}.", f"  Way back: {problem.remedy}"]
    return "\n".join(map(printable, [*lines, f"  Lost by it: {problem.loss}"] if problem.loss else lines))


def _show(findings: "Findings", repaired: "list[Problem]") -> None:
    for problem in repaired:
        click.echo(f"Repaired {problem.place}." + (f" Lost by it: {problem.loss}" if problem.loss else ""))
    for problem in findings.problems:
        click.echo(_described(problem))
    for note in findings.notes:
        click.echo(f"Note: {note}")
    if count := len(findings.problems):
        click.echo(f"The store is damaged: {count} problem{'s' if count > 1 else ''}.")
    else:
        rows = sum(findings.rows.values())
        click.echo(f"No damage was found{f' in {rows:,} rows' if rows else ''}.")
