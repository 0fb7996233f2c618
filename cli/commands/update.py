from typing import TYPE_CHECKING

import click

from ..options import json_option, open_store, scheduler_option, store_folder, store_options, workers_option
from ..output import print_json
from ..progress import Progress
from ..reports import link_summary, load_summary

if TYPE_CHECKING:
    from ...loader.ingest.steps import LoadReport


@click.command("update")
@workers_option
@scheduler_option
@json_option
@store_options
def command(workers: int, scheduler: str | None, as_json: bool) -> None:
    """Harvest every feed in onomast.toml, and link.

    Made for cron. It links with the options of the last run, repeats `titles link` where that has been run,
    and moves titles between pseudonyms. A feed that fails does not hold up the rest, but makes the exit code 1.
    """
    from ...linker.pipeline.steps import link_as_writer, publish_title_links
    from ...linker.pseudonyms.steps import update_pseudonyms
    from ...linker.titles.steps import update_titles
    from ...loader.harvest.harvester import harvest
    from ...loader.ingest.steps import Listener
    from ...loader.ingest.stored_records import reread
    from ...ontology.errors import UnreadableInputError
    from ...workers.pool import Workers
    from ..pseudonym_reports import pseudonyms_summary
    from ..title_reports import run_summary

    store = open_store(create=(store_folder() / "onomast.toml").exists())
    harvested: list[LoadReport] = []
    failures: list[str] = []
    with Progress("Updating") as progress:
        for feed in store.settings.feeds:
            try:
                harvested.append(harvest(store, feed, workers=workers, listener=Listener(warned=progress.warn)))
            except UnreadableInputError as error:
                failures.append(str(error))
        with store.writing("update") as writer, Workers(workers, scheduler) as pool:
            reread(store, writer, pool, progress.warn)
            linked = link_as_writer(store, writer, pool, progress=progress.show)
            titles = update_titles(store, writer, pool, progress.show)
            pseudonyms = update_pseudonyms(store, writer, pool, progress.show)
            publish_title_links(store, writer, pool, progress.show)
    if as_json:
        print_json(
            {"harvested": harvested, "failures": failures, "linked": linked, "titles": titles, "pseudonyms": pseudonyms}
        )
    else:
        lines = *map(load_summary, harvested), link_summary(linked), *map(run_summary, titles)
        click.echo("\n".join(filter(None, (*lines, pseudonyms_summary(pseudonyms)))))
    if failures:
        raise UnreadableInputError(" ".join(failures))
