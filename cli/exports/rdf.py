from pathlib import Path

import click

from ..options import output_option, store_options, workers_option
from ..publishing import base_url_option, export


@click.command("rdf")
@output_option
@base_url_option
@workers_option
@store_options
def command(output: Path | None, base_url: str, workers: int) -> None:
    """All linked data, as N-Triples."""
    from ...publish.dumps.kinds import N_TRIPLES

    export(output, base_url, workers, lambda _store, _graph, _uris: N_TRIPLES)
