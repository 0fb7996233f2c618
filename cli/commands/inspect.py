from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..options import column_option, json_option, sheet_option, store_options
from ..output import print_json

if TYPE_CHECKING:
    from ...loader.inspection import Inspection


def _known_encoding(context: click.Context, parameter: click.Parameter, name: str | None) -> str | None:
    from ...loader.formats.encodings.charsets import codec_named

    if name and not codec_named(name):
        raise click.BadParameter(f"{name!r} is unknown. Give one such as utf-8, marc-8, iso-5426 or windows-1252.")
    return name


@click.command("inspect")
@click.argument("file", type=click.Path(allow_dash=True, readable=False, path_type=Path))
@json_option
@click.option("--records", is_flag=True, help="Print each record's facts as JSON Lines.")
@click.option("--source", default="LOCAL", metavar="CODE", help="Read the records as a load for this source would.")
@click.option("--encoding", metavar="NAME", callback=_known_encoding, help="Use this encoding; do not guess.")
@sheet_option
@column_option
@store_options
def command(
    file: Path,
    as_json: bool,
    records: bool,
    source: str,
    encoding: str | None,
    sheet: str | None,
    columns: dict[str, list[str]],
) -> None:
    """Tell what a file holds, without storing anything.

    FILE may also be a folder, or - for standard input.
    """
    import sys

    import msgspec

    from ...loader.inspection import inspect

    def print_facts(facts: object) -> None:
        sys.stdout.buffer.write(msgspec.json.encode(facts) + b"\n")

    found = inspect(file, source, encoding, print_facts if records else None, sheet=sheet, columns=columns)
    if records:
        sys.stdout.buffer.flush()
        for message in found.messages:
            click.echo(message, err=True)
    elif as_json:
        print_json(found)
    else:
        _print_report(found)


def _print_report(found: "Inspection") -> None:
    def shares(counts: dict[str, int]) -> str:
        return ", ".join(f"{name} ({count:,})" if len(counts) > 1 else name for name, count in counts.items())

    kinds = f"persons {found.persons:,}, titles {found.titles:,}, other kinds {found.other_kinds:,}"
    for label, text in (
        ("File", found.file),
        ("Container", shares(found.containers) + "".join(f", in {layer}" for layer in reversed(found.packing))),
        ("Dialect", shares(found.dialects)),
        ("Encoding", shares(found.encodings)),
        ("Not used", ", ".join(found.unused_columns)),
        ("Records", f"{found.records:,} ({kinds})"),
        ("Deleted", found.deleted and f"{found.deleted:,} of these"),
        ("Rejected", f"{found.rejected:,}"),
        ("Warnings", ", ".join(f"{kind} ({count:,})" for kind, count in found.warnings.items()) or "none"),
    ):
        if text:
            click.echo(f"{label:<10} {text}")
    if found.messages:
        click.echo("\n" + "\n".join(found.messages))
