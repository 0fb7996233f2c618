"""Decisions as SSSOM, the Simple Standard for Sharing Ontological Mappings."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import BinaryIO
from urllib.parse import quote, unquote

from msgspec.structs import replace

from ...cypher.graph import Graph
from ...cypher.store import Store
from ...ontology.errors import NotFoundError, OnomastError, StoreError
from ...ontology.links import Decision
from ...ontology.records import source_of, split_key
from ...ontology.value import now, to_json
from ...writers.tables import write_table
from .decisions import (
    ContradictionError,
    PairProposal,
    Ruling,
    all_decisions,
    check_consistent,
    effective,
    in_force,
    pair_of,
)
from .lookup import current_key
from .proposals import storable

COLUMNS = (
    "subject_id",
    "predicate_id",
    "object_id",
    "predicate_modifier",
    "mapping_justification",
    "author_label",
    "mapping_date",
    "comment",
)
_SAME = ("exactmatch", "sameas")
# A line of the curie_map, also after a spreadsheet has quoted it and padded it with separators.
_PREFIX = re.compile(r"""^"?#\s+["']*([\w.-]+)["']*:\s+["']*((?:https?|urn):[^\s"',;]+)""", re.MULTILINE)


def write_decisions(store: Store, file: BinaryIO) -> None:
    """Write the `same` and `different` decisions in force as SSSOM TSV. A record's key is its CURIE."""
    decisions = [each for each in in_force(all_decisions(store)) if each.ruling != "unsure"]
    base = store.settings.base_url or f"urn:onomast:{store.identity}"
    header = ["curie_map:"]
    for code in sorted({source_of(key) for each in decisions for key in (each.left, each.right)}):
        start, _, rest = store.settings.sources.get(code).record_uri.partition("{id}")
        header.append(
            f"  {to_json(code)}: {to_json(start if start and not rest else f'{base}/viaf/sourceID/{code}%7C')}"
        )
    licence = store.settings.licence
    header += (
        f"mapping_set_id: {to_json(f'{base}/decisions')}",
        f"license: {to_json(licence if licence.startswith('http') else 'https://w3id.org/sssom/license/unspecified')}",
    )
    file.write("".join(f"#{line}\n" for line in header).encode())
    rows = (
        (
            _curie(each.left),
            "skos:exactMatch",
            _curie(each.right),
            "Not" if each.ruling == "different" else "",
            "semapv:ManualMappingCuration",
            each.who,
            each.time[:10],
            each.why,
        )
        for each in decisions
    )
    write_table(file, COLUMNS, rows)


def _curie(key: str) -> str:
    source, number = split_key(key)
    return f"{source}:{quote(number)}"


class Import(PairProposal):
    """The rows of a file as decisions. A row that cannot stand is refused, and the others are recorded together.

    `text` is the file, for its prefixes. `who` and `why` stand in where a row has no author or comment.
    """

    def __init__(
        self, store: Store, graph: Graph, text: str, rows: Iterable[tuple[int, Mapping[str, str]]], who: str, why: str
    ) -> None:
        super().__init__(store, graph, who, why)
        prefixes = dict(_PREFIX.findall(text))
        self._rows: list[tuple[int, Decision]] = []
        self._unreadable: list[tuple[int, str]] = []
        self.known = 0  # rows that are in force already
        self.refused: list[tuple[int, str]] = []  # lines, each with the reason
        for line, row in rows:
            try:
                ruling = _ruling(row)
                ends = (_record(store, graph, prefixes, row[end]) for end in ("subject_id", "object_id"))
                author = storable(row.get("author_label") or row.get("author_id") or who)
                grounds = storable(row.get("comment") or why)
                decision = Decision(0, *pair_of(store, graph, *ends), ruling, _time(row) or now(), author, grounds)
                self._rows.append((line, decision))
            except StoreError:
                raise
            except OnomastError as error:
                self._unreadable.append((line, str(error)))
        self._pairs = {decision.subject for _, decision in self._rows}

    def entries(self, journal: Sequence[Decision]) -> list[Decision]:
        standing = {each.subject: each for each in effective(self.graph, journal)}
        entries: list[Decision] = []
        self.known, self.refused = 0, list(self._unreadable)
        for line, row in self._rows:
            if (old := standing.get(row.subject)) and old.ruling == row.ruling:
                self.known += 1
                continue
            try:
                check_consistent(row, standing.values())
            except ContradictionError as error:
                self.refused.append((line, str(error)))
                continue
            entries.append(replace(row, number=len(journal) + len(entries) + 1))
            standing[row.subject] = entries[-1]
        self.refused.sort()
        return entries

    def concerns(self, entry: Decision) -> bool:
        return entry.subject in self._pairs


def _ruling(row: Mapping[str, str]) -> Ruling:
    predicate, modifier = re.split("[:#/]", row["predicate_id"].lower())[-1], row.get("predicate_modifier", "").lower()
    if predicate in _SAME and modifier in ("", "not"):
        return "different" if modifier else "same"
    if predicate == "differentfrom" and not modifier:
        return "different"
    raise OnomastError(
        f"{row['predicate_id']} says neither same nor different. Write skos:exactMatch, with or without the "
        "predicate_modifier Not."
    )


def _record(store: Store, graph: Graph, prefixes: Mapping[str, str], curie: str) -> str:
    """What the file says that a prefix means comes before what it means here."""
    prefix, number = split_key(curie)
    sources = store.settings.sources
    expanded = sources.key_of_uri(prefixes[prefix] + number) if prefix in prefixes else ""
    try:
        return current_key(graph, sources, expanded or unquote(curie))
    except NotFoundError:
        if not expanded or source_of(expanded) == prefix:
            raise
    # The same file may be loaded here under a code of its own.
    return current_key(graph, sources, unquote(curie))


def _time(row: Mapping[str, str]) -> str:
    """Read a row's `mapping_date`, in any unambiguous form into which a spreadsheet may have changed it."""
    text = row.get("mapping_date", "")
    if not text:
        return ""
    readings: set[date] = set()
    if found := re.match(r"(\d{1,4})([-./])(\d{1,2})\2(\d{1,4})", text):
        a, b, c = int(found[1]), int(found[3]), int(found[4])
        for year, month, day in [(a, b, c), (c, b, a), *([] if found[2] == "." else [(c, a, b)])]:
            with suppress(ValueError):
                readings.update([date(year, month, day)] if year > 999 else [])
    for pattern in "%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%B %d, %Y", "%Y%m%d":
        with suppress(ValueError):
            readings.add(datetime.strptime(text, pattern).date())
    if len(readings) != 1:
        cause = "may have the day or the month first" if readings else "is no date"
        raise OnomastError(f"mapping_date {text!r} {cause}. Write it as YYYY-MM-DD.")
    return f"{readings.pop()}T00:00:00Z"
