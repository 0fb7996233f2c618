from pathlib import Path

import click

from ...options import json_option, store_options
from ...outside_files import read_outside


@click.command("orcid")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@json_option
@store_options
def command(paths: tuple[Path, ...], as_json: bool) -> None:
    """Read ORCID's public records (XML or JSON; files, folders or archives)."""
    read_outside("ORCID", paths, as_json)
