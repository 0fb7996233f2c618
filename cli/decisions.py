"""What the commands that record decisions share: saying what a decision will do, asking, and listing."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, TypedDict

import click

from .options import Command, given, json_option, signed
from .output import destination, print_json
from .progress import printable

if TYPE_CHECKING:
    from ..cypher.store import Store
    from ..linker.core.proposals import AnyDecision, Entry, Preview, Proposal


class Signature(TypedDict):
    who: str
    why: str


class Checks(TypedDict):
    dry_run: bool
    state: str
    yes: bool
    as_json: bool


def checked(function: Command) -> Command:
    """The options of a command that can replace a decision: those of `signed` and of `Checks`."""
    dry_run = click.option("--dry-run", is_flag=True, help="Only say what it would do, and on what state.")
    state = click.option("--state", default="", metavar="STATE", help="Refuse if this state no longer holds.")
    yes = click.option("--yes", is_flag=True, help="Do not ask at a terminal.")
    return dry_run(state(yes(json_option(signed(function)))))


def signature(who: str | None, why: str) -> Signature:
    from ..cypher.store import current_user

    return Signature(who=who or current_user(), why=why)


def record(proposal: "Proposal[Entry]", checks: Checks) -> "list[Entry] | None":
    """Say what the decision will do, and record it. None after --dry-run.

    At a terminal it asks first, if the decision would replace a colleague's or take a further record out of a cluster.
    """
    from ..linker.core.proposals import StaleStateError

    preview = proposal.preview()
    if checks["dry_run"]:
        if checks["as_json"]:
            _print_preview(preview, preview.entries)
        else:
            planned = (f"Would record decision {each.describe()}." for each in preview.entries)
            click.echo("\n".join(map(printable, (*planned, *_consequences(preview), f"State: {preview.state}"))))
        return None
    state = checks["state"]
    while True:
        if not state or state == preview.state:
            for line in _consequences(preview):
                click.echo(printable(line), err=True)
        overrules = any(each.who != proposal.who for each in preview.replaced)
        if (overrules or preview.effect.parted) and sys.stdin.isatty() and not (checks["yes"] or checks["state"]):
            click.confirm("Record it?", abort=True, err=True)
        try:
            entries = proposal.record(state or preview.state)
            break
        except StaleStateError:
            if state:
                raise
            # A colleague has decided since the preview, so what was said no longer holds.
            preview = proposal.preview()
    if checks["as_json"]:
        _print_preview(preview, entries)
    return entries


def report(entries: "list[Entry] | None", checks: Checks, describe: "Callable[[Entry], str]") -> None:
    if entries is not None and not checks["as_json"]:
        lines = [f"Recorded decision {describe(each)}." for each in entries] or ["That is recorded already."]
        click.echo("\n".join(map(printable, lines)))


def apply(store: "Store", late: str = "the decision takes effect") -> None:
    """A decision is safe in the journal by now, so a busy writer is no failure, and is waited for only on request."""
    from ..linker.pipeline.steps import apply_decisions
    from ..ontology.errors import StoreBusyError
    from ..workers.pool import available_cores

    try:
        if apply_decisions(store, workers=available_cores(), wait=int(given("wait") or 0)):
            return
        cause = "Records have been loaded but not linked"
    except StoreBusyError:
        cause = "Another writer holds the store"
    click.echo(f"{cause}; {late} with the next run of `link`.", err=True)


def _print_preview(preview: "Preview", entries: "Sequence[AnyDecision]") -> None:
    print_json({"entries": entries, "replaced": preview.replaced, "effect": preview.effect, "state": preview.state})


def _consequences(preview: "Preview") -> Iterator[str]:
    effect = preview.effect
    for each in preview.replaced:
        yield f"This replaces decision {each.describe()}{f': {each.why}' if each.why else '.'}"
    if effect.parted:
        yield f"This also takes {', '.join(effect.parted)} out of a cluster."
    for one, other in effect.duplicates:
        yield f"This also joins {one} and {other}, two records of one file."
    if effect.parted or effect.duplicates or sum(map(len, effect.before)) > 2:
        for label, groups in ("Clusters before:", effect.before), ("Clusters after: ", effect.after):
            yield f"{label} {' '.join('[' + ' '.join(group) + ']' for group in groups)}"
    if not effect.known:
        yield "What this does to the clusters is not known until the next run of `link` has ended."


def print_decisions(columns: Sequence[str], rows: Sequence[Mapping[str, object]], as_json: bool) -> None:
    from ..writers.tables import write_table

    if as_json:
        print_json([{name: row[name] for name in columns} for row in rows])
        return
    with destination(None) as file:
        write_table(file, columns, ([row[name] for name in columns] for row in rows))
