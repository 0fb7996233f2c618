"""An authority record's own, former and outside numbers."""

import re

from msgspec.structs import replace

from ....ontology.records import Identifier, source_of, split_key
from ....ontology.source_record import Field
from ....ontology.sources import key_in
from ..fields import Fields
from ..values.links import as_identifier, key_in_file, lccn_in, outside_identifiers, standard_number
from ..values.numbers import Numbers, numbers_of
from ..values.text import clean
from .headings import links_in, machine_process, machine_processes, names_person, other_scripts

_RERO_NUMBER = re.compile(r"(?:\(RERO\))?(A[0-9]{9})")
_AUTHORITY_LCCN = re.compile(r"(?:n[a-z]?|s[hj]|gf|mp|dg)[0-9]{8,10}")
_MACHINE_REMARK = re.compile(r"Herkunft|Generated|^v:(?:orcid|base|[a-z]{2}[0-9]{3})$")
_NATIONAL_FILES = ("LC", "DNB", "BNF", "SUDOC")


def authority_numbers(fields: Fields, source: str) -> Numbers:
    local, agency = clean(fields.text("001")), clean(fields.text("003"))
    if local and agency in ("", source) and source not in ("LC", "DNB") and not fields.among("010", "024", "035"):
        return Numbers(local)
    system = [key_in(clean(value)) for value in fields.values("035", "a")]
    home, number = _national_number(fields, source, local, agency, system)
    if home == "LC" and lccn_in(local) == number:
        local = number
    others = [key for key in system if _is_system_number(key, source, agency, home)]
    if local and agency and agency != source:
        key = key_in(f"({agency}){local}")
        others.insert(0, "" if source_of(key) == home else key)
    former = [key_in(clean(value)) or f"{source}:{clean(value)}" for value in fields.values("035", "z") if clean(value)]
    if home == "LC":
        former += [key_in_file("lccn", value) for value in fields.values("010", "z")]
    elif home == "DNB":
        former += [key_in_file("gnd", value) for field in _gnd_fields(fields) for value in field.values("z")]
    return numbers_of(source, number, home, local, others, former)


def _national_number(fields: Fields, source: str, local: str, agency: str, system: list[str]) -> tuple[str, str]:
    """A record may carry a national file's number as its own, or only cite it. Who made the record tells which."""
    is_gnd = source == "DNB" or agency == "DE-101" or "079" in fields or "gndgen" in fields.values("075", "2")
    gnd = [key for key in system if key.startswith("DNB:")]
    if is_gnd and not gnd:
        gnd = [key for field in _gnd_fields(fields) if (key := key_in_file("gnd", field.first("a")))]
    if gnd and (is_gnd or not local or agency.startswith(("DE-", "AT-")) or gnd[0] == f"DNB:{local}"):
        return split_key(gnd[0])
    if agency == "DE-588":
        return "DNB", local
    is_lc = source == "LC" or agency == "DLC"
    lccn = lccn_in(fields.first("010", "a"))
    if lccn and (is_lc or not local or agency in ("", "OCoLC") or "DLC" in fields.values("040", "acd")):
        return "LC", lccn
    if (is_lc or lccn) and _AUTHORITY_LCCN.fullmatch(lccn_in(local)):
        return "LC", lccn_in(local)
    if "RERO" in (source, agency) or local.startswith("vtls"):
        for value in fields.values("035", "a"):
            if found := _RERO_NUMBER.fullmatch(value.strip()):
                return "RERO", found[1]
    return ("DNB", split_key(gnd[0])[1]) if gnd and not agency else ("", "")


def _gnd_fields(fields: Fields) -> list[Field]:
    return [field for field in fields["024"] if field.first("2") == "gnd" or "d-nb.info/gnd/" in field.first("a")]


def _is_system_number(key: str, source: str, agency: str, home: str) -> bool:
    """In 035, a database's number for this record, as opposed to another file's number for the person."""
    code = source_of(key)
    return code not in _NATIONAL_FILES and (bool(home) or code in (source, agency, "OCoLC") or code[:3] == "DE-")


def authority_identifiers(fields: Fields, source: str, numbers: Numbers) -> tuple[Identifier, ...]:
    found: list[Identifier | None] = [numbers.as_identifier()]
    processes = machine_processes(fields)
    for field in fields["024"]:
        machine_made = any(map(_MACHINE_REMARK.search, field.values("9"))) or bool(machine_process(field, processes))
        for code, value in field.subfields:
            if code in ("a", "0", "1"):
                number = standard_number(field.first("2") if code == "a" else "", value)
                found.append(replace(number, machine_made=True) if number and machine_made else number)
    for value in fields.values("035", "a"):
        key = key_in(clean(value))
        if not key or not _is_system_number(key, source, clean(fields.text("003")), numbers.home):
            found.append(standard_number("", value))
    if numbers.home != "LC" and "010" in fields:
        found.append(as_identifier(key_in_file("lccn", fields.first("010", "a"))))
    for field in (*fields.among("100", "700"), *other_scripts(fields, "700")):
        if len(field.subfields) > 1 and names_person(field):
            keys, standard = links_in(field, "")
            found += [*standard, *map(as_identifier, keys)]
    return outside_identifiers(found, f"{source}:{numbers.id}")
