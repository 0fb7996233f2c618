"""GND authority records in PICA+."""

from msgspec.structs import replace

from ....ontology.errors import UnusableRecordError
from ....ontology.records import (
    Authority,
    Deletion,
    Facts,
    Identifier,
    LifeDates,
    Mention,
    Name,
    OtherRecord,
    Relation,
    TitleKind,
    TitleRecord,
)
from ....ontology.source_record import Field
from ....ontology.sources import key_in
from ..fields import Fields
from ..values.citations import listed_title
from ..values.codes import gender, languages
from ..values.countries import iso_country
from ..values.life import gnd_dates, inferred_dates, life_dates
from ..values.links import as_identifier, key_in_file, outside_identifiers, standard_number
from ..values.names import other_forms, with_dates
from ..values.numbers import Numbers, numbers_of, successor
from ..values.relations import GND_CREATORS, creator_roles, gnd_identity, gnd_relation, identity_of
from ..values.text import clean, distinct, joined, terms
from ..values.titles import distinct_titles, title
from .headings import heading_in, linked_heading, links_in, name_in
from .marks import changed_at

_KINDS = {"b": "corporate body", "f": "meeting", "g": "place", "k": "classification", "s": "subject", "u": "work"}
_PREDECESSORS = {"gnd": "DNB", "pnd": "DE-588a", "gkd": "DE-588b", "swd": "DE-588c"}
# A record coded for a split (`s`, `p`, `g`) hands titles to another, and lives on.
_GONE = frozenset({"d", "u", "zd", "zu"})


def authority_kind(fields: Fields) -> str:
    code = fields.first("002@", "0").strip()
    if code[3:4] == "e":
        return "reference"
    if code[1:2] in ("p", "n") or (not code and "028A" in fields):
        return "family" if "pif" in fields.values("004B", "a") else "person"
    if code[1:2] == "u" and _creator(fields):
        return "name-title"
    return _KINDS.get(code[1:2], "authority")


def authority_facts(fields: Fields, source: str) -> Facts:
    kind, numbers, changed = authority_kind(fields), _numbers(fields, source), changed_at(fields)
    locked = any(value.startswith("!!!Gesperrt") for value in fields.values("028A", "aPd"))
    if locked or fields.first("008@", "a").strip() in _GONE:
        of = "person" if kind == "person" else "authority"
        targets = distinct(successor(links_in(field, source)[0], source, numbers.home) for field in fields["039I"])
        return Deletion(source, numbers.id, of, targets, changed)
    if kind == "person":
        return _person(fields, source, numbers, changed)
    if kind == "name-title":
        return _work(fields, source, numbers.id, changed)
    return OtherRecord(source, numbers.id, kind, changed)


def _numbers(fields: Fields, source: str) -> Numbers:
    local = clean(fields.first("003@", "0"))
    stated = [key_in_file("gnd", field.first("0")) for field in fields["007K"] if field.first("a") in ("gnd", "")]
    own = next((key for key in (*stated, key_in(fields.first("003U", "a"))) if key.startswith("DNB:")), "")
    # For persons, the DNB's own number is the GND number. K10plus shows itself by the SWB's number in 003S.
    others = [f"DE-101:{local}"] if own == f"DNB:{local}" else []
    if local and "003S" in fields:
        others += [f"DE-627:{local}", f"DE-576:{clean(fields.first('003S', '0'))}"]
    former = [key_in(uri) for uri in fields.values("003U", "z")]
    for field in fields["007N"]:
        if (file := _PREDECESSORS.get(field.first("a"))) and (number := clean(field.first("0"))):
            former.append(f"{file}:{number}")
    return numbers_of(source, own.removeprefix("DNB:"), "DNB", local, others, former)


def _person(fields: Fields, source: str, numbers: Numbers, changed: str) -> Authority:
    heading = heading_in(fields["028A"][0]) if "028A" in fields else None
    if heading is None:
        raise UnusableRecordError("no heading (028A)")
    coded = [_dates(field) for field in fields["060R"]]
    forms = [*fields["028A"][1:], *fields.among("028@", "028P")]
    variants = other_forms(heading, [heading_in(field, gnd_relation(field.values("4"))) for field in forms])
    related = other_forms(heading, [_related(field, source) for field in fields["028R"]])
    notes = distinct(clean(" ".join(field.values("ab"))) for field in fields["050G"])
    undifferentiated = fields.first("002@", "0")[1:2] == "n"
    dates, names = life_dates(heading, coded), (heading, *variants)
    years = next((_written(field) for field in fields["060R"] if field.first("4") == "datl"), "")
    return Authority(
        source,
        numbers.id,
        with_dates(heading, heading.dates or years),  # as the GND shows the heading in MARC 21
        variants,
        related,
        dates if undifferentiated else inferred_dates(dates, variants, notes),
        _identifiers(fields, source, numbers),
        numbers.other_keys,
        numbers.former_keys,
        distinct_titles(listed_title(f.first("a"), f.first("b"), f.first("f"), names) for f in fields["046G"]),
        occupations=_traced(fields, "berc", "beru"),
        affiliations=terms([joined([linked_heading(field), *field.values("b")], ". ") for field in fields["029R"]]),
        places=terms([linked_heading(field) for field in fields["065R"]]),
        subjects=_traced(fields, "them", "stud", "istr"),
        countries=distinct(map(iso_country, fields.values("042B", "a"))),
        languages=languages(fields.values("042C", "a")),
        notes=notes,
        gender=gender(fields.values("032T", "a")),
        identity=identity_of(gnd_identity(fields.values("004B", "a")), heading, variants, related),
        undifferentiated=undifferentiated,
        changed=changed,
    )


def _related(field: Field, source: str) -> Name | None:
    codes = field.values("4")
    relation = gnd_relation(codes) or (Relation.OTHER_PERSON if codes else Relation.UNSTATED)
    return heading_in(field, relation, links_in(field, source)[0])


def _written(field: Field) -> str:
    """A time statement has a start and an end, or one point, or an approximate wording."""
    start, end = clean(field.first("a")), clean(field.first("b"))
    return f"{start}-{end}" if start or end else clean(field.first("c") or field.first("d"))


def _dates(field: Field) -> LifeDates:
    return gnd_dates(field.first("4"), _written(field), "ca." if field.first("d") else " ".join(field.values("v")))


def _traced(fields: Fields, *codes: str) -> tuple[str, ...]:
    return terms([linked_heading(field) for field in fields["041R"] if field.first("4") in codes])


def _identifiers(fields: Fields, source: str, numbers: Numbers) -> tuple[Identifier, ...]:
    found = [numbers.as_identifier()]
    for field in fields["006Y"]:
        number = standard_number(field.first("S"), field.first("0"))
        found.append(replace(number, machine_made=True) if number and "Herkunft" in field.first("v") else number)
    for field in fields["028P"]:
        key = key_in_file(field.first("S"), field.first("0")) or key_in_file(field.first("2"), field.first("0"))
        found.append(as_identifier(key or key_in(field.first("u"))))
    return outside_identifiers(found, f"{source}:{numbers.id}")


def _creator(fields: Fields) -> Field | None:
    creators = (field for code in GND_CREATORS for field in fields["028R"] if code in field.values("4"))
    return next((field for field in creators if name_in(field)), None)


def _work(fields: Fields, source: str, number: str, changed: str) -> TitleRecord:
    creator = _creator(fields)
    name = creator and name_in(creator, links=links_in(creator, source)[0])
    assert creator is not None and name is not None
    found = [title(joined(field.values("amnpr"), ", "), TitleKind.NAME_TITLE) for field in fields["022A"][:1]]
    found += [title(joined(field.values("amnpr"), ", "), TitleKind.VARIANT) for field in fields["022@"]]
    mention = Mention(name, "main", fields.in_order.index(creator), creator_roles(creator.values("4")))
    return TitleRecord(source, number, distinct_titles(found), mentions=(mention,), name_title=True, changed=changed)
