import click

from ...options import json_option, open_store, store_options
from ...output import print_json


@click.command("summary")
@click.option("--source", metavar="CODE", default="", help="Only this library's title records.")
@json_option
@store_options
def command(source: str, as_json: bool) -> None:
    """Count the title links as they stand, by status and method."""
    from ....linker.titles.results import all_title_links
    from ....linker.titles.review import draft_numbers
    from ....linker.titles.summary import counts, outcomes
    from ...title_reports import count_lines, warn_if_titles_behind

    store = open_store()
    with store.reading(steady=True) as graph:
        warn_if_titles_behind(graph)
        results = counts(outcomes(link for _, links in all_title_links(store, graph, source) for link in links))
        drafts = len(draft_numbers(store, graph))
    if as_json:
        print_json({"results": results, "drafts": drafts})
    elif results:
        click.echo("\n".join((*count_lines(results), f"{drafts:>10,}  drafts for new authorities")))
    else:
        click.echo("No name has been judged. Run `onomast titles link --source CODE`.")
