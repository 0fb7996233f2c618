from collections.abc import Iterable
from pathlib import Path

import click

from ..options import json_option, open_store, sheet_option, store_options
from ..output import destination, print_json, warn_if_behind
from ..progress import printable


@click.command("evaluate")
@click.argument("table", metavar="GOLD.tsv", type=click.Path(path_type=Path, readable=False))
@click.option(
    "--plot", metavar="FILE.svg", type=click.Path(dir_okay=False, path_type=Path), help="Draw the threshold sweep."
)
@sheet_option
@json_option
@store_options
def command(table: Path, plot: Path | None, sheet: str | None, as_json: bool) -> None:
    """Precision and recall against labels.

    GOLD.tsv has the columns person, source and record: a row for each record of each labelled person. With the
    columns record, name and authority, it labels the names in title records instead.

    Without labels, judge the pairs of `onomast export sample` and give that file, for an error rate.
    """
    from ...linker.evaluation import evaluation, sample
    from ...linker.evaluation.labels import Labels
    from ...linker.evaluation.plot import sweep_plot
    from ...linker.titles.results import all_title_links
    from .. import measurements
    from ..judgements import read_judgements

    def report(document: object, lines: Iterable[str]) -> None:
        if as_json:
            print_json(document)
        else:
            click.echo("\n".join(map(printable, lines)))

    if plot and plot.suffix.lower() != ".svg":
        raise click.UsageError("The plot is an SVG picture: give --plot a name that ends in .svg.")
    judgements = read_judgements(table, sheet)
    if plot and not isinstance(judgements, Labels):
        raise click.UsageError("--plot needs labels with the columns person, source and record.")
    if isinstance(judgements, list):
        estimate = sample.estimate(judgements)
        report(measurements.estimate_json(estimate), measurements.estimate_lines(estimate))
        return
    store = open_store()
    with store.reading(steady=True) as graph:
        if not isinstance(judgements, Labels):
            accuracy = judgements.accuracy(link for _, links in all_title_links(store, graph) for link in links)
            report(measurements.accuracy_json(accuracy), measurements.accuracy_lines(accuracy))
            return
        warn_if_behind(graph)
        found = evaluation.evaluate(graph, judgements)
    if plot:
        with destination(plot) as file:
            file.write(sweep_plot(found.sweep, found.accuracy).encode())
    report(measurements.evaluation_json(found), measurements.evaluation_lines(found))
