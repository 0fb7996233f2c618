from pathlib import Path

import click

from ..options import json_option, open_store, scheduler_option, store_options, workers_option
from ..output import print_json
from ..progress import Progress
from ..reports import link_summary


@click.command("link")
@click.option("--accept-probable", is_flag=True, help="Let the likeliest probable links join clusters too.")
@click.option("--profile", type=click.Choice(["default", "2006"]), default="default", help="The rules to link by.")
@click.option("--ignore-identifiers", is_flag=True, help="Hide the ISNIs and other numbers that records assert.")
@click.option("--weights", type=click.Path(dir_okay=False, path_type=Path), help="Weights that `onomast fit` wrote.")
@click.option("--full", is_flag=True, help="Look at every record again. Ids stay.")
@workers_option
@scheduler_option
@json_option
@store_options
def command(
    accept_probable: bool,
    profile: str,
    ignore_identifiers: bool,
    weights: Path | None,
    full: bool,
    workers: int,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Bring the clusters up to date."""
    from ...cypher.settings import decode_text
    from ...linker.core.profile import LinkOptions
    from ...linker.pipeline.steps import link_as_writer
    from ...loader.ingest.stored_records import reread
    from ...workers.pool import Workers

    if weights and profile == "2006":
        raise click.UsageError("--weights is for the default profile; the 2006 rules have their own.")
    text = decode_text(weights.read_bytes()) if weights else ""
    options = LinkOptions(profile, accept_probable, ignore_identifiers, text)
    store = open_store()
    with Progress("Linking") as progress, store.writing("link") as writer, Workers(workers, scheduler) as pool:
        reread(store, writer, pool, progress.warn)
        report = link_as_writer(store, writer, pool, options, full=full, progress=progress.show)
    if as_json:
        print_json(report)
    else:
        click.echo(link_summary(report))
