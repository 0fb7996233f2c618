from pathlib import Path

import click

from ..options import output_option, store_options, workers_option
from ..publishing import base_url_option, export


@click.command("jsonl")
@output_option
@base_url_option
@workers_option
@store_options
def command(output: Path | None, base_url: str, workers: int) -> None:
    """A cluster on each line, with its records and links, as JSON."""
    from ...publish.dumps.kinds import JSON_LINES

    export(output, base_url, workers, lambda _store, _graph, _uris: JSON_LINES)
