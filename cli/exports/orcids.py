from pathlib import Path

import click

from ..options import open_store, output_option, store_options
from ..output import destination


@click.command("orcids")
@output_option
@store_options
def command(output: Path | None) -> None:
    """The ORCIDs that `titles link` has found for authorities, tab-separated."""
    from ...linker.titles.stored_numbers import found_numbers
    from ...ontology.records import split_key
    from ...writers.tables import write_table
    from ..title_reports import warn_if_titles_behind

    with destination(output) as file, open_store().reading(steady=True) as graph:
        warn_if_titles_behind(graph)
        rows = (
            (
                *split_key(found.authority),
                found.identifier.value,
                "machine",
                found.method,
                f"{found.score:.4f}",
                found.date[:10],
                " | ".join(text for line in found.evidence for text in (line.left, line.right, line.note) if text),
            )
            for found in found_numbers(graph)
        )
        write_table(file, ("source", "record", "orcid", "made_by", "method", "score", "date", "evidence"), rows)
