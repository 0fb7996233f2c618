from pathlib import Path

import click

from ..options import output_option, store_options, workers_option
from ..publishing import base_url_option, export, export_titles


@click.command("rdf")
@click.option("--titles", is_flag=True, help="Write the title records, and not the clusters.")
@output_option
@base_url_option
@workers_option
@store_options
def command(titles: bool, output: Path | None, base_url: str, workers: int) -> None:
    """The linked data, as N-Triples."""
    from ...publish.dumps.kinds import N_TRIPLES

    if titles:
        export_titles(output, base_url, workers)
    else:
        export(output, base_url, workers, lambda _store, _graph, _uris: N_TRIPLES)
