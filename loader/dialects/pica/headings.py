"""PICA's personal name fields, with the data that a link copies into them from the authority record."""

import re

from msgspec.structs import replace

from ....ontology.records import Identifier, Name, Relation
from ....ontology.source_record import Field
from ..values.links import TRANSFERS, key_in_file, read_links
from ..values.names import as_written, assemble, inverted
from ..values.text import clean, distinct, joined

# The older expansion is one string: `Palandt, Otto *1877-1951*`, perhaps with `[Tp1]` or `; ID: gnd/…` after it.
_DISPLAY = re.compile(r"([^*\[;]*)(?:\*([^*]*)\*)?")
_DISPLAYED_TYPE = re.compile(r"\[(T[a-z])[0-9a-z]*\]")
_DISPLAYED_GND = re.compile(r"gnd/([0-9][0-9X-]*)")


def linked_type(field: Field) -> str:
    """The type of the record that a field links to, such as `Tp`: the DNB has it in $7, K10plus in $V."""
    for value in field.values("7V"):
        if value[:1] == "T":
            return value[:2]
    found = _DISPLAYED_TYPE.search(field.first("8"))
    return found[1] if found else ""


def _is_k10plus(field: Field) -> bool:
    """K10plus copies a name under capital codes; in the DNB's data, $A names the authority file."""
    return (
        field.first("V")[:1] == "T"
        or "/" in field.first("7")
        or bool(field.first("A") and field.first("D") and not field.first("a"))
    )


def linked_heading(field: Field) -> str:
    """The name of the body, place or subject in a field."""
    name = field.first("a") or (field.first("A") if _is_k10plus(field) else "")
    return name or re.split(r" ; ID:| \[T", field.first("8"), maxsplit=1)[0]


def _parts(field: Field) -> tuple[str, str, str, list[str], str]:
    """Surname, forenames, numeration, epithets and dates."""
    first = field.first
    if _is_k10plus(field) and (first("A") or first("P")) and not first("a"):
        forenames = joined(field.values("DC") + field.values("c"))
        return first("A") or first("P"), forenames, first("N") or first("n"), field.values("Ll"), _dates(field)
    if first("a") or first("P") or first("d") or not first("8"):
        surname, forenames = first("a") or first("P") or first("5"), joined([first("d"), first("c")])
        return surname, forenames, first("n"), field.values("l"), _dates(field) or _displayed(field)[1]
    text, dates = _displayed(field)
    return text, "", "", [], dates


def name_in(field: Field, relation: Relation = Relation.UNSTATED, links: tuple[str, ...] = ()) -> Name | None:
    first = field.first
    surname, forenames, numeration, epithets, dates = _parts(field)
    name = assemble(surname, forenames, numeration, epithets, "", dates)
    if not name.surname:
        return None
    language = first("L") if first("L").islower() and len(first("L")) == 3 and not _is_k10plus(field) else ""
    return replace(name, script=clean(first("U")), language=language, relation=relation, links=links)


def heading_in(field: Field, relation: Relation = Relation.UNSTATED, links: tuple[str, ...] = ()) -> Name | None:
    """A name in an authority record. PICA+ gives its parts no order, so they stand as in the GND's MARC 21."""
    name = name_in(field, relation, links)
    surname, forenames, numeration, epithets, dates = _parts(field)
    # Untrimmed, so that an abbreviated forename keeps its stop.
    forenames = " ".join(filter(None, (field.first("d"), field.first("c")))) if field.first("d") else forenames
    parts = ("a", inverted(surname, forenames)), ("b", numeration), *(("c", each) for each in epithets), ("d", dates)
    return name and as_written(name, parts)


def _displayed(field: Field) -> tuple[str, str]:
    found = _DISPLAY.match(field.first("8"))
    return (found[1], found[2] or "") if found else ("", "")


def _dates(field: Field) -> str:
    """$E is a year of birth or a code for how the field was made, and $B a role or, in older data, a year of death."""
    born, died = (next(filter(_is_year, field.values(codes)), "") for codes in ("E", "GMB"))
    return f"{born}-{died}" if born or died else field.first("h")


def _is_year(text: str) -> bool:
    return text.lstrip("v")[:1].isdigit()


def gnd_key(field: Field) -> str:
    if field.first("A") == "gnd" or (field.first("0") and linked_type(field) and not _is_k10plus(field)):
        return key_in_file("gnd", field.first("0"))
    found = _DISPLAYED_GND.search(" ".join(field.values("78")))
    return key_in_file("gnd", found[1]) if found else ""


def links_in(field: Field, source: str) -> tuple[tuple[str, ...], tuple[Identifier, ...]]:
    """The GND number, then $9, which is local to the database. A link to a mere name (Tn) identifies nobody."""
    stated, identifiers = read_links([value.replace("orcid/", "(orcid)") for value in field.values("07y")], "")
    if linked_type(field) == "Tn":
        return (), identifiers
    gnd, local = gnd_key(field), clean(field.first("9"))
    keys = [gnd, *(key for key in stated if not key.startswith("URI:"))]
    if local:
        database = "DE-627" if _is_k10plus(field) else "DE-101" if gnd and field.first("0") else ""
        keys.append(database and f"{database}:{local}")
        if database != "DE-101" and not (gnd and source == "DNB"):
            keys.append(f"{source}:{local}")
    return distinct(keys + list(stated)), identifiers


def machine_process(field: Field) -> str:
    """K10plus names the process in $k. The DNB has it in $H, after a code in $E: `m` by machine, `i` by a person."""
    if process := clean(field.first("k")):
        return process.split()[0].rstrip(",;:") if not process.startswith("maschinell") else process
    process, made = clean(field.first("H")), field.values("E")
    if "m" in made or (process and "i" not in made and process not in TRANSFERS):
        return process or "unnamed"
    return ""
