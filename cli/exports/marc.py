from pathlib import Path

import click

from ..options import output_option, store_options, workers_option
from ..publishing import base_url_option, export


@click.command("marc")
@click.option(
    "--format",
    "form",
    type=click.Choice(["marcxml", "iso2709"]),
    help="By default ISO 2709 for a FILE that ends in .mrc, .marc or .iso, and otherwise MARCXML.",
)
@output_option
@base_url_option
@workers_option
@store_options
def command(form: str | None, output: Path | None, base_url: str, workers: int) -> None:
    """A MARC 21 authority record for each cluster, with a 700 for each library's heading."""
    from ...publish.dumps.kinds import ISO_2709, MARCXML

    named = bool(output and output.name.lower().removesuffix(".gz").endswith((".mrc", ".marc", ".iso")))
    binary = form == "iso2709" if form else named
    export(output, base_url, workers, lambda _store, _graph, _uris: ISO_2709 if binary else MARCXML)
