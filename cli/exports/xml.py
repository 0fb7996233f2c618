from pathlib import Path

import click

from ..options import output_option, store_options, workers_option
from ..publishing import base_url_option, export


@click.command("xml")
@output_option
@base_url_option
@workers_option
@store_options
def command(output: Path | None, base_url: str, workers: int) -> None:
    """A cluster's id and XML on each line, as in VIAF's clusters.xml."""
    from ...publish.dumps.kinds import CLUSTERS

    export(output, base_url, workers, lambda _store, _graph, _uris: CLUSTERS)
