from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...options import open_store, output_option, store_options
from ...output import destination
from ...progress import printable

if TYPE_CHECKING:
    from ....linker.titles.entries import OutgoingRecord
    from ....loader.writeback import Format, RecordFile
    from ....ontology.sources import Sources


@click.command("write")
@click.option("--source", metavar="CODE", default="", help="Only this library's title records.")
@click.option("--to", metavar="CODE", default="", help="Write this library's headings and numbers instead.")
@click.option(
    "--format",
    "format_",
    type=click.Choice(["marc", "marcxml", "pica", "pica-plain"]),
    help="[default: marcxml for a FILE named .xml; otherwise marc or pica, as the records were loaded]",
)
@click.option("--changed-only", is_flag=True, help="Leave out the records that get no link.")
@output_option
@store_options
def command(source: str, to: str, format_: "Format | None", changed_only: bool, output: Path | None) -> None:
    """Write the title records back, with the new links marked as machine-made."""
    from ....linker.titles.entries import outgoing_records
    from ....loader.writeback import RecordFile
    from ....ontology.errors import NotFoundError, OnomastError
    from ...output import warn_if_behind
    from ...title_reports import warn_if_titles_behind

    if not format_ and output and ".xml" in output.suffixes[-2:]:
        format_ = "marcxml"
    store = open_store()
    counts: Counter[str] = Counter()
    with destination(output) as file, store.reading(steady=True) as graph:
        for code, kind in (source, "title"), (to, "authority"):
            if code and not any(row[0] == code for row in graph.read(f"{kind}_counts")):
                raise NotFoundError(f"{code}: no {kind} records are loaded under this code. See `onomast status`.")
        warn_if_titles_behind(graph)
        if to:
            warn_if_behind(graph)
        with RecordFile(file, format_) as records:
            for each in outgoing_records(store, graph, source, to):
                counts["untranslated"] += each.untranslated
                if each.entries or not changed_only:
                    counts.update(_write(records, each, store.settings.sources))
        if counts["left out"] and not counts["records"]:
            raise OnomastError("No record could be written. MARC 21 is written as MARC 21, and PICA+ as PICA+.")
    click.echo(f"Wrote {counts['records']:,} records, with {counts['links']:,} new or changed links.", err=True)
    for kind, words in (
        ("untranslated", f"linked names have no counterpart in {to}, and keep their own heading"),
        ("unlinked", "records, named above, are written without their new links"),
        ("left out", "records, named above, are left out"),
    ):
        if counts[kind]:
            click.echo(f"{counts[kind]:,} {words}.", err=True)


def _write(records: "RecordFile", each: "OutgoingRecord", sources: "Sources") -> dict[str, int]:
    """A record that its links make too long is still written as it was."""
    from ....loader.writeback import with_links
    from ....ontology.errors import UnusableRecordError
    from ....ontology.records import source_of

    refusal = None
    for entries in (each.entries, []) if each.entries else ([],):
        try:
            records.write(with_links(each.record, source_of(each.key), entries, sources))
        except UnusableRecordError as error:
            refusal = error
            continue
        if refusal:
            click.echo(printable(f"{each.key} is written without its new links. {refusal}"), err=True)
        return {"records": 1, "links": len(entries), "unlinked": bool(refusal)}
    click.echo(printable(f"{each.key} is left out. {refusal}"), err=True)
    return {"left out": 1}
