import click

from ...options import json_option, open_store, source_option, store_options, workers_option
from ...output import print_json
from ...progress import Progress


@click.command("link")
@source_option
@click.option("--accept-probable", is_flag=True, help="Make the likeliest probable links too, marked as such.")
@click.option("--full", is_flag=True, help="Look at every name again.")
@workers_option
@json_option
@store_options
def command(source: str, accept_probable: bool, full: bool, workers: int, as_json: bool) -> None:
    """Link the bare names in a source's title records to authorities."""
    from ....linker.titles.run import TitleOptions
    from ....linker.titles.steps import link_titles
    from ...title_reports import run_summary

    store = open_store()
    with Progress("Linking titles") as progress:
        options = TitleOptions(accept_probable)
        report = link_titles(store, source, options, full=full, workers=workers, progress=progress.show)
    if as_json:
        print_json(report)
    else:
        click.echo(run_summary(report))
