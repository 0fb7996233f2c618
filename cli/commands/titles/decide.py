from typing import TYPE_CHECKING, Literal

import click

from ...options import json_option, open_store, signed, store_options
from ...output import destination, print_json
from ...progress import printable

if TYPE_CHECKING:
    from ....ontology.title_links import TitleDecision


@click.group("decide")
@store_options
def command() -> None:
    """Record, list and withdraw decisions on names in title records. They hold at once."""


def _ruling(ruling: Literal["same", "different"], summary: str) -> None:
    @command.command(ruling, help=summary)
    @click.argument("title")
    @click.argument("name")
    @click.argument("authority", default="", metavar="[AUTHORITY]")
    @click.option("--position", type=click.IntRange(0), metavar="N", help="Which of two fields with this name.")
    @signed
    def rule(title: str, name: str, authority: str, position: int | None, who: str | None, why: str) -> None:  # pyright: ignore[reportUnusedFunction]
        from ....cypher.store import current_user
        from ....linker.titles.decisions import decide_title

        who = who or current_user()
        _report(decide_title(open_store(), ruling, title, name, authority, position=position, who=who, why=why))


_ruling(
    "same", "NAME in the record TITLE is AUTHORITY. Both are written SOURCE:ID; a proposed name needs no AUTHORITY."
)
_ruling("different", "NAME in the record TITLE is not AUTHORITY. Without one, the field stays as the library has it.")


@command.command("dismiss")
@click.argument("orcid")
@signed
def dismiss_command(orcid: str, who: str | None, why: str) -> None:
    """No authority is to be made from the draft for this ORCID."""
    from ....cypher.store import current_user
    from ....linker.titles.decisions import dismiss_draft

    _report(dismiss_draft(open_store(), orcid, who=who or current_user(), why=why))


@command.command("withdraw")
@click.argument("number", type=int)
@signed
def withdraw_command(number: int, who: str | None, why: str) -> None:
    """Undo a decision."""
    from ....cypher.store import current_user
    from ....linker.titles.decisions import undo_title_decision

    undo_title_decision(open_store(), number, who=who or current_user(), why=why)
    click.echo(f"Withdrew decision {number}.")


@command.command("list")
@click.option("--all", "everything", is_flag=True, help="Withdrawn decisions too.")
@json_option
@store_options
def list_command(everything: bool, as_json: bool) -> None:
    """List the decisions in force."""
    from ....linker.titles.decisions import all_title_decisions, in_force
    from ....ontology.tables import write_table

    journal = all_title_decisions(open_store())
    standing = {each.number for decisions in in_force(journal).values() for each in decisions}
    header = ("number", "title", "name", "ruling", "authority", "time", "who", "why", "in_force")
    rows = [
        (e.number, e.title, e.name.plain, e.ruling, e.authority, e.time, e.who, e.why, e.number in standing)
        for e in journal
        if everything or e.number in standing
    ]
    if as_json:
        print_json([dict(zip(header, row, strict=True)) for row in rows])
        return
    with destination(None) as file:
        write_table(file, header, rows)


def _report(decision: "TitleDecision") -> None:
    subject = " ".join(filter(None, (decision.title, decision.name.plain)))
    click.echo(printable(f"Recorded decision {decision.number} on {subject}."))
