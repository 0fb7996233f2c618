import click

from ...options import json_option, open_store, store_options, workers_option
from ...output import print_json
from ...progress import Progress


@click.command("pseudonyms")
@click.option("--source", metavar="CODE", default="", help="Only this library's title records.")
@workers_option
@json_option
@store_options
def command(source: str, workers: int, as_json: bool) -> None:
    """Move titles to the identity whose name is on the book.

    It judges every title that hangs on one of a person's related records, such as a real name and a pseudonym.
    `onomast export title-links` lists the results, and `onomast export splits` the records that should be split.
    """
    from ....linker.pseudonyms.steps import move_titles
    from ...pseudonym_reports import pseudonyms_summary

    store = open_store()
    with Progress("Judging titles") as progress:
        report = move_titles(store, source, workers=workers, progress=progress.show)
    if as_json:
        print_json(report)
    else:
        click.echo(pseudonyms_summary(report) or "No records name each other as real name and pseudonym.")
