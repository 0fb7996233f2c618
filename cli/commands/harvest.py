import click

from ..options import json_option, open_store, source_option, store_options, undelete_option, workers_option
from ..output import print_json
from ..progress import Progress
from ..reports import load_summary


@click.command("harvest")
@source_option
@click.argument("url")
@click.option("--prefix", default="", help="The metadata prefix [default: the feed's MARC or PICA format].")
@click.option("--set", "set_", default="", metavar="SET", help="Only this set.")
@click.option("--full", is_flag=True, help="Ask for every record, not only for what changed since the last harvest.")
@click.option(
    "--from", "since", default="", metavar="DATE", help="Begin at this day or UTC time, such as that of a loaded dump."
)
@click.option("--until", default="", metavar="DATE", help="End with this day or UTC time [default: now].")
@undelete_option
@click.option("--timeout", type=click.FloatRange(0.1, 3600), default=60, metavar="SECONDS", help="[default: 60]")
@workers_option
@json_option
@store_options
def command(
    source: str,
    url: str,
    prefix: str,
    set_: str,
    full: bool,
    since: str,
    until: str,
    undelete: bool,
    timeout: float,
    workers: int,
    as_json: bool,
) -> None:
    """Add, update and delete records from an OAI-PMH feed.

    It goes on from where the last harvest of this feed ended, or was interrupted.
    """
    from ...cypher.settings import Feed, check_period
    from ...loader.harvest.harvester import harvest
    from ...loader.ingest.steps import Listener
    from ...ontology.errors import OnomastError

    try:
        check_period(since, until)
    except OnomastError as error:
        raise click.UsageError(str(error)) from error
    store = open_store(create=True)
    with Progress(f"Harvesting {source}") as progress:
        feed, listener = Feed(source, url, prefix, set_, until=until), Listener(warned=progress.warn)
        report = harvest(
            store, feed, full=full, since=since, undelete=undelete, timeout=timeout, workers=workers, listener=listener
        )
    if as_json:
        print_json(report)
    else:
        click.echo(load_summary(report))
