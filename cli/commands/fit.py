from pathlib import Path

import click

from ..options import open_store, output_option, sheet_option, store_options
from ..output import destination


@click.command("fit")
@click.argument("table", metavar="GOLD.tsv", type=click.Path(path_type=Path, readable=False))
@sheet_option
@output_option
@store_options
def command(table: Path, sheet: str | None, output: Path | None) -> None:
    """Fit the linker's weights to your own labels.

    GOLD.tsv has the columns person, source and record: a row for each record of each labelled person, also of those
    who are in one file only. Run `link` first, and afterwards `link --weights FILE`.

    The weights start from the shipped ones and move as far as the labels bear out. The store is not changed.
    """
    from ...linker.evaluation.labels import Labels
    from ...linker.kinds.person.fitting import fit
    from ...linker.kinds.person.training_sample import sample_of
    from ...linker.kinds.person.weights import shipped_weights, weights_text
    from ...linker.pipeline.steps import is_behind
    from ...ontology.errors import OnomastError
    from ..judgements import read_judgements

    labels = read_judgements(table, sheet)
    if not isinstance(labels, Labels):
        raise OnomastError(f"{table}: fitting needs labelled records. Give the columns person, source and record.")
    store = open_store()
    with store.reading(steady=True) as graph:
        if is_behind(store, graph):
            raise OnomastError("The store has changed since it was last linked. Run `onomast link` first.")
        sample = sample_of(graph, labels.persons)
    weights = fit([sample], shipped_weights())
    judged = [pair for pair in sample.observed if labels.judges(*pair)]
    origin = (
        f"Fitted to {len(judged):,} candidate pairs, {len(labels.true_pairs.intersection(judged)):,} of one person."
    )
    with destination(output) as file:
        file.write(weights_text(weights, origin).encode())
    click.echo(f"{origin} Judge the result on labels that it has not seen.", err=True)
