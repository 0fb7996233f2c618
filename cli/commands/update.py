from typing import TYPE_CHECKING

import click

from ..options import json_option, open_store, store_folder, store_options, workers_option
from ..output import print_json
from ..progress import Progress
from ..reports import link_summary, load_summary

if TYPE_CHECKING:
    from ...loader.loading import LoadReport


@click.command("update")
@workers_option
@json_option
@store_options
def command(workers: int, as_json: bool) -> None:
    """Harvest every feed in onomast.toml, and link.

    Made for cron. It links with the options of the last run, and repeats the work on titles that has been done
    before. A feed that fails does not hold up the rest, but makes the exit code 1.
    """
    from ...cypher.workers import Workers
    from ...linker.linking import link_as_writer
    from ...loader.harvesting import harvest
    from ...loader.loading import Listener
    from ...ontology.errors import UnreadableInputError

    store = open_store(create=(store_folder() / "onomast.toml").exists())
    harvested: list[LoadReport] = []
    failures: list[str] = []
    with Progress("Updating") as progress:
        for feed in store.settings.feeds:
            try:
                harvested.append(harvest(store, feed, workers=workers, listener=Listener(warned=progress.warn)))
            except UnreadableInputError as error:
                failures.append(str(error))
        with store.writing("update") as writer, Workers(workers) as pool:
            linked = link_as_writer(store, writer, pool, progress=progress.show)
    if as_json:
        print_json({"harvested": harvested, "failures": failures, "linked": linked})
    else:
        click.echo("\n".join([*map(load_summary, harvested), link_summary(linked)]))
    if failures:
        raise UnreadableInputError(" ".join(failures))
