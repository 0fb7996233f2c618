"""What people say is true, read from their tables: labels, and judged samples."""

import re
from collections.abc import Iterable
from itertools import chain, islice
from pathlib import Path

from ..linker.evaluation.labels import Labels
from ..linker.evaluation.sample import STRATA, JudgedPair, Judgement
from ..linker.evaluation.title_labels import TitleLabels
from ..loader.formats.tabular.tables import read_table
from ..ontology.errors import UnreadableInputError
from ..ontology.sources import record_key

Rows = Iterable[tuple[int, dict[str, str]]]

_LABELS = ("person", "source", "record")
_TITLE_LABELS = ("record", "name", "authority")
_SAMPLE = ("judgement", "record_a", "record_b", "stratum", "population")
_JUDGEMENTS: dict[str, Judgement] = {
    **dict.fromkeys(("same", "yes", "y", "1", "true"), "same"),
    **dict.fromkeys(("different", "no", "n", "0", "false"), "different"),
    **dict.fromkeys(("unsure", "?"), "unsure"),
    "": "",
}
# A spreadsheet may add a separator of thousands.
_POPULATION = re.compile(r"[0-9]{1,12}|[0-9]{1,3}(?:\D[0-9]{3}){1,3}")


def read_judgements(path: Path, sheet: str | None = None) -> Labels | TitleLabels | list[JudgedPair]:
    """Labels of records, labels of the names in titles, or a judged sample: whichever the header shows."""
    rows = read_table(path, (), sheet=sheet)
    try:
        first = list(islice(rows, 1))
    except UnreadableInputError:
        first = []  # the second reading says what is wrong, and which columns are needed
    header = first[0][1].keys() if first else set[str]()
    required, read = _LABELS, _labels
    if "person" not in header and not header.isdisjoint(("judgement", "stratum")):
        required, read = _SAMPLE, _sample
    elif "person" not in header and "authority" in header:
        required, read = _TITLE_LABELS, _title_labels
    # Only a header that needs a second look costs a second reading, so a pipe works too.
    return read(path, chain(first, rows) if header >= set(required) else read_table(path, required, sheet=sheet))


def _title_labels(path: Path, rows: Rows) -> TitleLabels:
    return TitleLabels((row.get("source", ""), row["record"], row["name"], row["authority"]) for _, row in rows)


def _labels(path: Path, rows: Rows) -> Labels:
    persons: dict[str, str] = {}
    cases: dict[str, str] = {}
    for line, row in rows:
        if empty := [column for column in _LABELS if not row[column]]:
            raise UnreadableInputError(f"{path}, line {line}: no {empty[0]}. Fill it in, or delete the row.")
        key = record_key(row["source"], row["record"])
        if persons.setdefault(key, row["person"]) != row["person"]:
            raise UnreadableInputError(
                f"{path}, line {line}: {key} is already labelled as person {persons[key]}. Keep one of the two rows."
            )
        cases[key] = row.get("case", "")
    if not persons:
        raise UnreadableInputError(f"{path}: has no rows. Give one for each labelled record.")
    return Labels(persons, cases)


def _sample(path: Path, rows: Rows) -> list[JudgedPair]:
    sample: dict[tuple[str, str], JudgedPair] = {}
    populations: dict[str, int] = {}
    for line, row in rows:
        place, stratum = f"{path}, line {line}", row["stratum"].lower()
        judgement = _JUDGEMENTS.get(row["judgement"].lower())
        if judgement is None:
            raise UnreadableInputError(
                f"{place}: {row['judgement']!r} is no judgement. Write same, different or unsure, or leave it empty."
            )
        population = int(re.sub(r"\D", "", row["population"])) if _POPULATION.fullmatch(row["population"]) else 0
        if stratum not in STRATA or not population or populations.setdefault(stratum, population) != population:
            raise UnreadableInputError(
                f"{place}: the stratum or its population was changed. Restore what `onomast export sample` wrote."
            )
        judged = JudgedPair(stratum, population, judgement)
        if sample.setdefault((row["record_a"], row["record_b"]), judged) != judged:
            raise UnreadableInputError(f"{place}: this pair stands twice, judged differently. Keep one of the rows.")
    if not any(judged.judgement for judged in sample.values()):
        raise UnreadableInputError(f"{path}: nothing is judged yet. Write same or different in the column judgement.")
    return list(sample.values())
