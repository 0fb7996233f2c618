import click

from ..options import json_option, open_store, store_options
from ..output import print_json
from ..progress import printable
from ..reports import evidence_lines


@click.command("history")
@click.argument("subject", metavar="RECORD|CLUSTER")
@json_option
@store_options
def command(subject: str, as_json: bool) -> None:
    """Show when records joined and left clusters, and why.

    Give a record as SOURCE:ID, or a cluster's id.
    """
    from msgspec.structs import asdict

    from ...linker.ids.history import history

    store = open_store()
    with store.reading() as graph:
        entries = history(graph, store.settings.sources, subject)
    if as_json:
        print_json([{"cluster": cluster, **asdict(move)} for cluster, move in entries])
        return
    for cluster, move in entries:
        other = f" ({'from' if move.action == 'joined' else 'to'} cluster {move.other})" if move.other else ""
        lines = [f"{move.time}  {move.record} {move.action} cluster {cluster}{other}: {move.reason}"]
        for link in move.broken:
            lines += (f"  The link of A, {link.left}, and B, {link.right}, had rested on:", *evidence_lines(link))
        click.echo("\n".join(map(printable, lines)))
