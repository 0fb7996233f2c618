"""A link in PICA+: `$9` in the name field, with the process and its confidence in `$k` and the date in `$v`."""

import re
from collections.abc import Iterable

from ...ontology.records import Authority, Name
from ...ontology.source_record import Field, SourceRecord
from ...ontology.title_links import FieldUpdate
from ..dialects.values.links import read_links
from .marc import Subfields, process

_SCRIPT = frozenset("TU")


def pica_with_links(record: SourceRecord, entries: Iterable[FieldUpdate], source: str) -> SourceRecord:
    fields = list(record.fields)
    added: list[Field] = []
    has_main = any(field.tag in ("028A", "029A") for field in fields)
    for entry in entries:
        if entry.new:
            main = entry.mention.entry == "main" and not has_main
            has_main = has_main or main
            roles = [("4" if re.fullmatch("[a-z]{3}", role) else "B", role) for role in entry.mention.roles]
            field = Field("028A" if main else "028C", "", (*_name(entry.mention.name), *roles))
            added.append(_linked(field, entry, source))
        else:
            fields[entry.mention.field] = _linked(fields[entry.mention.field], entry, source)
    for field in added:
        # Holdings follow the title's own fields, and their tags begin with 1 or 2.
        fields.insert(next((place for place, other in enumerate(fields) if other.tag > field.tag), len(fields)), field)
    return SourceRecord(record.syntax, tuple(fields), record.leader)


def _linked(field: Field, entry: FieldUpdate, source: str) -> Field:
    script = [each for each in field.subfields if each[0] in _SCRIPT]
    rest = [each for each in field.subfields if each[0] not in _SCRIPT]
    # A field may still link to a mere name (Tn), and $9 is not repeatable.
    if entry.authority and (entry.renamed or field.first("9")):
        rest = [*_name(entry.authority.heading), *(each for each in rest if _stays(*each, moved=entry.moved))]
    link = _link(entry.authority, entry.record, source) if entry.authority else []
    confidence = "" if entry.score is None else f" {entry.score:.4f}"
    mark = [("k", process(entry) + confidence), ("v", entry.date[:10].replace("-", ""))]
    return Field(field.tag, field.indicators, (*script, *link, *rest, *(mark if entry.by_machine else ())))


def _link(authority: Authority, record: SourceRecord | None, source: str) -> Subfields:
    """$9 is a number in the title's own database, so another file's record is cited by its name."""
    link: Subfields = []
    if authority.source == source:
        numbers = [field.first("0") for field in (record.fields if record else ()) if field.tag == "003@"]
        numbers += (key[7:] for key in authority.other_keys if key.startswith("DE-101:"))
        link.append(("9", next(filter(None, numbers), authority.id)))
    if authority.source == "DNB":
        link.append(("7", f"gnd/{authority.id}"))
    return link or [("0", f"({authority.source}){authority.id}")]


def _name(name: Name) -> Subfields:
    lived = re.fullmatch(r"([0-9]{3,4})?-([0-9]{3,4})?", name.dates)
    parts = (
        ("d", name.forenames),
        ("a" if name.forenames else "P", name.surname),
        ("n", name.numeration),
        ("l", name.epithet),
        *((("E", lived[1]), ("G", lived[2])) if lived else (("h", name.dates),)),
    )
    return [(code, value) for code, value in parts if value]


def _stays(code: str, value: str, *, moved: bool) -> bool:
    """The role does, and a standard number of the same identity. The rest was copied from the old authority."""
    if code in ("0", "y"):
        return not moved and bool(read_links([value.replace("orcid/", "(orcid)")], "")[1])
    return code == "4" or (code == "B" and not value[:1].isdigit())
