"""UNIMARC authority records."""

from msgspec.structs import replace

from ....ontology.errors import UnusableRecordError
from ....ontology.records import (
    Authority,
    Deletion,
    Facts,
    Identifier,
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
from ..values.citations import cited_title
from ..values.codes import Gender, languages
from ..values.countries import iso_country
from ..values.life import inferred_dates, life_dates
from ..values.links import outside_identifiers, read_links, standard_number
from ..values.names import other_forms
from ..values.numbers import Numbers, numbers_of, successor
from ..values.relations import identity_of, relation_in, says_shared_pseudonym
from ..values.text import clean, distinct, joined, terms, timestamp
from ..values.titles import distinct_titles, title
from .coded_dates import coded_dates
from .headings import BNF_NUMBER, embedded, heading_in, issuer, links_in, name_in

_HEADINGS = {
    "200": "person",
    "210": "corporate body",
    "215": "place",
    "216": "trademark",
    "220": "family",
    **dict.fromkeys(("230", "231", "232", "235"), "work"),
    **dict.fromkeys(("240", "241", "242", "245"), "name-title"),
    "250": "subject",
    "260": "place",
    "280": "genre",
}
_RELATIONS = {
    "a": Relation.EARLIER_NAME,
    "b": Relation.LATER_NAME,
    "e": Relation.PSEUDONYM,
    "f": Relation.REAL_NAME,
    "j": Relation.LATER_NAME,
    "k": Relation.EARLIER_NAME,
    "l": Relation.SHARED_PSEUDONYM,
}
_GENDERS: dict[str, Gender] = {"a": "female", "b": "male"}


def authority_kind(fields: Fields) -> str:
    """`person`, `name-title`, another kind, or nothing for a record without a heading."""
    if fields.leader[6] in "yz":
        return "reference"
    tag = next((tag for tag in _HEADINGS if tag in fields), "")
    if not tag:
        return "person" if fields.leader[9] == "a" else ""
    if tag == "200" and fields[tag][0].values("xyz"):
        return "subject"
    return "work" if _HEADINGS[tag] == "name-title" and _creator(fields[tag][0]) is None else _HEADINGS[tag]


def authority_facts(fields: Fields, source: str) -> Facts:
    kind, numbers, changed = authority_kind(fields), _numbers(fields, source), timestamp(fields.text("005"))
    if fields.leader[5] == "d":
        of = "person" if kind == "person" else "authority"
        keys = read_links(fields.values("835", "3"), numbers.home or source)[0]
        return Deletion(source, numbers.id, of, tuple(successor([key], source, numbers.home) for key in keys), changed)
    if kind == "name-title":
        return _name_title(fields, source, numbers, changed)
    if kind not in ("person", ""):
        return OtherRecord(source, numbers.id, kind, changed)
    return _person(fields, source, numbers, changed)


def _numbers(fields: Fields, source: str) -> Numbers:
    local, home = clean(fields.text("001")), issuer(fields)
    number = found[1] if (found := BNF_NUMBER.fullmatch(local)) else local if home == "SUDOC" else ""
    # IdRef keeps the numbers of merged records on the survivor.
    merged = [field.first("a") for field in fields["035"] if field.first("9").strip() == "sudoc"]
    former = read_links([*merged, *fields.values("035", "z")], home or source)[0]
    return numbers_of(source, number, home, local, [key_in(local)], former)


def _person(fields: Fields, source: str, numbers: Numbers, changed: str) -> Authority:
    # IdRef repeats the heading for each script, in no fixed order.
    headings = sorted(filter(None, map(heading_in, fields["200"])), key=lambda name: name.script not in ("", "Latn"))
    if not headings:
        raise UnusableRecordError("no heading (200 $a)")
    heading, file = headings[0], numbers.home or source
    variants = other_forms(heading, [*headings, *(heading_in(f, _relation(f)) for f in fields.among("400", "700"))])
    related = other_forms(heading, [heading_in(f, _relation(f), links_in(f, file)[0]) for f in fields["500"]])
    notes = distinct(map(clean, fields.values("300", "a") + fields.values("340", "a")))
    coded, names = fields.first("120", "a"), (heading, *variants)
    dates = life_dates(heading, map(coded_dates, fields["103"]))
    shared = any(map(says_shared_pseudonym, notes))
    return Authority(
        source,
        numbers.id,
        heading,
        variants,
        related,
        dates if coded[1:2] == "b" else inferred_dates(dates, variants, notes),
        _identifiers(fields, source, numbers),
        numbers.other_keys,
        numbers.former_keys,
        distinct_titles(cited_title(citation, "", names) for citation in fields.values("810", "a")),
        occupations=terms(fields.values("343", "a")),
        affiliations=terms([joined(field.values("ab"), ". ") for field in fields["510"]]),
        places=terms(fields.values("301", "ab")),
        subjects=terms(fields.values("350", "a") + fields.values("686", "c")),
        countries=distinct(map(iso_country, fields.values("102", "a"))),
        languages=languages(fields.values("101", "a")),
        notes=notes,
        gender=_GENDERS.get(coded[:1], ""),
        identity=identity_of("shared pseudonym" if shared else "", heading, variants, related),
        undifferentiated=coded[1:2] == "b",
        changed=changed,
    )


def _relation(field: Field) -> Relation:
    """By the code in $5, or, where the BnF codes `other`, by the phrase in $0."""
    code = field.first("5")
    relation = _RELATIONS.get(code[:1]) or relation_in(clean(field.first("0")))
    if relation or field.tag != "500":
        return relation
    if code[:1] in ("i", "m"):  # a name in religion, and the secular one
        return Relation.OTHER_IDENTITY
    between_persons = code[2:3].strip("x| ")
    return (
        Relation.FAMILY
        if between_persons in tuple("cdeghj")
        else Relation.OTHER_PERSON
        if between_persons
        else relation
    )


def _identifiers(fields: Fields, source: str, numbers: Numbers) -> tuple[Identifier, ...]:
    """In 010, $2 says where the ISNI came from; elsewhere it names the number's scheme."""
    found = [numbers.as_identifier(), *(standard_number("isni", text) for text in fields.values("010", "a"))]
    for field in fields.among("017", "033", "035"):
        if field.first("9").strip() != "sudoc":
            found.append(standard_number(field.first("2"), field.first("a")))
    return outside_identifiers(found, f"{source}:{numbers.id}")


def _creator(heading: Field) -> Name | None:
    """The person in a name-title heading, as an embedded field or as the text of $a."""
    if not heading.first("1"):
        return name_in(Field("200", subfields=(("a", heading.first("a")),)))
    return next((name_in(field) for field in embedded(heading) if field.tag == "200"), None)


def _name_title(fields: Fields, source: str, numbers: Numbers, changed: str) -> TitleRecord:
    heading = fields.among("240", "241", "242", "245")[0]
    # The creator is linked in the heading, or traced in a field of its own.
    traced = next(iter(fields.among("501", "500")), None)
    name = _creator(heading)
    assert name is not None
    creator = name_in(traced) if traced else None
    is_traced = traced is not None and creator is not None and creator.surname == name.surname
    links = links_in(traced if traced and is_traced else heading, numbers.home or source)[0]
    works = [field.first("a") for field in embedded(heading) if field.tag.startswith("23")]
    found = title(works[0] if works else heading.first("t"), TitleKind.NAME_TITLE)
    mention = Mention(replace(name, links=links), "main", fields.in_order.index(heading))
    return TitleRecord(
        source, numbers.id, distinct_titles([found]), mentions=(mention,), name_title=True, changed=changed
    )
