from typing import TYPE_CHECKING

import click

from ..options import json_option, open_store, source_option, store_options, workers_option
from ..output import print_json
from ..progress import Progress
from ..reports import link_summary

if TYPE_CHECKING:
    from ...loader.ingest.removal import Removal


@click.command("drop")
@source_option
@click.option("--authorities", is_flag=True, help="Drop only its authority records.")
@click.option("--titles", is_flag=True, help="Drop only its title records.")
@click.option("--yes", is_flag=True, help="Do not ask first.")
@workers_option
@json_option
@store_options
def command(source: str, authorities: bool, titles: bool, yes: bool, workers: int, as_json: bool) -> None:
    """Take a source's records out, as after a load under the wrong code.

    It then links, unless another load is waiting for `link`. The source can be loaded again at any time.
    """
    from msgspec.structs import asdict

    from ...linker.core.decisions import all_decisions, in_force
    from ...linker.core.run import has_unlinked_load
    from ...linker.pipeline.steps import link
    from ...loader.ingest.removal import drop, droppable
    from ...ontology.errors import OnomastError
    from ...ontology.records import source_of

    if not authorities and not titles:
        authorities = titles = True
    store = open_store()
    with store.reading() as graph:
        planned = droppable(graph, source, authorities=authorities, titles=titles)
    if not yes and not _agrees(f"Drop {_counts(planned)} of {source}?"):
        raise OnomastError("Nothing was dropped. Answer y, or add --yes.")
    with store.reading() as graph:
        waiting = has_unlinked_load(graph)
    with Progress(f"Dropping {source}") as progress:
        removal = drop(store, source, authorities=authorities, titles=titles)
        # Unless a run sees them gone, other records loaded under these numbers would pass for their corrections.
        linked = None if waiting else link(store, workers=workers, progress=progress.show)
    standing = in_force(all_decisions(store)) if authorities else []
    asleep = [each.number for each in standing if source in (source_of(each.left), source_of(each.right))]
    if any(feed.source == source for feed in store.settings.feeds):
        click.echo(f"{store.settings_path} has a feed of {source}: `onomast update` will harvest it anew.", err=True)
    if as_json:
        print_json(asdict(removal) | {"sleeping_decisions": asleep, "linked": linked})
        return
    click.echo(f"{source}: dropped {_counts(removal)}.")
    if linked:
        click.echo(link_summary(linked))
    else:
        click.echo(f"A load is waiting, so nothing was published. Run `onomast link` before you load {source} again.")
    if asleep:
        click.echo(
            f"Decisions on these records: {len(asleep):,}. They apply again to whatever is loaded under the same "
            f"numbers, so withdraw them if {source} is to stand for another library (`onomast decide list`)."
        )


def _counts(removal: "Removal") -> str:
    links = f"{removal.viaf_links:,} VIAF links, " if removal.viaf_links else ""
    return f"{links}{removal.persons:,} persons, {removal.name_titles:,} name-titles and {removal.titles:,} titles"


def _agrees(question: str) -> bool:
    try:
        return click.confirm(question, err=True)
    except click.Abort:  # no terminal, as under cron
        click.echo(err=True)
        return False
