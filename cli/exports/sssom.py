from pathlib import Path

import click

from ..options import output_option, store_options, workers_option
from ..publishing import base_url_option, export


@click.command("sssom")
@output_option
@base_url_option
@workers_option
@store_options
def command(output: Path | None, base_url: str, workers: int) -> None:
    """The machine's confirmed and probable links, as SSSOM."""
    from ...publish.dumps.concordances import sssom

    export(output, base_url, workers, lambda store, graph, uris: sssom(graph, store.settings, uris))
