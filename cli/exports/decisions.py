from pathlib import Path

import click

from ..options import open_store, output_option, store_options
from ..output import destination


@click.command("decisions")
@output_option
@store_options
def command(output: Path | None) -> None:
    """The decisions in force, as SSSOM for `decide import`."""
    from ...linker.core.sssom import write_decisions

    store = open_store()
    with destination(output) as file:
        write_decisions(store, file)
