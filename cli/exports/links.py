from pathlib import Path

import click

from ..options import output_option, store_options, workers_option
from ..publishing import base_url_option, export


@click.command("links")
@output_option
@base_url_option
@workers_option
@store_options
def command(output: Path | None, base_url: str, workers: int) -> None:
    """Each cluster's URI with each of its records, as in VIAF's links.txt."""
    from ...publish.dumps.kinds import LINKS

    export(output, base_url, workers, lambda _store, _graph, _uris: LINKS)
