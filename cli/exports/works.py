from pathlib import Path

import click

from ..options import open_store, output_option, store_options
from ..output import destination


@click.command("works")
@output_option
@store_options
def command(output: Path | None) -> None:
    """The title records that `titles link` has gathered into works and manifestations, tab-separated."""
    from ...cypher.graph import PAGE, batched
    from ...linker.titles.features import title_features
    from ...linker.titles.work_groups import all_works
    from ...ontology.records import split_key
    from ...writers.tables import write_table
    from ..title_reports import warn_if_titles_behind

    store = open_store()
    with destination(output) as file, store.reading(steady=True) as graph:
        warn_if_titles_behind(graph)
        rows = (
            (membership.work, membership.manifestation or key, *split_key(key), found[key].year, found[key].title.text)
            for page in batched(all_works(graph), PAGE)
            for found in [title_features(graph, (key for key, _ in page))]
            for key, membership in page
            if key in found
        )
        write_table(file, ("work", "manifestation", "source", "record", "year", "title"), rows)
