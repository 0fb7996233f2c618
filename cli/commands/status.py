import click

from ..options import json_option, open_store, store_options
from ..output import print_json


@click.command("status")
@json_option
@store_options
def command(as_json: bool) -> None:
    """Count what the store holds, and say whether it is up to date."""
    from ...linker.status import status

    found = status(open_store())
    if as_json:
        print_json(found)
        return

    def listed(counts: dict[str, int]) -> str:
        return ", ".join(f"{count:,} {kind}" for kind, count in counts.items()) or "none"

    click.echo(f"Store      {found.store} (format {found.format}, graph: {found.engine})\n")
    click.echo(f"{'Source':<12}{'Persons':>12}{'Titles':>12}{'Name-titles':>13}{'Deleted':>10}")
    for code, own in found.sources.items():
        click.echo(f"{code:<12}{own.persons:>12,}{own.titles:>12,}{own.name_titles:>13,}{own.deleted:>10,}")
    click.echo(f"\nClusters   {found.clusters:,} live, {found.retired_ids:,} merged or withdrawn")
    click.echo(f"Links      {listed(found.links)}")
    click.echo(f"Findings   {listed(found.findings)}")
    click.echo(f"Decisions  {found.decisions:,} in force, {found.waiting_decisions:,} waiting")
    click.echo(f"Loaded     {found.loaded or 'never'}")
    click.echo(f"Linked     {found.linked or 'never'}")
    click.echo("The clusters are up to date." if found.up_to_date else "The clusters are behind: run `onomast link`.")
    if found.stray_ids:
        click.echo(
            f"Ids that have gone astray, and no longer name the person they were made for: {found.stray_ids:,}. "
            "`onomast ids` lists them, and `onomast ids --repair` puts them back."
        )
