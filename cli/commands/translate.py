import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..options import open_store, output_option, sheet_option, store_options
from ..output import destination, warn_if_behind

if TYPE_CHECKING:
    from ...publish.api.translation import Translation

_ADDED = ("translation", "status", "record", "cluster")


@click.command("translate")
@click.argument("names", nargs=-1, metavar="[NAME]...")
@click.option("--from", "origin", default="", metavar="CODE", help="The library whose names or numbers are given.")
@click.option("--to", "target", required=True, metavar="CODE", help="The library whose forms are wanted.")
@click.option(
    "--list",
    "path",
    type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path),
    help="Read FILE: one name on each line, or a table with a column `name`. - is standard input.",
)
@click.option("--column", metavar="NAME", help="The list is a table, with the names in this column.")
@sheet_option
@output_option
@store_options
def command(
    names: tuple[str, ...],
    origin: str,
    target: str,
    path: Path | None,
    column: str | None,
    sheet: str | None,
    output: Path | None,
) -> None:
    """Give another library's form of each name, record number or URI, tab-separated."""
    from ...publish.api.translation import Translator
    from ...publish.search import SearchIndex
    from ...writers.tables import write_table

    if bool(names) == bool(path) or ((column or sheet) and not path):
        raise click.UsageError("Give either names, or --list FILE.")
    if len(names) == 1 and re.search(r"\.(txt|csv|tsv|xlsx?|ods)$", names[0]) and Path(names[0]).is_file():
        raise click.UsageError(f"{names[0]} is a file. Write --list before it.")
    store = open_store()
    # Bytes that the shell could not decode cannot be written out again.
    given = (name.encode(errors="replace").decode() for name in names)
    column, rows = _read(path, column, sheet) if path else ("name", ({"name": name} for name in given))
    first = next(rows, None)
    counts = Counter[str]()
    with store.reading() as graph, destination(output) as file:
        warn_if_behind(graph)
        index = SearchIndex(store, store.settings.base_url)
        translator = Translator(graph, index, store.settings.sources, origin, target)

        def translated(row: dict[str, str]) -> list[str]:
            if not row[column].strip():
                return [*row.values(), *[""] * len(_ADDED)]
            found = translator.translate(row[column])
            counts[found.status] += 1
            return [*row.values(), *_cells(found, translator.target)]

        own = list(first or [column])
        header = [*own, *(f"{translator.target} {name}" if name in own else name for name in _ADDED)]
        write_table(file, header, map(translated, chain([first] if first else [], rows)))
    click.echo(
        f"{counts['found']:,} found, {counts['absent']:,} absent from {translator.target}, "
        f"{counts['ambiguous']:,} ambiguous, {counts['unknown']:,} unknown.",
        err=True,
    )


def _read(path: Path, column: str | None, sheet: str | None) -> tuple[str, Iterator[dict[str, str]]]:
    from ...cypher.settings import decode_text
    from ...loader.formats.tabular.tables import read_table
    from ...ontology.errors import UnreadableInputError

    if column is None and not sheet and not _is_packed(path):
        piped = str(path) == "-" or not path.is_file()
        text = decode_text(sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes())
        if re.search(r"[\x00-\x08]", text):
            raise UnreadableInputError(f"{path}: is not a list in plain text. Unpack it, or save it as text or CSV.")
        lines = re.split(r"\r\n?|\n", text.rstrip()) if text.strip() else []
        header = [cell.strip('" ').lower() for cell in re.split(r"[\t;,]", lines[0])] if lines else []
        if "name" not in header or len(header) == 1:
            if lines and "\t" in lines[0].strip():
                raise click.UsageError(f"{path} is a table without a column `name`. Choose one with --column.")
            return "name", ({"name": line.strip()} for line in lines[header == ["name"] :])
        if piped:
            raise click.UsageError("A table that comes through a pipe needs --column name.")
    column = (column or "name").lower()
    return column, (row for _, row in read_table(path, [column], sheet=sheet))


def _is_packed(path: Path) -> bool:
    """A workbook, or a zip archive. Either can only hold a table."""
    if str(path) == "-" or not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def _cells(found: "Translation", target: str) -> list[str]:
    from ...publish.api.translation import records_in

    records = records_in(found.clusters[0], target) if found.status == "found" else []
    return [
        " | ".join(record.heading.text for record in records),
        found.status,
        " | ".join(record.id for record in records),
        " | ".join(str(cluster.id) for cluster in found.clusters),
    ]
