from pathlib import Path

import click

from ..options import output_option, store_options, workers_option
from ..publishing import base_url_option, export


@click.command("redirects")
@output_option
@base_url_option
@workers_option
@store_options
def command(output: Path | None, base_url: str, workers: int) -> None:
    """Each merged id with its survivor, as in VIAF's persist-rdf.xml."""
    from ...publish.dumps.kinds import REDIRECTS

    export(output, base_url, workers, lambda _store, _graph, _uris: REDIRECTS)
