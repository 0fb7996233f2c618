"""MARC 21 authority records."""

import re

from ....ontology.dates import parse_edtf
from ....ontology.errors import UnusableRecordError
from ....ontology.records import (
    Authority,
    Deletion,
    Facts,
    LifeDates,
    Mention,
    Name,
    OtherRecord,
    Span,
    Title,
    TitleKind,
    TitleRecord,
)
from ....ontology.source_record import Field
from ..fields import Fields
from ..values.citations import cited_title, listed_title
from ..values.codes import gender, languages
from ..values.countries import countries
from ..values.life import UNDATED, activity, gnd_dates, inferred_dates, life_dates, warn_of_date
from ..values.links import outside_identifiers
from ..values.numbers import Numbers, successor
from ..values.relations import GND_CREATORS, creator_roles, identity_of
from ..values.text import clean, distinct, joined, terms, timestamp
from ..values.titles import distinct_titles, title
from .headings import heading_in, links_in, name_in
from .numbers import authority_identifiers, authority_numbers
from .title import is_suppressed, work_title
from .tracings import coded_identity, related_to, variants_of

_HEADINGS = {
    "110": "corporate body",
    "111": "meeting",
    "130": "work",
    "147": "event",
    "148": "period",
    "150": "subject",
    "151": "place",
    "155": "genre",
    "162": "subject",
    **dict.fromkeys(("180", "181", "182", "185"), "subdivision"),
}
_HEADING_ONLY = frozenset({"001", "003", "005", "008", "040", "100"})
_WORDED_CENTURY = re.compile(r"Jh|Jahrh|siècle|cent")


def authority_kind(fields: Fields) -> str:
    """`person`, `name-title`, another kind, or nothing for a record without a heading."""
    if "100" not in fields:
        if "130" in fields and _creator(fields):
            return "name-title"
        kind = next((kind for tag, kind in _HEADINGS.items() if tag in fields), "")
        return kind or ("person" if {"p", "n"} & set(_entity_codes(fields)) else "")
    heading, fixed = fields["100"][0], fields.text("008")
    if len(fixed) > 32 and fixed[9] in "bcg":
        return "reference"
    if heading.indicators[:1] == "3" or "pif" in _entity_codes(fields):
        return "family"
    codes = {code for code, _ in heading.subfields}
    if "t" in codes:
        return "name-title"
    return "person" if codes.isdisjoint("vxyz") else "subject"


def _entity_codes(fields: Fields) -> list[str]:
    """The GND's type and subtype, which older exports and K10plus put in 079."""
    return fields.values("075", "b") + fields.values("079", "bv") if "075" in fields or "079" in fields else []


def authority_facts(fields: Fields, source: str) -> Facts:
    kind, numbers = authority_kind(fields), authority_numbers(fields, source)
    changed = timestamp(fields.text("005"))
    if _is_gone(fields):
        of = "person" if kind == "person" else "authority"
        return Deletion(source, numbers.id, of, _successors(fields, source, numbers), changed)
    if kind == "name-title":
        return _name_title(fields, source, numbers.id, changed)
    if kind not in ("person", ""):
        return OtherRecord(source, numbers.id, kind, changed)
    heading = heading_in(fields["100"][0], _is_punctuated(fields, numbers)) if "100" in fields else None
    if heading is None:
        raise UnusableRecordError("no heading (100 $a)")
    return _person(fields, source, numbers, heading, changed)


def _is_punctuated(fields: Fields, numbers: Numbers) -> bool:
    """Leader/18 may say so. Records that were catalogued for LC's file always are, and leave it blank."""
    return fields.leader[18:19] == "i" or (numbers.home == "LC" and "040" in fields)


def _is_gone(fields: Fields) -> bool:
    """The GND announces a redirect or deletion in 682 a week before the status changes. A split record lives on."""
    if fields.leader[5] in "dosx" or is_suppressed(fields) or fields.first("100", "a").startswith("!!!Gesperrt"):
        return True
    return any(clean(value).startswith(("Umlenkung", "Loeschung", "Löschung")) for value in fields.values("682", "i"))


def _successors(fields: Fields, source: str, numbers: Numbers) -> tuple[str, ...]:
    found: list[str] = []
    for field in fields["682"]:
        keys = links_in(field, numbers.home or source)[0]
        # The GND spells one target in several ways; LC lists the parts of a split in one field.
        file = keys[0].partition(":")[0] + ":" if keys else ""
        found += [successor([key], source, numbers.home) for key in keys if key.startswith(file)]
    return distinct(key for key in found if key != f"{source}:{numbers.id}")


def _person(fields: Fields, source: str, numbers: Numbers, heading: Name, changed: str) -> Authority:
    if _HEADING_ONLY.issuperset(fields.by_tag) and len(fields["100"]) == 1 and len(fields["100"][0].subfields) == 1:
        return _bare_person(fields, source, numbers, heading, changed)
    punctuated = _is_punctuated(fields, numbers)
    variants, related = variants_of(heading, fields, punctuated), related_to(heading, fields, source, punctuated)
    notes = distinct([clean(" ".join(field.values("abi"))) for field in fields.among("678", "680")])
    undifferentiated = fields.text("008")[32:33] == "b" or "n" in _entity_codes(fields)
    dates = life_dates(heading, _coded_dates(fields))
    if not undifferentiated:
        dates = inferred_dates(dates, variants, (*notes, *fields.values("670", "b")))
    return Authority(
        source,
        numbers.id,
        heading,
        variants,
        related,
        dates,
        authority_identifiers(fields, source, numbers),
        numbers.other_keys,
        numbers.former_keys,
        _titles(fields, (heading, *variants)),
        occupations=terms(fields.values("374", "a") + _traced(fields, "550", "berc", "beru")),
        affiliations=terms(fields.values("373", "a") + [joined(f.values("ab"), ". ") for f in fields["510"]]),
        places=terms(fields.values("370", "abef") + fields.values("551", "a")),
        subjects=terms(fields.values("372", "a") + _traced(fields, "550", "them", "stud", "istr")),
        countries=countries(fields.values("043", "c") + fields.values("370", "c")),
        languages=languages(fields.values("377", "a")),
        notes=notes,
        gender=gender(fields.values("375", "a")),
        identity=identity_of(coded_identity(fields), heading, variants, related),
        undifferentiated=undifferentiated,
        changed=changed,
    )


def _bare_person(fields: Fields, source: str, numbers: Numbers, heading: Name, changed: str) -> Authority:
    """A name and nothing else, as in much of any file, spares the search for forty other fields."""
    return Authority(
        source,
        numbers.id,
        heading,
        dates=life_dates(heading, ()),
        identifiers=outside_identifiers([numbers.as_identifier()], f"{source}:{numbers.id}"),
        other_keys=numbers.other_keys,
        identity=identity_of("", heading, (), ()),
        undifferentiated=fields.text("008")[32:33] == "b",
        changed=changed,
    )


def _gnd_codes(field: Field) -> list[str]:
    """Relation codes, which stood in `$9 4:` before MARC 21 allowed $4 here."""
    codes = field.values("4") + [value[2:] for value in field.values("9") if value.startswith("4:")]
    return [code for code in codes if len(code) == 4]


def _traced(fields: Fields, tag: str, *codes: str) -> list[str]:
    return [field.first("a") for field in fields[tag] if any(code in codes for code in _gnd_codes(field))]


def _coded(fields: Fields, text: str) -> Span | None:
    if not (span := parse_edtf(clean(text))):
        warn_of_date(fields, text)
    return span


def _coded_dates(fields: Fields) -> list[LifeDates]:
    found: list[LifeDates] = []
    for field in fields["046"]:
        born, died, start, end = [_coded(fields, text) if (text := field.first(code)) else None for code in "fgst"]
        if born and not died and _WORDED_CENTURY.search(field.first("f")):
            born, start, end = None, start or born, end or born  # copied from a heading, where it means a lifetime
        found.append(LifeDates(born, died, activity(start, end)))
    for field in fields["548"]:
        remark = " ".join(value[2:] for value in field.values("9") if value.startswith("v:"))
        found.append(gnd_dates(next(iter(_gnd_codes(field)), ""), clean(field.first("a")), remark))
        if found[-1] == UNDATED and any(code.startswith("dat") for code in _gnd_codes(field)):
            warn_of_date(fields, field.first("a"))
    return found


def _titles(fields: Fields, names: tuple[Name, ...]) -> tuple[Title, ...]:
    found = [listed_title(f.first("a"), f.first("b"), f.first("f"), names) for f in fields.among("672", "692")]
    if "670" in fields and not _entity_codes(fields):  # the GND's 670 holds abbreviations of sources, never titles
        found += [cited_title(field.first("a"), field.first("b"), names) for field in fields["670"]]
    return distinct_titles(found)


def _creator(fields: Fields) -> Field | None:
    """The GND links a work to its creator in a 500."""
    creators = (field for code in GND_CREATORS for field in fields["500"] if code in _gnd_codes(field))
    return next((field for field in creators if not field.first("t")), None)


def _name_title(fields: Fields, source: str, number: str, changed: str) -> TitleRecord:
    heading, creator = fields.among("100", "130")[0], _creator(fields)
    field = creator or heading
    name = name_in(field, links=links_in(creator, source)[0] if creator else ())
    if name is None:
        raise UnusableRecordError("no name in the heading (100 $a)")
    roles = creator_roles(_gnd_codes(field))
    found = [title(work_title(heading), TitleKind.NAME_TITLE)]
    found += [title(work_title(field), TitleKind.VARIANT) for field in fields.among("400", "430")]
    mention = Mention(name, "main", fields.in_order.index(field), roles)
    return TitleRecord(source, number, distinct_titles(found), mentions=(mention,), name_title=True, changed=changed)
