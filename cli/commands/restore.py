from pathlib import Path

import click

from ..options import open_store, store_options


@click.command("restore")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@store_options
def command(file: Path) -> None:
    """Read a backup into an empty store."""
    from ...cypher.backup import read_manifest, restore

    read_manifest(file)  # a file that will not do leaves no store behind
    store = open_store(create=True, restoring=True)
    manifest = restore(store, file)
    click.echo(f"Restored the state of {manifest.made} into {store.neo4j or store.folder}.")
    if (old := store.folder / "onomast.restored.toml").exists():
        click.echo(f"{store.settings_path} stays as you wrote it. The backup's settings are in {old}.", err=True)
