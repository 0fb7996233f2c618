from pathlib import Path

import click

from ..case_tables import RECORDS, VERDICT, export_table, record_cells, verdict_cells
from ..options import output_option, store_options


@click.command("conflicts")
@output_option
@store_options
def command(output: Path | None) -> None:
    """Matches whose dates or identifiers conflict, tab-separated."""
    from ...linker.core.findings import FlaggedPair, conflicts
    from ...ontology.dates import dates_text
    from ...ontology.links import Finding
    from ...ontology.records import Authority

    def disputed(finding: Finding, authority: Authority) -> str:
        if finding is Finding.DATE_CONFLICT:
            return dates_text(authority.dates)
        return "; ".join(f"{each.scheme}:{each.value}" for each in authority.identifiers)

    def row(case: FlaggedPair) -> tuple[object, ...]:
        link = case.link
        values = (disputed(link.finding, record.authority) for record in (case.left, case.right))
        return *record_cells(case), link.finding.value, *values, "yes" if link.joined else "no", *verdict_cells(link)

    header = (*RECORDS, "finding", "value_a", "value_b", "linked", *VERDICT)
    export_table(output, header, lambda graph: map(row, conflicts(graph)))
