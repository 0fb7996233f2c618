from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..options import open_store, output_option, store_options
from ..output import destination

if TYPE_CHECKING:
    from ...ontology.title_links import TitleLink

HEADER = (
    *("source", "record", "name", "authority", "authority_source", "method", "score"),
    *("status", "date", "position", "former", "candidates", "reason", "evidence"),
)


@click.command("title-links")
@click.option("--source", metavar="CODE", default="", help="Only this library's title records.")
@output_option
@store_options
def command(source: str, output: Path | None) -> None:
    """The result for every name that was judged in a title record, tab-separated."""
    from ...linker.titles.results import all_title_links
    from ...writers.tables import write_table
    from ..title_reports import warn_if_titles_behind

    store = open_store()
    with destination(output) as file, store.reading(steady=True) as graph:
        warn_if_titles_behind(graph)
        write_table(file, HEADER, (_row(link) for _, links in all_title_links(store, graph, source) for link in links))


def _row(link: "TitleLink") -> tuple[object, ...]:
    from ...ontology.records import split_key

    authority_source, authority = split_key(link.authority)
    evidence = link.evidence or (link.candidates[0].evidence if link.candidates else ())
    lines = (": ".join(filter(None, (f"{e.kind} {e.weight:+.2f}", e.left, e.note))) for e in evidence)
    reason = link.reason
    if link.proposed:
        reason += f"; {link.proposed.entry} entry" + "".join(f", {role}" for role in link.proposed.roles)
    return (
        *split_key(link.title),
        link.name.plain,
        authority,
        authority_source,
        link.method,
        f"{link.score:.4f}" if link.method else "",
        f"{link.status} as probable" if link.probable else link.status,
        link.date[:10],
        None if link.proposed else link.position,
        link.former,
        " ".join(each.authority for each in link.candidates),
        reason,
        " | ".join(lines),
    )
