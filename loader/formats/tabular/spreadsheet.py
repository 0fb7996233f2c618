"""CSV and TSV with one person on each row."""

import re
import shlex
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice

from ....ontology.dates import day_orders, has_ambiguous_day
from ....ontology.errors import OnomastError
from ....ontology.source_record import Field, SourceRecord
from ....writers.tables import uncell
from .. import limits
from ..encodings.decoder import Decoder
from ..items import Choices, DamagedError, Frame, Framed, Layout, NoRecordsError, Rejected
from ..streams import printable
from . import rows
from .workbook import listed

# The headers that each column is known by, the clearest first. Case, accents, spaces and punctuation do not matter.
HEADERS = {
    "id": "id, record id, local id, person id, authority id, record number, control number, record, identifier, "
    "identifiant, kennung, ppn, idn, number, nummer, numéro, no, nr, lfd nr, key, ref, reference",
    "name": "name, heading, preferred name, authorized name, authorised name, full name, personal name, person, "
    "author, ansetzung, ansetzungsform, bevorzugter name, personenname, autor, verfasser, "
    "vedette, nom complet, nom, auteur",
    "surname": "surname, last name, family name, nachname, familienname, zuname, nom de famille, patronyme",
    "forenames": "forenames, forename, first name, first names, given name, given names, vorname, vornamen, "
    "prénom, prénoms",
    "dates": "dates, life dates, lifespan, date, years, lebensdaten, lebensjahre, daten, dates de vie",
    "born": "born, birth, date of birth, year of birth, birth date, birth year, dob, geboren, geburt, geburtsdatum, "
    "geburtsjahr, naissance, date de naissance, année de naissance, né, née",
    "died": "died, death, date of death, year of death, death date, death year, gestorben, tod, sterbedatum, "
    "todesdatum, sterbejahr, todesjahr, décès, mort, date de décès, date de mort, année de décès",
    "variants": "variants, variant, variant names, variant name, name variants, other names, alternative names, "
    "alternate names, aliases, alias, see from, varianten, namensvarianten, andere namen, abweichende namen, "
    "verweisungen, variantes, autres noms, formes rejetées",
    "titles": "titles, title, works, work, publications, titel, werke, publikationen, titres, titre, oeuvres, œuvres",
    "identifiers": "identifiers, ids, other ids, external ids, other identifiers, same as, identifikatoren, "
    "kennungen, identifiants",
    "isni": "isni, isni id",
    "orcid": "orcid, orcid id",
    "viaf": "viaf, viaf id",
    "wikidata": "wikidata, wikidata id, qid",
    "gnd": "gnd, gnd id, gnd nummer, gnd number",
    "lccn": "lccn, lcnaf, lcnaf id, lc id, loc id",
    "ulan": "ulan, ulan id, getty ulan",
    "idref": "idref, idref id",
    "bnf": "bnf, bnf id",
}
_DATES = ("dates", "born", "died")
_SHORT_DATE = re.compile(rb"(?<![0-9])[0-9]{1,2}[/-][0-9]{1,2}[/-][0-9]{2}")
_REPEATABLE = ("variants", "titles", "identifiers", "gnd", "lccn", "ulan", "idref", "bnf")


def _folded(header: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFD", header.casefold())))


_COLUMNS = {
    _folded(header): (column, rank)
    for column, headers in HEADERS.items()
    for rank, header in enumerate(headers.split(","))
}


def _known(header: str) -> tuple[str, int]:
    folded = _folded(re.sub(r"\(.*", "", header[:80]))
    unnumbered = _COLUMNS.get(folded.rstrip("0123456789"), ("", 0))
    return _COLUMNS.get(folded) or (unnumbered if unnumbered[0] in _REPEATABLE else ("", 0))


def chosen_columns(columns: Mapping[str, str | Sequence[str]]) -> tuple[tuple[str, str], ...]:
    """The user's mapping from our columns to a file's headers, checked."""
    pairs: list[tuple[str, str]] = []
    for name, given in columns.items():
        headers = [given] if isinstance(given, str) else given
        if not (column := _known(name)[0]):
            hint = " The column comes first, then the file's header." * any(_known(each)[0] for each in headers)
            raise OnomastError(f"There is no column {name!r}.{hint} Choose from {', '.join(HEADERS)}.")
        pairs += ((column, header) for header in dict.fromkeys(headers))
        if column not in _REPEATABLE and sum(other == column for other, _ in pairs) > 1:
            raise OnomastError(f"The column {column!r} is given twice. Name one header for it.")
    return tuple(pairs)


def layout_of(name: str, head: bytes, choices: Choices) -> Layout | None:
    """The line that names most columns is the header, if it names the person."""
    best, most = None, 0
    for line, separator, headers in rows.possible_headers(head, choices.codec):
        chosen = {column for column, header in choices.columns if _place_of(header, headers) is not None}
        known = {_known(header)[0] for header in headers} - {""} | chosen
        if known & {"name", "surname"} and (len(headers) > 1 or chosen) and len(known) + len(chosen) > most:
            best, most = (line, separator, headers), len(known) + len(chosen)
    if not best:
        return None
    line, separator, headers = best
    columns, copies = _columns(f"{name}, line {line}", headers, choices)
    container = "TSV" if separator == "\t" else "CSV"
    order = _day_order(head, separator, line, columns)
    return Layout(container, "table", "", None, separator, columns, tuple(headers), copies, line, order)


def without_names(head: bytes, choices: Choices) -> str:
    """What to do about a table in which no column is known to hold names."""
    lines = (list(filter(None, cells)) for _, _, cells in islice(rows.possible_headers(head, choices.codec), 40))
    headers = max(lines, key=len, default=list[str]())
    if missing := _missing_choice(headers, choices):
        return f"a table with {missing}"
    needed = ["name"] if "id" in _columns_named(headers, choices) else ["id", "name"]
    return f"a table with no column {' or '.join(map(repr, needed))}. {_how_to_map(needed, headers)}"


def _columns_named(headers: list[str], choices: Choices) -> set[str]:
    return {_known(header)[0] for header in headers} | {column for column, _ in choices.columns}


def _how_to_map(needed: list[str], headers: list[str]) -> str:
    headers = list(filter(None, headers))
    likely = {"id": "id|key|code|n[or]$", "name": "name|naam|nom|label|person"}
    options: list[str] = []
    for column in needed:
        fitting = [header for header in headers if re.search(likely[column], header, re.IGNORECASE)]
        example = (fitting or (headers if column == "id" else headers[::-1]) or ["HEADER"])[0]
        options.append(f"--column {shlex.quote(f'{column}={printable(example)[:60]}')}")
    return f"Its headers are {listed(headers)}. Say which to use, as in {' '.join(options)}."


def _place_of(header: str, headers: list[str]) -> int | None:
    if header in headers:
        return headers.index(header)
    folded = _folded(header)
    return next((place for place, other in enumerate(headers) if folded and _folded(other[:200]) == folded), None)


def _missing_choice(headers: list[str], choices: Choices) -> str:
    for column, header in choices.columns:
        if _place_of(header, headers) is None:
            return f"no header {header!r} for --column {column}. Its headers are {listed(list(filter(None, headers)))}."
    return ""


def _day_order(head: bytes, separator: str, header_line: int, columns: tuple[str, ...]) -> str:
    """A date such as `28/08/1749` settles how `01/02/1900` is meant, unless another row contradicts it."""
    orders: set[str] = set()
    whole_lines = head[: head.rfind(b"\n") + 1] if len(head) > 100_000 else head
    for _, raw in rows.rows([whole_lines], separator, header_line, len(columns)):
        if _SHORT_DATE.search(raw) and len(raw) < limits.VALUE_LENGTH:
            with suppress(DamagedError):
                cells = zip(columns, rows.cells(raw.decode(errors="replace"), separator), strict=False)
                orders.update(*(day_orders(cell) for column, cell in cells if column in _DATES))
    return orders.pop() if len(orders) == 1 else ""


def _columns(place: str, headers: list[str], choices: Choices) -> tuple[tuple[str, ...], tuple[tuple[int, str], ...]]:
    """The column of each cell, and the cells that serve a second one."""
    if missing := _missing_choice(headers, choices):
        raise NoRecordsError(f"{place}: a table with {missing}")
    known = [_known(header) for header in headers]
    copies: list[tuple[int, str]] = []
    for column, header in choices.columns:
        at = _place_of(header, headers) or 0
        if known[at][1] < 0 or (column == "id" and known[at][0] == "name"):
            copies.append((at, column))
        else:
            known[at] = (column, -1)  # the user's choice outranks every known header
    copied = {column for _, column in copies if column not in _REPEATABLE}
    columns: list[str] = []
    for header, (column, rank) in zip(headers, known, strict=True):
        if column and column not in _REPEATABLE:
            if column in copied or rank > min(other for same, other in known if same == column):
                column = f"{header} (not used)" if header in HEADERS else ""
            elif column in columns:
                raise NoRecordsError(f"{place}: the column {header!r} stands twice. Rename or delete one.")
        columns.append(column or header)
    if "id" not in (*columns, *copied):
        raise NoRecordsError(
            f"{place}: a table of names with no column 'id'. {_how_to_map(['id'], headers)} "
            "If none holds a lasting number for each person, add one."
        )
    return tuple(columns), tuple(copies)


def frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    mark = layout.separator.encode()
    position, full = 0, True
    for _, raw in rows.rows(blocks, layout.separator, layout.header_line, len(layout.columns)):
        if (raw.startswith(b"#") and mark not in raw) or (raw[:1].isalpha() and _is_header(raw, layout)):
            continue
        position += 1
        unfinished = not raw.endswith((b"\n", b"\r", b"\x1a"))
        short = raw.count(mark) < len(layout.columns) - 1
        if unfinished and short and full and position > 1:
            yield Rejected(position, raw, "the file ends inside this row, or before its line break", cut_short=True)
        else:
            yield Frame(position, raw, unfinished)
        full = full and not short


def _is_header(raw: bytes, layout: Layout) -> bool:
    """Joined files repeat their header."""
    first = raw[:200].decode(errors="replace").split(layout.separator)[:2]
    if [cell.strip() for cell in first] == list(layout.headers[:2]):
        return True
    return _known(first[0])[0] == layout.columns[0] and [_known(cell)[0] or cell.strip() for cell in first] == list(
        layout.columns[:2]
    )


def read(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    text, encoding = decoder.decode(raw, "", warnings)
    cells = rows.cells(text, layout.separator)
    rows.check_width(cells, len(layout.columns), layout.separator)
    order = layout.day_order
    copies = [(column, cells[at]) for at, column in layout.copies if at < len(cells)]
    fields = tuple(
        Field(column, order if order and column in _DATES and has_ambiguous_day(cell) else "", text=uncell(cell))
        for column, cell in (*zip(layout.columns, cells, strict=False), *copies)
        if cell
    )
    if not fields:
        raise DamagedError("a row with no text")
    return SourceRecord("table", fields), encoding
