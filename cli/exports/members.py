from pathlib import Path

import click

from ..options import open_store, output_option, store_options
from ..output import destination, warn_if_behind


@click.command("members")
@output_option
@store_options
def command(output: Path | None) -> None:
    """Every live authority with its cluster, tab-separated."""
    from ...cypher.stored.clusters import all_clusters
    from ...writers.tables import write_table

    store = open_store()
    with destination(output) as file, store.reading(steady=True) as graph:
        warn_if_behind(graph)
        rows = (
            (cluster.id, member.authority.source, member.authority.id, member.authority.heading.text)
            for cluster in all_clusters(graph)
            for member in cluster.members
        )
        write_table(file, ("cluster", "source", "record", "heading"), rows)
