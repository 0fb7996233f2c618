"""An authority's variant and related names, with what each is to the heading."""

from msgspec.structs import replace

from ....ontology.naco import naco
from ....ontology.records import Name, Relation
from ....ontology.source_record import Field
from ..fields import Fields
from ..values.names import other_forms, parse_name
from ..values.relations import Identity, gnd_identity, gnd_relation, relation_in, says_shared_pseudonym
from ..values.text import unbracket
from .headings import heading_in, linkage, links_in, names_person, other_scripts

_BY_CONTROL_CODE = {"a": Relation.EARLIER_NAME, "b": Relation.LATER_NAME}
_OPEN = (Relation.UNSTATED, Relation.OTHER_IDENTITY)


def variants_of(heading: Name, fields: Fields, punctuated: bool) -> tuple[Name, ...]:
    """See-from tracings, and the heading in other scripts and other files."""
    found = [*fields["100"][1:], *fields.among("400", "700"), *other_scripts(fields, "100", "400", "700")]
    found += [field for field in fields["880"] if not linkage(field)[0] and field.indicators in ("0 ", "1 ")]
    names = [heading_in(field, punctuated, _relation(field)) for field in found if names_person(field)]
    if not heading.fuller and (fuller := unbracket(fields.first("378", "q"))):
        names.append(replace(heading, fuller=fuller, relation=Relation.FULLER_NAME, written=()))
    return other_forms(heading, names)


def related_to(heading: Name, fields: Fields, source: str, punctuated: bool) -> tuple[Name, ...]:
    """See-also tracings. LC explains them in 663, which may name further identities."""
    if "500" not in fields and "663" not in fields:
        return ()
    related: list[Name] = []
    for field in fields["500"]:
        if names_person(field):
            relation = _relation(field)
            if not relation and field.first("w")[3:4] == "c":
                relation = Relation.OTHER_IDENTITY
            elif not relation and (field.first("i") or field.first("4")):
                relation = Relation.OTHER_PERSON
            if name := heading_in(field, punctuated, relation, links_in(field, source)[0]):
                related.append(name)
    places: dict[str, list[int]] = {}
    for at, traced in enumerate(related):
        places.setdefault(naco(traced.plain), []).append(at)
    for name in _explained(fields):
        same = places.get(naco(name.plain), [])
        if len(same) > 1:
            same = [at for at in same if related[at].dates == name.dates]
        if not same:
            related.append(name)
        elif related[same[0]].relation in _OPEN:
            related[same[0]] = replace(related[same[0]], relation=name.relation)
    if coded_identity(fields) == "shared pseudonym":  # its writers are not identities of one person
        related = [
            replace(name, relation=Relation.REAL_NAME) if name.relation in (*_OPEN, Relation.SHARED_PSEUDONYM) else name
            for name in related
        ]
    return other_forms(heading, related)


def _relation(field: Field) -> Relation:
    if len(field.subfields) == 1:
        return Relation.UNSTATED
    remarks = [value[2:] for value in field.values("9") if value.startswith("v:") and len(value) < 20]
    codes = [*field.values("4"), *(value[2:] for value in field.values("9") if value.startswith("4:"))]
    return (
        gnd_relation(codes)
        or relation_in(" ".join(field.values("ie")))
        or _BY_CONTROL_CODE.get(field.first("w")[:1])
        or (Relation.UNSTATED if field.tag == "500" else relation_in(" ".join(remarks)))
    )


def _explained(fields: Fields) -> list[Name]:
    """Each $b of a 663 takes its relation from the wording before it."""
    names: list[Name] = []
    for field in fields["663"]:
        relation = Relation.UNSTATED
        for code, value in () if field.first("t") else field.subfields:
            if code == "a" and len(value) > 8:  # shorter ones only join headings: `and`
                relation = relation_in(value)
                if "collaboration" in value:
                    relation = Relation.SHARED_PSEUDONYM
            elif code == "b" and relation:
                names.append(replace(parse_name(value), relation=relation))
    return names


def coded_identity(fields: Fields) -> Identity:
    if any(says_shared_pseudonym(field.first("a")) for field in fields.among("663", "667", "680", "678")):
        return "shared pseudonym"
    return gnd_identity(fields.values("075", "b") + fields.values("079", "v"))
