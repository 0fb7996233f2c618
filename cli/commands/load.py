from pathlib import Path

import click

from ..options import (
    column_option,
    json_option,
    open_store,
    scheduler_option,
    sheet_option,
    source_option,
    store_options,
    undelete_option,
    workers_option,
)
from ..output import print_json
from ..progress import Progress
from ..reports import load_summary


@click.command("load")
@source_option
@click.argument("files", nargs=-1, required=True, metavar="FILE...", type=click.Path(path_type=Path, readable=False))
@click.option("--replace", is_flag=True, help="The files are complete: delete the source's records that they lack.")
@click.option("--force", is_flag=True, help="Let --replace delete a large part of the source.")
@undelete_option
@click.option(
    "--only-linked", is_flag=True, help="Keep only records that cite a number of another source in the store."
)
@click.option("--encoding", metavar="NAME", help="Read the text in this encoding instead of detecting it.")
@sheet_option
@column_option
@workers_option
@scheduler_option
@json_option
@store_options
def command(
    source: str,
    files: tuple[Path, ...],
    replace: bool,
    force: bool,
    undelete: bool,
    only_linked: bool,
    encoding: str | None,
    sheet: str | None,
    columns: dict[str, list[str]],
    workers: int,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Add or update authority and title records.

    FILE is a file, a folder, or - for standard input. Files may come in any order and any mix.
    """
    from ...loader.ingest.steps import Listener, load
    from ...ontology.errors import UnreadableInputError

    if force and not replace:
        raise click.UsageError("--force goes with --replace.")
    for path in files:
        if str(path) != "-" and not path.exists():
            raise UnreadableInputError(f"{path}: no such file or folder. Check the name.")
    size = sum(part.stat().st_size for path in files for part in (path, *path.glob("**/*")) if part.is_file())
    store = open_store(create=True)
    with Progress(f"Loading {source}", size or None) as progress:
        listener = Listener(progress.advance, progress.warn)
        report = load(
            store,
            source,
            files,
            replace=replace,
            force=force,
            undelete=undelete,
            only_linked=only_linked,
            encoding=encoding,
            sheet=sheet,
            columns=columns,
            workers=workers,
            scheduler=scheduler,
            listener=listener,
        )
    if as_json:
        print_json(report)
    else:
        click.echo(load_summary(report))
    if report.rejected and report.rejected == report.read:
        raise UnreadableInputError(
            f"{', '.join(map(str, files[:3]))}: nothing was loaded, since every record was rejected. "
            "`onomast inspect` shows what the file was taken for."
        )
