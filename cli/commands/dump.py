from pathlib import Path

import click

from ..options import json_option, open_store, store_options, workers_option
from ..output import print_json, warn_if_behind
from ..publishing import base_url_option, public_uris


@click.command("dump")
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Write the files here, and not into the store.",
)
@base_url_option
@workers_option
@json_option
@store_options
def command(output: Path | None, base_url: str, workers: int, as_json: bool) -> None:
    """Write all dumps from one state, with checksums.

    A server with the same base URL offers them at /viaf/data/ at once. By itself it makes at most one a day.
    """
    from ...publish.dumps.writer import save_dump, write_dump
    from ..progress import Progress

    store = open_store()
    uris = public_uris(store, base_url)
    with store.reading() as graph:
        warn_if_behind(graph)
    with Progress("Dumping") as bar:

        def show(done: int, total: int) -> None:
            bar.show("Dumping", done, total)

        if output:
            folder, manifest = output, write_dump(store, uris, output, bar.warn, show, workers)
        else:
            folder, manifest = save_dump(store, uris, bar.warn, show, workers)
    if as_json:
        print_json({"folder": str(folder), "manifest": manifest})
    else:
        click.echo(f"{manifest.clusters:,} clusters, in {len(manifest.files)} files with checksums, are in {folder}.")
