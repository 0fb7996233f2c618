from pathlib import Path

import click

from ..options import open_store, store_options


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@store_options
def command(file: Path) -> None:
    """Write the whole store to one file that either engine can restore.

    It holds the records, ids, history, decisions, accounts and settings.
    """
    from ...cypher.backup import backup

    rows = backup(open_store(), file).rows
    click.echo(f"{file}: {rows['Authority']:,} authorities, {rows['Title']:,} titles and {rows['Cluster']:,} ids.")
