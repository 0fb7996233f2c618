import click

from ..options import json_option, open_store, store_options, workers_option
from ..output import print_json
from ..progress import printable


@click.command("ids")
@click.argument("numbers", nargs=-1, metavar="[ID]...", type=int)
@click.option("--repair", is_flag=True, help="Put them back. The persons that they named in error get other ids.")
@workers_option
@json_option
@store_options
def command(numbers: tuple[int, ...], repair: bool, workers: int, as_json: bool) -> None:
    """List the ids that have gone astray, or put them back.

    Release 0.1 could let an id leave the records that it was made for. Without ID, all such ids are meant.
    """
    from ...linker.ids.stray_ids import repair_ids, stray_ids

    store = open_store()
    if repair:
        found = repair_ids(store, numbers, workers=workers)
    else:
        with store.reading() as graph:
            found = [each for each in stray_ids(graph) if not numbers or each.id in numbers]
    if as_json:
        print_json(found)
        return
    for each in found:
        own = f"{each.made_for_heading} ({', '.join(each.made_for)})"
        other = f"{each.leads_to_heading} ({', '.join(each.leads_to)})" if each.leads_to else "nobody"
        if repair:
            click.echo(printable(f"Id {each.id} leads to {own} again, and no longer to {other}."))
        else:
            click.echo(printable(f"Id {each.id} was made for {own}, now at id {each.now_at}, but leads to {other}."))
    if not found:
        click.echo("None of these ids has gone astray." if numbers else "No id has gone astray.")
    elif not repair:
        click.echo("`onomast ids --repair` puts them back.")
