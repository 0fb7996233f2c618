from typing import TYPE_CHECKING

import click

from ..options import json_option, open_store, store_options
from ..output import print_json
from ..progress import printable
from ..reports import evidence_lines

if TYPE_CHECKING:
    from ...linker.explanation import Explanation


@click.command("explain")
@click.argument("left", metavar="A")
@click.argument("right", metavar="B")
@json_option
@store_options
def command(left: str, right: str, as_json: bool) -> None:
    """Show why two records, written SOURCE:ID, are or are not linked."""
    from msgspec.structs import asdict

    from ...linker.explanation import explain

    found = explain(open_store(), left, right)
    if as_json:
        headings = [record.authority.heading.text for record in (found.left, found.right)]
        evidence = [asdict(line) for line in found.link.evidence]
        print_json(asdict(found.link) | {"evidence": evidence, "headings": headings, "clusters": found.clusters})
    else:
        click.echo("\n".join(map(printable, _lines(found))))
    if found.behind:
        click.echo("Records have been loaded since the last run of `onomast link`.", err=True)


def _lines(found: "Explanation") -> list[str]:
    link = found.link
    lines = [
        f"{side}  {record.key}  {record.authority.heading.text}" + (f"  (cluster {cluster})" if cluster else "")
        for side, record, cluster in zip("AB", (found.left, found.right), found.clusters, strict=True)
    ]
    chance = "" if link.probability is None else f" (probability {link.probability:.3f})"
    lines += ["", *evidence_lines(link), f"{link.score:+7.2f}  score{chance}", ""]
    outcome = "one cluster" if link.joined else "kept apart"
    lines.append(f"Verdict: {link.verdict}, {outcome}" + (f": {link.reason}" if link.reason else ""))
    if link.finding:
        lines.append(f"Finding: {link.finding}")
    return [*lines, f"Method: {link.method}" + (f", {link.date}" if link.date else "")]
