from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

from ..options import open_store, output_option, store_options
from ..output import destination

if TYPE_CHECKING:
    from ...loader.writeback import Format
    from ...ontology.splits import Split

HEADER = ("record", "heading", "identity", "name", "kind", "title_record", "title", "year", "status", "reason")


@click.command("splits")
@click.option("--source", metavar="CODE", default="", help="Only this library's authority records.")
@click.option(
    "--format",
    "format_",
    type=click.Choice(["tsv", "marc", "marcxml", "pica", "pica-plain"]),
    default="tsv",
    show_default=True,
    help="tsv lists the titles that go to each identity; the others give the drafts.",
)
@output_option
@store_options
def command(source: str, format_: "Literal['tsv'] | Format", output: Path | None) -> None:
    """Records whose titles appeared under several of their names, with drafts for the new records."""
    from ...cypher.stored.records import source_records
    from ...linker.pseudonyms.splits import splits
    from ...loader.writeback import RecordFile
    from ...loader.writeback.splits import split_records
    from ...ontology.errors import NotFoundError
    from ...ontology.value import now
    from ...writers.tables import write_table

    store = open_store()
    with destination(output) as file, store.reading(steady=True) as graph:
        if source and not any(row[0] == source for row in graph.read("authority_counts")):
            raise NotFoundError(f"{source}: no authority records are loaded under this code. See `onomast status`.")
        found = splits(graph, store.settings.sources, source)
        if format_ == "tsv":
            write_table(file, HEADER, (row for split in found for row in _rows(split)))
            return
        with RecordFile(file, format_) as records:
            for split in found:
                old = source_records(graph, "authority", [split.record.key]).get(split.record.key)
                for record in split_records(split, old, now(), pica=format_.startswith("pica")):
                    records.write(record)


def _rows(split: "Split") -> Iterator[tuple[object, ...]]:
    record = split.record
    for place, identity in enumerate(split.identities):
        head = record.key, record.heading.text, split.number(place) if place else record.id, identity.heading.text
        for title in identity.titles:
            yield *head, identity.kind.value, title.record, title.text, title.year, title.status.value, title.reason
