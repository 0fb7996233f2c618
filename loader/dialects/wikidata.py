"""Wikidata's entities."""

import re

from msgspec.structs import replace

from ...ontology.dates.spans import LAST_YEAR, on_day
from ...ontology.identifiers import identifier_of_key
from ...ontology.records import Identifier, LifeDates, Name, Relation, Span
from ...ontology.sources import record_key
from ..formats.wikidata import FILES
from .description import Description, covering
from .fields import UNREAD_DATE, UNREAD_IDENTIFIER, Fields
from .tree import Node
from .values.life import activity
from .values.names import as_typed, parse_name
from .values.relations import Identity

_IDENTITIES: dict[str, Identity] = {"Q61002": "pseudonym", "Q127843": "pseudonym", "Q16017119": "shared pseudonym"}
# An entity's superclasses are other entities, which are out of reach here. These classes are common ones.
_CLASSES = {
    **dict.fromkeys(("Q5", *_IDENTITIES), "person"),
    **dict.fromkeys(("Q8436", "Q13417114"), "family"),
    **dict.fromkeys(("Q43229", "Q4830453", "Q783794", "Q3918", "Q215380", "Q7278", "Q2085381"), "corporate body"),
    **dict.fromkeys(("Q2020153", "Q625994"), "meeting"),
    **dict.fromkeys(("Q7725634", "Q47461344", "Q571", "Q105543609", "Q11424"), "work"),
}
_GENDERS = {"Q6581097": "male", "Q6581072": "female"}
_LABEL_LANGUAGES = ("en", "mul", "de", "fr", "es", "it", "nl")
_FURTHER_NAMES = {"P1559": Relation.UNSTATED, "P1477": Relation.EARLIER_NAME, "P742": Relation.PSEUDONYM}
_TITLE = re.compile(r"[0-9]+(?:st|nd|rd|th|e|er|\.) |\w+ (?:of|de|du|of the) \w|[JS]r\.")
_TIME = re.compile(r"([+-][0-9]{1,11})-([0-9]{2})-([0-9]{2})")
_CENTURY, _DECADE, _MONTH, _DAY = 7, 8, 10, 11  # precisions
_DOUBTS = ("Q5727902", "Q18122778", "Q56644435", "Q30230067")  # circa, presumably, probably, possibly


def describe(entity: Node, fields: Fields) -> Description:
    classes = [claim.text for claim in _valid(entity, "P31")]
    said = Description(_kind(entity, classes), entity.first("id"), "WKP", entity.first("modified"))
    said.gone = bool(entity.all("missing"))
    if said.kind != "person":
        return said

    def date(name: str) -> Span | None:
        return covering(_dated(claim, fields) for claim in _best(entity, name))

    active = activity(date("P2031"), date("P2032")) or date("P1317")
    said.dates = [LifeDates(date("P569"), date("P570"), active)]
    said.former = [f"WKP:{number}" for number in entity.texts("redirects")]
    said.names = _names(entity)
    said.identifiers = [_number(FILES[claim.name], claim.text, fields) for claim in _valid(entity, *FILES)]
    said.notes = entity.texts("description")
    said.genders = [_GENDERS.get(claim.text, "") for claim in _best(entity, "P21")]
    said.identity = "" if "Q5" in classes else next(_IDENTITIES[each] for each in classes if each in _IDENTITIES)
    return said


def _kind(entity: Node, classes: list[str]) -> str:
    if "Q5" in classes:
        return "person"
    if kind := next((_CLASSES[each] for each in classes if each in _CLASSES), ""):
        return kind
    return "place" if entity.all("P625") else "work" if entity.all("P50") else "subject"


def _valid(entity: Node, *properties: str) -> list[Node]:
    wanted = set(properties)
    return [claim for claim in entity.children if claim.name in wanted and claim.text and claim["rank"] != "deprecated"]


def _best(entity: Node, name: str) -> list[Node]:
    claims = _valid(entity, name)
    return [claim for claim in claims if claim["rank"] == "preferred"] or claims


def _names(entity: Node) -> list[Name]:
    def rank(label: Node) -> tuple[int, bool, int]:
        """Without any of the preferred languages: the Latin script, and then the label that most languages share."""
        codes = label["lang"].split()
        place = next((at for at, code in enumerate(_LABEL_LANGUAGES) if code in codes), len(_LABEL_LANGUAGES))
        return place, max(label.text, default="") > "\u024f", -len(codes)

    texts = [node.text for node in (*sorted(entity.all("label"), key=rank), *entity.all("alias"))]
    known = set(texts)
    names = [_name(text, known) for text in texts]
    claims = _valid(entity, *_FURTHER_NAMES)
    further = [replace(_name(claim.text, known), relation=_FURTHER_NAMES[claim.name]) for claim in claims]
    stated = {name.text for name in further if name.relation}
    return [*names[:1], *further, *(name for name in names[1:] if name.text not in stated)]


def _name(text: str, known: set[str]) -> Name:
    """After a whole name in direct order, a comma brings a title: `Robert Peel, 2nd Baronet`."""
    name, comma, title = text.partition(", ")
    if comma and " " in name and (name in known or _TITLE.match(title)):
        return as_typed(replace(parse_name(name), epithet=title), text)
    return as_typed(parse_name(text), text)


def _number(code: str, number: str, fields: Fields) -> Identifier | None:
    # Spelt as VIAF spells them, or the two would seem to disagree.
    if code == "RERO":
        number = number.removeprefix("02-")
    elif code == "NLA":
        number = number.zfill(12)
    elif code == "NUKAT":
        number = re.sub("^n(?=[0-9])", "n ", number)
    found = identifier_of_key(record_key(code, number))
    if not found:
        fields.warn(UNREAD_IDENTIFIER, f"{code} {number}")
    return found


def _dated(claim: Node, fields: Fields) -> Span | None:
    span = _time(claim, fields)
    earliest, latest = (covering(_time(each, fields) for each in claim.all(name)) for name in ("P1319", "P1326"))
    if span and not span.day and (earliest or latest):
        span = Span((earliest or span).earliest, (latest or span).latest)
    return replace(span, approximate=True) if span and claim.first("P1480") in _DOUBTS else span


def _time(node: Node, fields: Fields) -> Span | None:
    """In the JSON, -384 is 384 B.C. A Julian date is left as it is, as libraries leave it."""
    found, precision = _TIME.match(node.text), int(node["precision"][:2]) if node["precision"].isdecimal() else 0
    year = int(found[1]) if found else 0
    if not found or not year or not -9999 <= year <= LAST_YEAR or precision < _CENTURY:
        fields.warn(UNREAD_DATE, node.text)
        return None
    if precision == _CENTURY:
        first = (abs(year) - 1) // 100 * 100
        return Span(max(first, 1), first + 99) if year > 0 else Span(-first - 100, -first - 1)
    if precision == _DECADE:
        first = abs(year) // 10 * 10
        return Span(max(first, 1), first + 9) if year > 0 else Span(-first - 9, -max(first, 1))
    return on_day(year, int(found[2]) if precision >= _MONTH else 0, int(found[3]) if precision >= _DAY else 0)
