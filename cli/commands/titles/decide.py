from typing import TYPE_CHECKING, Literal, Unpack

import click

from ...decisions import Checks, apply, checked, print_decisions, record, report, signature
from ...options import json_option, open_store, signed, store_options

if TYPE_CHECKING:
    from ....linker.core.proposals import Proposal
    from ....ontology.title_links import TitleDecision


# The exports of title links show a decision at once.
_LATE = "the decision reaches the clusters"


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
    @checked
    def rule(  # pyright: ignore[reportUnusedFunction]
        title: str, name: str, authority: str, position: int | None, who: str | None, why: str, **checks: Unpack[Checks]
    ) -> None:
        from ....linker.titles.decisions import TitleRuling

        store = open_store()
        with store.reading() as graph:
            ruled = TitleRuling(store, graph, ruling, title, name, authority, position=position, **signature(who, why))
        _record(ruled, checks)


_ruling(
    "same", "NAME in the record TITLE is AUTHORITY. Both are written SOURCE:ID; a proposed name needs no AUTHORITY."
)
_ruling("different", "NAME in the record TITLE is not AUTHORITY. Without one, the field stays as the library has it.")


@command.command("dismiss")
@click.argument("orcid")
@checked
def dismiss_command(orcid: str, who: str | None, why: str, **checks: Unpack[Checks]) -> None:
    """No authority is to be made from the draft for this ORCID."""
    from ....linker.titles.decisions import DraftDismissal

    store = open_store()
    with store.reading() as graph:
        dismissal = DraftDismissal(store, graph, orcid, **signature(who, why))
    _record(dismissal, checks)


@command.command("withdraw")
@click.argument("number", type=int)
@signed
def withdraw_command(number: int, who: str | None, why: str) -> None:
    """Undo a decision."""
    from ....linker.titles.decisions import undo_title_decision

    store = open_store()
    undo_title_decision(store, number, **signature(who, why))
    click.echo(f"Withdrew decision {number}.")
    apply(store, _LATE)


@command.command("list")
@click.option("--all", "everything", is_flag=True, help="Withdrawn decisions too.")
@json_option
@store_options
def list_command(everything: bool, as_json: bool) -> None:
    """List the decisions in force."""
    from msgspec.structs import asdict

    from ....linker.titles.decisions import TITLE_DECISIONS, all_title_decisions, in_force

    journal = all_title_decisions(open_store())
    standing = {each.number for decisions in in_force(journal).values() for each in decisions}
    ended = {number: later.number for number, later in TITLE_DECISIONS.endings(journal).items()}
    rows = [
        asdict(each)
        | {"name": each.name.plain, "in_force": each.number in standing, "ended_by": ended.get(each.number, 0)}
        for each in journal
        if everything or each.number in standing
    ]
    columns = ("number", "title", "name", "ruling", "authority", "time", "who", "why", "in_force", "ended_by")
    print_decisions(columns, rows, as_json)


def _record(proposal: "Proposal[TitleDecision]", checks: Checks) -> None:
    entries = record(proposal, checks)
    report(entries, checks, lambda made: f"{made.number} on {made.title} {made.name.plain}".strip())
    if entries is not None:
        apply(proposal.store, _LATE)
