"""Pairs of records as rows of a table."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .options import open_store
from .output import destination, warn_if_behind

if TYPE_CHECKING:
    from ..cypher.graph import Graph
    from ..linker.core.findings import FlaggedPair
    from ..ontology.links import Link

RECORDS = ("record_a", "heading_a", "record_b", "heading_b")
VERDICT = ("score", "probability", "reason", "evidence")


def record_cells(case: "FlaggedPair") -> tuple[str, ...]:
    return case.left.key, case.left.authority.heading.text, case.right.key, case.right.authority.heading.text


def verdict_cells(link: "Link") -> tuple[object, ...]:
    lines: list[str] = []
    for line in link.evidence:
        values = " / ".join(dict.fromkeys(filter(None, (line.left, line.right))))
        lines.append(f"{line.kind} {line.weight:+.1f}: {values or line.note}")
    probability = None if link.probability is None else round(link.probability, 4)
    return round(link.score, 2), probability, link.reason, " | ".join(lines)


def export_table(
    output: Path | None, header: Sequence[str], rows: Callable[["Graph"], Iterable[Sequence[object]]]
) -> None:
    from ..writers.tables import write_table

    store = open_store()
    with destination(output) as file, store.reading(steady=True) as graph:
        warn_if_behind(graph)
        write_table(file, header, rows(graph))
