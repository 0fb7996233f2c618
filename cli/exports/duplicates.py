from pathlib import Path

import click

from ..case_tables import RECORDS, VERDICT, export_table, record_cells, verdict_cells
from ..options import output_option, store_options


@click.command("duplicates")
@output_option
@store_options
def command(output: Path | None) -> None:
    """Likely duplicates within a file, tab-separated."""
    from ...linker.core.findings import duplicates

    export_table(
        output,
        (*RECORDS, *VERDICT),
        lambda graph: ((*record_cells(case), *verdict_cells(case.link)) for case in duplicates(graph)),
    )
