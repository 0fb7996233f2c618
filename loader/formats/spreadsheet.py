"""CSV and TSV with one person on each row."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress

from ...ontology.dates import day_orders, has_ambiguous_day
from ...ontology.source_record import Field, SourceRecord
from ...ontology.tables import uncell
from . import limits, rows
from .decoding import Decoder
from .items import DamagedError, Frame, Framed, Layout, NoRecordsError, Rejected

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
}
_DATES = ("dates", "born", "died")
_SHORT_DATE = re.compile(rb"(?<![0-9])[0-9]{1,2}[/-][0-9]{1,2}[/-][0-9]{2}")
_REPEATABLE = ("variants", "titles", "identifiers")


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


def layout_of(name: str, head: bytes, codec: str) -> Layout | None:
    """The line that names most columns is the header, if it names the person."""
    best, most = None, 0
    for line, separator, headers in rows.possible_headers(head, codec):
        known = {_known(header)[0] for header in headers} - {""}
        if known & {"name", "surname"} and len(headers) > 1 and len(known) > most:
            best, most = (line, separator, headers), len(known)
    if not best:
        return None
    line, separator, headers = best
    columns = _columns(f"{name}, line {line}", headers)
    container = "TSV" if separator == "\t" else "CSV"
    order = _day_order(head, separator, line, columns)
    return Layout(container, "table", separator=separator, columns=columns, header_line=line, day_order=order)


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


def _columns(place: str, headers: list[str]) -> tuple[str, ...]:
    known = [_known(header) for header in headers]
    columns: list[str] = []
    for header, (column, rank) in zip(headers, known, strict=True):
        if column and column not in _REPEATABLE:
            if rank > min(other for same, other in known if same == column):
                column = ""
            elif column in columns:
                raise NoRecordsError(f"{place}: the column {header!r} stands twice. Rename or delete one.")
        columns.append(column or header)
    if "id" not in columns:
        raise NoRecordsError(f"{place}: a table of names with no column 'id'. Add one with a lasting number for each.")
    return tuple(columns)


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
    return _known(first[0])[0] == layout.columns[0] and [_known(cell)[0] or cell.strip() for cell in first] == list(
        layout.columns[:2]
    )


def read(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    text, encoding = decoder.decode(raw, "", warnings)
    cells = rows.cells(text, layout.separator)
    rows.check_width(cells, len(layout.columns), layout.separator)
    order = layout.day_order
    fields = tuple(
        Field(column, order if order and column in _DATES and has_ambiguous_day(cell) else "", text=uncell(cell))
        for column, cell in zip(layout.columns, cells, strict=False)
        if cell
    )
    if not fields:
        raise DamagedError("a row with no text")
    return SourceRecord("table", fields), encoding
