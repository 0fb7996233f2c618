from collections.abc import Iterator
from pathlib import Path

import click

from ..case_tables import RECORDS, export_table, record_cells
from ..options import output_option, store_options

_HEADER = ("judgement", *RECORDS, "about_a", "about_b", "score", "stratum", "population")


@click.command("sample")
@click.option("--size", type=click.IntRange(min=4), default=200, show_default=True, metavar="N", help="Pairs to draw.")
@click.option("--seed", type=int, default=0, metavar="N", help="Another number draws another sample.")
@output_option
@store_options
def command(size: int, seed: int, output: Path | None) -> None:
    """Pairs to judge by hand, stratified by score.

    Write same, different or unsure in the column `judgement`. Then `onomast evaluate FILE` estimates the error rate.
    """
    from ...cypher.graph import Graph
    from ...linker.core.findings import cases, summary
    from ...linker.evaluation.published import scored_pairs
    from ...linker.evaluation.sample import draw, stratify

    def rows(graph: Graph) -> Iterator[tuple[object, ...]]:
        drawn = draw(stratify(scored_pairs(graph)), size, seed)
        for each, case in zip(drawn, cases(graph, ((each.pair.left, each.pair.right) for each in drawn)), strict=True):
            about = summary(case.left, case.right), summary(case.right, case.left)
            yield "", *record_cells(case), *about, round(each.pair.score, 2), each.stratum, each.population

    export_table(output, _HEADER, rows)
