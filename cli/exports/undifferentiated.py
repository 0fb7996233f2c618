from pathlib import Path

import click

from ..case_tables import export_table
from ..options import output_option, store_options


@click.command("undifferentiated")
@output_option
@store_options
def command(output: Path | None) -> None:
    """Names that several persons share, with the titles that tell them apart."""
    from ...linker.core.findings import UndifferentiatedTitle, undifferentiated

    def row(clue: UndifferentiatedTitle) -> tuple[str, ...]:
        namesake = (clue.namesake.key, clue.namesake.authority.heading.text) if clue.namesake else ("", "")
        return clue.record.key, clue.record.authority.heading.text, clue.title, *namesake, clue.namesake_title

    header = ("record", "heading", "title", "namesake", "namesake_heading", "namesake_title")
    export_table(output, header, lambda graph: map(row, undifferentiated(graph)))
