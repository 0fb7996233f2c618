"""A link in MARC 21: `$0` in the name field, and an 883 that says how it was made, paired with it by `$8`."""

import re
from collections.abc import Iterable

from ...ontology.records import Name, split_key
from ...ontology.source_record import Field, SourceRecord
from ...ontology.sources import Sources, key_in
from ...ontology.title_links import FieldUpdate
from ..dialects.values.links import read_links

Subfields = list[tuple[str, str]]

_ORGANISATIONS = {"DNB": "DE-588", "LC": "DLC", "BNF": "FrPBN"}
_NAME = frozenset("abcdq")
# The second indicator and $2 of a subject heading from each file.
_THESAURI = {"LC": ("0", ""), "DNB": ("7", "gnd")}


def process(entry: FieldUpdate) -> str:
    return "onomast-" + "-".join(entry.method.lower().split())


def marc_with_links(record: SourceRecord, entries: Iterable[FieldUpdate], sources: Sources) -> SourceRecord:
    fields = list(record.fields)
    taken = (re.match(r"\s*([0-9]{1,6})", value) for field in fields for value in field.values("8"))
    number = max((int(found[1]) for found in taken if found), default=0)
    added: list[Field] = []
    has_main = any(field.tag in ("100", "110", "111", "130") for field in fields)
    for entry in entries:
        number += 1
        pair = f"{number}\\p"
        if entry.new:
            main = entry.mention.entry == "main" and not has_main
            has_main = has_main or main
            added.append(_linked(_new_field(entry, "100" if main else "700"), entry, pair, sources))
        else:
            fields[entry.mention.field] = _linked(fields[entry.mention.field], entry, pair, sources)
        confidence = [("c", f"{entry.score:.4f}")] if entry.by_machine and entry.score is not None else []
        note = (("8", pair), ("a", process(entry)), *confidence, ("d", entry.date[:10].replace("-", "")))
        added.append(Field("883", "0 " if entry.by_machine else "2 ", note))
    for field in added:
        before = [place for place, other in enumerate(fields, 1) if other.tag.isdigit() and other.tag <= field.tag]
        fields.insert(max(before, default=0), field)
    return SourceRecord(record.syntax, tuple(fields), record.leader)


def name_subfields(name: Name) -> Subfields:
    if name.written:
        return list(name.written)
    parts = (name.plain, name.numeration, name.epithet, name.fuller and f"({name.fuller})", name.dates)
    return [(code, value) for code, value in zip("abcqd", parts, strict=True) if value]


def name_indicator(name: Name) -> str:
    return "1" if name.forenames else "0"


def _new_field(entry: FieldUpdate, tag: str) -> Field:
    name = entry.mention.name
    roles = [("4" if re.fullmatch("[a-z]{3}", role) else "e", role) for role in entry.mention.roles]
    return Field(tag, f"{name_indicator(name)} ", (*name_subfields(name), *roles))


def _linked(field: Field, entry: FieldUpdate, pair: str, sources: Sources) -> Field:
    if entry.renamed:
        field = _renamed(field, entry)
    subfields = list(field.subfields)
    if entry.authority:
        code, number = split_key(entry.authority.key)
        uri = sources.same_as_uri(entry.authority.key) if code == "DNB" else sources.record_uri(entry.authority.key)
        cited = f"({_ORGANISATIONS.get(code, code)}){number}"
        links = [cited if key_in(cited) == entry.authority.key or not uri else "", uri]
        subfields += (("0", link) for link in links if link)
    # $6 must stay first.
    subfields.insert(1 if subfields and subfields[0][0] == "6" else 0, ("8", pair))
    return Field(field.tag, field.indicators, tuple(subfields))


def _renamed(field: Field, entry: FieldUpdate) -> Field:
    """Roles and subdivisions stay. So do ISNIs and ORCIDs, unless the title moves to another identity."""
    if not entry.authority:
        return field
    own = next((each for each in (entry.record.fields if entry.record else ()) if each.tag == "100"), None)
    if own and own.indicators[:1] in ("0", "1") and entry.record and entry.record.leader[6:7] == "z":
        first, heading = own.indicators[0], [each for each in own.subfields if each[0] in _NAME]
    else:
        first, heading = name_indicator(entry.authority.heading), name_subfields(entry.authority.heading)
    old = [place for place, (code, _) in enumerate(field.subfields) if code in _NAME]
    if old and field.subfields[old[-1]][1].endswith(",") and not heading[-1][1].endswith((",", "-")):
        heading[-1] = heading[-1][0], heading[-1][1] + ","
    same_file = any(link.startswith(f"{entry.authority.source}:") for link in entry.mention.name.links)
    same_file = same_file or (entry.moved and not entry.mention.name.links)
    kept: Subfields = []
    for place, (code, value) in enumerate(field.subfields):
        kept += heading if old and place == old[0] else ()
        if code not in _NAME and not _is_link(code, value, entry.moved) and (code != "2" or same_file):
            kept.append((code, value))
    second = field.indicators[1:2] or " "
    if field.tag == "600" and not same_file:
        second, thesaurus = _THESAURI.get(entry.authority.source, ("4", ""))
        kept += [("2", thesaurus)] if thesaurus else []
    indicators = field.indicators if field.tag == "689" else first + second
    return Field(field.tag, indicators, tuple(kept if old else heading + kept))


def _is_link(code: str, value: str, moved: bool) -> bool:
    if code in ("0", "1"):
        return moved or not read_links([value], "")[1]
    return (code == "B" and value.startswith("GND-")) or (code == "9" and value.isdigit())
