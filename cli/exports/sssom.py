from pathlib import Path

import click

from ..options import output_option, store_options
from ..publishing import base_url_option, export


@click.command("sssom")
@output_option
@base_url_option
@store_options
def command(output: Path | None, base_url: str) -> None:
    """The machine's confirmed and probable links, as SSSOM."""
    from ...publish.dumps.concordances import sssom

    export(output, base_url, lambda store, graph, uris: sssom(graph, store.settings, uris))
