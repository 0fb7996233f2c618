"""The results on title records in words."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from ..cypher.graph import Graph
    from ..linker.titles.steps import TitlesReport
    from ..linker.titles.summary import Count


def run_summary(report: "TitlesReport") -> str:
    if not report.judged and not report.changed:
        return f"{report.source}: no name in its title records needed judging."
    head = f"{report.source}: judged {report.judged:,} names; {report.changed:,} results are new, changed or withdrawn."
    return "\n".join((head, *count_lines(report.results)))


def count_lines(counts: Iterable["Count"]) -> list[str]:
    return [
        f"{count.names:>10,}  {count.status}{' as probable' if count.probable else ''}"
        + (f": {count.method}" if count.method else "")
        for count in counts
    ]


def warn_if_titles_behind(graph: "Graph") -> None:
    from ..linker.titles.steps import is_behind

    if is_behind(graph):
        click.echo("The store has changed since the last run of `onomast titles link`. Run it again.", err=True)
