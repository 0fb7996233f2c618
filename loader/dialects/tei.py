"""The persons, bodies and places of TEI's lists."""

import re

from msgspec.structs import replace

from ...ontology.dates import date_in_cell, gap
from ...ontology.records import Identifier, LifeDates, Name, Span
from .description import Description, bounded, covering, span_of
from .fields import UNREAD_IDENTIFIER, Fields
from .tree import Node
from .values.life import activity
from .values.links import is_file, standard_number
from .values.names import as_typed, assemble, parse_name
from .values.relations import relation_in

_KINDS = {"person": "person", "personGrp": "family", "org": "corporate body", "place": "place"}
_MAIN = re.compile(r"main|reg|pref|standard|canon|index|auth|full|primary", re.IGNORECASE)
# Forms for sorting or searching, and the halves of a name.
_NO_NAME = re.compile(r"flattened|sortkey|_(?:vor|nach)name$", re.IGNORECASE)
_SCHEMES = ("viaf", "isni", "orcid", "wikidata")
_PLACES = ("placeName", "settlement")


def describe(root: Node, fields: Fields) -> Description:
    (entity,) = root.children
    said = Description(_KINDS[entity.name], entity["id"])
    names = sorted(entity.all("persName", "name"), key=_rank)
    said.names = [_name(name) for name in names[:1] + [each for each in names[1:] if not _NO_NAME.search(each["type"])]]
    said.identifiers = _identifiers(entity, names[:1], fields)
    if not said.number and (number := next(iter(entity.all("idno")), None)):
        said.number = number.text if "://" in number.text else "-".join(filter(None, (number["type"], number.text)))
    born, died = (next((_span(each, fields) for each in entity.all(name)), None) for name in ("birth", "death"))
    active = next((_span(each, fields) for each in entity.all("floruit")), None)
    said.dates = [LifeDates(born, died, activity(active, None))]
    said.occupations = entity.texts("occupation")
    said.affiliations = [each.first("orgName") or each.text for each in entity.all("affiliation")]
    places = (place for each in entity.all("birth", "death", "residence") for place in each.below(*_PLACES))
    said.places = [place.text or place.first(*_PLACES) for place in places]
    said.countries = [each["key"] for each in entity.all("nationality")]
    said.notes = [each.content for each in entity.all("note") if each["type"].lower() in ("", "bio", "biography")]
    said.genders = [entity["sex"], *(each["value"] or each.text for each in entity.all("sex", "gender"))]
    return said


def _rank(name: Node) -> int:
    """A form that is marked as the main one leads, and then one that is not marked at all."""
    return 0 if _MAIN.match(name["type"]) else 2 if name["type"] else 1


def _name(node: Node) -> Name:
    def part(*names: str) -> str:
        return " ".join(child.content for child in node.children if child.name in names)

    if node.all("surname") and (node.all("forename") or not node.text):
        generation = part("genName")
        numeration = generation if re.fullmatch(r"[IVX]+\.?", generation) else ""
        epithets = filter(None, (generation.removeprefix(numeration), part("roleName"), part("addName")))
        forenames = " ".join(filter(None, (part("forename"), part("nameLink"))))
        name = assemble(part("surname"), forenames, numeration, epithets, "", "")
    else:
        name = as_typed(parse_name(node.content), node.content)
    return replace(name, relation=relation_in(node["type"].replace("_", " ")))


def _span(event: Node, fields: Fields) -> Span | None:
    """The attributes may stand on the event or on a `date` in it. `when-iso` is sometimes padded, or stale."""
    for node in (event, *event.all("date")):
        coded = node["when"] or node["when-iso"]
        if re.fullmatch(r"-[0-9]{4}.*", node["when"]):
            coded = f"{node['when'][1:5]} B.C."  # unlike `when-iso`, it knows no year 0
        written = date_in_cell(node.text)
        earliest = node["notBefore"] or node["notBefore-iso"] or node["from"] or node["from-iso"]
        latest = node["notAfter"] or node["notAfter-iso"] or node["to"] or node["to-iso"]
        if span := span_of(fields, coded) or bounded(fields, earliest, latest):
            if written and (gap(written, span) or (span.month, span.day, written.day) == (1, 1, 0)):
                span = covering([written, span]) if gap(written, span) else written
            return replace(span, approximate=True) if span and node["cert"] in ("low", "medium") else span
    return span_of(fields, event.first("date") or ("" if event.children else event.text))


def _identifiers(entity: Node, heading: list[Node], fields: Fields) -> list[Identifier | None]:
    found: list[Identifier | None] = []
    for node in entity.all("idno"):
        labels = (node["subtype"].lower(), node["type"].lower())
        scheme = next((label for label in labels if is_file(label) or label in _SCHEMES), "")
        found.append(standard_number(scheme, node.content))
        if scheme and node.content and not found[-1]:
            fields.warn(UNREAD_IDENTIFIER, node.content)
    pointers = (node[name] for node in (entity, *heading) for name in ("ref", "sameAs", "corresp"))
    for pointer in " ".join(pointers).split():
        scheme, _, number = pointer.partition(":")
        found.append(standard_number(scheme, number) if is_file(scheme) else standard_number("", pointer))
    return found
