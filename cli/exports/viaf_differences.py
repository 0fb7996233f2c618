from pathlib import Path

import click

from ..case_tables import RECORDS, VERDICT, export_table, record_cells, verdict_cells
from ..options import output_option, store_options


@click.command("viaf-differences")
@output_option
@store_options
def command(output: Path | None) -> None:
    """Where VIAF and this store disagree, tab-separated."""
    from ...linker.viaf_differences import Difference, viaf_differences

    def row(found: Difference) -> tuple[object, ...]:
        joined_by = "VIAF" if found.viaf_ids[0] == found.viaf_ids[1] else "Onomast"
        return *record_cells(found.case), joined_by, *found.viaf_ids, *found.clusters, *verdict_cells(found.case.link)

    header = (*RECORDS, "joined_by", "viaf_a", "viaf_b", "cluster_a", "cluster_b", *VERDICT)
    export_table(output, header, lambda graph: map(row, viaf_differences(graph)))
