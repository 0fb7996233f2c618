"""Decisions as SSSOM, the Simple Standard for Sharing Ontological Mappings."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import BinaryIO
from urllib.parse import quote, unquote

from ..cypher.graph import Graph
from ..cypher.store import Store
from ..ontology.errors import NotFoundError, OnomastError, StoreError
from ..ontology.records import source_of, split_key
from ..ontology.tables import write_table
from ..ontology.value import to_json
from .decisions import Decider, Ruling, all_decisions, in_force
from .lookup import current_key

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


@dataclass
class Imported:
    recorded: int = 0
    known: int = 0
    refused: list[tuple[int, str]] = field(default_factory=list[tuple[int, str]])


def write_decisions(store: Store, file: BinaryIO) -> None:
    """The `same` and `different` decisions in force. A CURIE is the record's key."""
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


def import_decisions(
    store: Store, text: str, rows: Iterable[tuple[int, Mapping[str, str]]], *, who: str, why: str
) -> Imported:
    """`text` is the file, for its prefixes. A row that cannot stand is refused; the others are recorded."""
    prefixes = dict(_PREFIX.findall(text))
    result = Imported()
    with store.reading() as graph:
        decider = Decider(store, graph)
        for line, row in rows:
            try:
                ruling = _ruling(row)
                pair = decider.pair(*(_record(store, graph, prefixes, row[end]) for end in ("subject_id", "object_id")))
                if (standing := decider.standing(pair)) and standing.ruling == ruling:
                    result.known += 1
                    continue
                author = row.get("author_label") or row.get("author_id") or who
                decider.decide(ruling, *pair, who=author, why=row.get("comment") or why, time=_time(row))
                result.recorded += 1
            except StoreError:
                raise
            except OnomastError as error:
                result.refused.append((line, str(error)))
    return result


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
    """Spreadsheets respell dates."""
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
