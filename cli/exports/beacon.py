from pathlib import Path

import click

from ..options import output_option, store_options, workers_option
from ..publishing import base_url_option, export


@click.command("beacon")
@click.option("--source", default="", metavar="CODE", help="Only this library's records, by their numbers.")
@output_option
@base_url_option
@workers_option
@store_options
def command(source: str, output: Path | None, base_url: str, workers: int) -> None:
    """From libraries' records to their clusters, as BEACON."""
    from ...publish.dumps.concordances import beacon

    export(output, base_url, workers, lambda store, graph, uris: beacon(graph, store.settings, uris, source))
