"""What `titles orcid` and `titles crossref` have in common."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import click

from .options import open_store
from .output import print_json
from .progress import Progress


def read_outside(service: Literal["ORCID", "Crossref"], paths: Sequence[Path], as_json: bool) -> None:
    from ..loader.outside import load_outside

    store = open_store(create=True)
    with Progress(f"Reading {service}") as progress:
        report = load_outside(store, service, paths, progress.warn)
    if as_json:
        print_json(report)
        return
    click.echo(
        f"{service}: {report.read:,} records read: {report.stored:,} stored, {report.unchanged:,} unchanged; "
        f"{report.skipped:,} skipped." + (" The next `onomast titles link` uses them." if report.stored else "")
    )
