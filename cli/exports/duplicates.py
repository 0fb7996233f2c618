from pathlib import Path

import click

from ..case_tables import RECORDS, VERDICT, export_table, record_cells, verdict_cells
from ..options import output_option, store_options


@click.command("duplicates")
@output_option
@store_options
def command(output: Path | None) -> None:
    """Likely duplicates within a file, tab-separated."""
    from ...linker.findings import Case, duplicates

    def row(case: Case) -> tuple[object, ...]:
        link = case.link
        through = "" if (link.left, link.right) == (case.left.key, case.right.key) else f"{link.left} = {link.right}"
        return *record_cells(case), through, *verdict_cells(link)

    export_table(output, (*RECORDS, "through", *VERDICT), lambda graph: map(row, duplicates(graph)))
