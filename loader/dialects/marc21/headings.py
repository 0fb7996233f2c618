"""The personal name fields (X00), and the fields that refer to them: 880 and 883."""

import re
from itertools import takewhile

from ....ontology.records import Identifier, Name, Relation
from ....ontology.source_record import Field
from ..fields import Fields
from ..values.links import TRANSFERS, read_links
from ..values.names import as_written, parse_name
from ..values.text import clean, joined, trim, unbracket

# Before Unicode, $6 named a script by its MARC-8 escape.
_SCRIPTS = {"(2": "Hebr", "(3": "Arab", "(4": "Arab", "(N": "Cyrl", "(Q": "Cyrl", "(S": "Grek", "(B": "Latn"}
_LINKAGE = re.compile(r"\W*([0-9]{3})-([0-9]+)(?:/([^/]*))?")
_LCCN = re.compile(r"n[a-z]?[ #]*[0-9]{8,10} *")
_NAME_CODES = frozenset("abcdgjq")
_ISSUERS = {"gnd": "DNB", "naf": "LC", "lcnaf": "LC", "idref": "SUDOC"}


def name_in(field: Field, relation: Relation = Relation.UNSTATED, links: tuple[str, ...] = ()) -> Name | None:
    """The name before any title. The DNB gives script and language in $9."""
    text = numeration = fuller = dates = script = language = ""
    epithets: list[str] = []
    for code, value in field.subfields:
        if code == "a":
            text = f"{text} {value}" if text else value
        elif code == "d":
            dates = dates or unbracket(value)
        elif code == "c":
            epithets.append(unbracket(value))
        elif code == "q":
            fuller = unbracket(value)
        elif code == "b":
            numeration = trim(value).rstrip(".")
        elif code == "9":
            script = clean(value[2:]) if value.startswith("U:") else script
            language = clean(value[2:]) if value.startswith("L:") else language
        elif code == "6" and field.tag == "880":
            script = script or linkage(field)[2]
        elif code == "t":
            break
    name = parse_name(text)
    if not name.surname:
        return None
    if not (dates or links or epithets or fuller or numeration or script or language or relation):
        return name
    forenames = name.forenames
    if not forenames and len(numeration) > 2 and field.indicators[:1] == "1" and numeration.istitle():
        forenames, numeration = numeration, ""  # a forename in $b, as UNIMARC has it
    epithet = joined((name.epithet, *epithets), ", ") if epithets else name.epithet
    numeration, fuller, dates = numeration or name.numeration, fuller or name.fuller, dates or name.dates
    return Name(name.surname, forenames, numeration, epithet, fuller, dates, script, language, relation, links)


def heading_in(
    field: Field, punctuated: bool, relation: Relation = Relation.UNSTATED, links: tuple[str, ...] = ()
) -> Name | None:
    """A name in an authority record, which is shown and exported as it is written."""
    name = name_in(field, relation, links)
    if name is None or field.subfields == (("a", name.plain),):
        return name
    before_title = takewhile(lambda subfield: subfield[0] != "t", field.subfields)
    return as_written(name, (each for each in before_title if each[0] in _NAME_CODES), punctuated=punctuated)


def names_person(field: Field) -> bool:
    """Not a family, and not a work of the person's."""
    return field.indicators[:1] != "3" and not field.first("t")


def links_in(field: Field, source: str) -> tuple[tuple[str, ...], tuple[Identifier, ...]]:
    """$0 and $1, Alma's $B, and Koha's number in $9. A bare number is the source's unless the field shows its file."""
    values: list[str] = []
    issuer = source
    for code, value in field.subfields:
        if code in ("0", "1"):
            values.append(f"(DLC){value}" if value[:1] == "n" and _LCCN.fullmatch(value) else value)
        elif code == "2":
            issuer = _ISSUERS.get(value, source)
        elif code == "B" and value.startswith("GND-"):
            values.append(f"(DE-588){value[4:]}")
        elif code == "9" and value.isdigit():
            values.append(f"({source}){value}")
    return read_links(values, issuer) if values else ((), ())


def linkage(field: Field) -> tuple[str, int, str]:
    """From $6: the tag of the partner field, the number that pairs the two (0 for none), and the script."""
    found = _LINKAGE.match(field.first("6"))
    if not found:
        return "", 0, ""
    script = (found[3] or "").strip("\u200e\u200f ")
    return found[1], int(found[2][:6]), _SCRIPTS.get(script, script if len(script) == 4 and script.isalpha() else "")


def other_scripts(fields: Fields, *tags: str) -> list[Field]:
    """The 880s that stand for any of the tags."""
    return [field for field in fields["880"] if linkage(field)[0] in tags]


def machine_processes(fields: Fields) -> dict[str, str]:
    """The processes in 883 that make links by machine, by the whole $8 that pairs each with its fields."""
    found: dict[str, str] = {}
    for note in fields["883"]:
        made = note.indicators[:1]
        if made != "2":
            process = trim(note.first("a")) or trim(note.first("u").rpartition("#")[2])
            if made == "0" or process not in TRANSFERS:
                found.update(dict.fromkeys(note.values("8"), process or "unnamed"))
    return found


def machine_process(field: Field, processes: dict[str, str]) -> str:
    return next((processes[pair] for pair in field.values("8") if pair in processes), "")
