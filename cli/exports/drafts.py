from pathlib import Path
from typing import Literal

import click

from ..options import open_store, output_option, store_options
from ..output import destination

HEADER = ("orcid", "name", "variants", "affiliations", "first_year", "last_year", "claimed", "count", "titles")


@click.command("drafts")
@click.option("--format", "format_", type=click.Choice(["tsv", "marc", "marcxml"]), default="tsv", show_default=True)
@output_option
@store_options
def command(format_: Literal["tsv", "marc", "marcxml"], output: Path | None) -> None:
    """Drafts for new authorities that `titles link` proposes, those with most titles first."""
    from ...cypher.graph import PAGE, batched
    from ...linker.titles.review import draft_numbers, drafts_of
    from ...loader.writeback import RecordFile, draft_record
    from ...ontology.value import now
    from ...writers.tables import write_table
    from ..title_reports import warn_if_titles_behind

    store = open_store()
    with destination(output) as file, store.reading(steady=True) as graph:
        warn_if_titles_behind(graph)
        drafts = (draft for page in batched(draft_numbers(store, graph), PAGE) for draft in drafts_of(graph, page))
        if format_ != "tsv":
            with RecordFile(file, format_) as records:
                for draft in drafts:
                    records.write(draft_record(draft, now()))
            return
        rows = (
            (
                draft.orcid,
                draft.heading.text,
                " | ".join(name.text for name in draft.variants),
                " | ".join(draft.affiliations),
                draft.first_year,
                draft.last_year,
                "yes" if draft.claimed else "no",
                len(draft.records),
                " | ".join(title.text for title in draft.titles),
            )
            for draft in drafts
        )
        write_table(file, HEADER, rows)
