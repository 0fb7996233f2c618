"""EAC-CPF, in its versions of 2010 and 2022."""

import re

from ...ontology.dates import life_dates_in_cell
from ...ontology.records import Identifier, LifeDates, Name, Span, TitleKind
from .description import Description, bounded, span_of
from .fields import Fields
from .tree import Node
from .values.life import activity
from .values.links import standard_number
from .values.names import as_typed, assemble
from .values.titles import title

_KINDS = {"person": "person", "corporateBody": "corporate body", "family": "family"}
_GONE = ("deleted", "cancelled")
# `localType` is free text. These are the words and MARC subfields that archives use for the parts of a name.
_PARTS = {
    "surname": r"surname|family ?name|last ?name|nachname|familienname|nom(?: de famille)?|cognome|apellidos?|[147]00a",
    "forenames": r"forenames?|given ?names?|first ?names?|middle ?name|vorname|pr[ée]noms?|nome|prefix|particule",
    "numeration": r"numeration|number|roman numerals?|[147]00b",
    "fuller": r"fuller.*|name ?expansion|[147]00q",
    "dates": r".*dates?|lebensdaten|[147]00d",
}
_FILE = re.compile(r"\b(gnd|pnd|lccn|lcnaf|naf|idref|bnf|viaf|isni|orcid|wikidata|ulan)\b", re.IGNORECASE)
_ACTIVE = re.compile(r"activ|flo?ur?|wirk", re.IGNORECASE)


def describe(root: Node, fields: Fields) -> Description:
    (record,) = root.children
    control = next(iter(record.all("control")), Node())
    # A record with several identities is read by its first.
    entity = next(iter(record.below("cpfDescription")), Node())
    kind = next((node.text or node["value"] for node in entity.all("identity/entityType")), "")
    events = control.all("maintenanceHistory/maintenanceEvent/eventDateTime")
    changed = max((event["standardDateTime"] for event in events), default="")
    said = Description(_KINDS.get(kind, "subject"), control.first("recordId"), changed=changed)
    said.gone = (control.first("maintenanceStatus") or control["maintenanceStatus"]).startswith(_GONE)
    about = Node(children=[child for description in entity.all("description") for child in description.children])
    entries = [entry for identity in entity.all("identity") for entry in _entries(identity)]
    said.names = [_name(entry) for _, entry in sorted(entries, key=lambda ranked: ranked[0])]
    said.dates = [_dates(node, fields) for each in about.all("existDates") for node in each.below("dateRange", "date")]
    said.identifiers = _identifiers(control, entity)
    made = (each for each in entity.all("relations/resourceRelation") if each["resourceRelationType"] == "creatorOf")
    said.titles = [title(each.first("relationEntry"), TitleKind.CITED) for each in made]
    said.occupations = [each.first("term") for each in about.below("occupation")]
    places = [place for each in about.below("place") for place in each.all("placeEntry", "placeName")]
    said.places = [place.text for place in places]
    said.countries = [place["countryCode"] for place in places]
    said.languages = [each["languageCode"] for used in about.below("languageUsed") for each in used.all("language")]
    said.notes = about.texts("biogHist/abstract") or about.texts("biogHist/p")[:1]
    local = about.below("localDescription", "demographicDescription")
    said.genders = [each.first("term") for each in local if re.search("sex|gender", each["localType"], re.IGNORECASE)]
    return said


def _entries(identity: Node) -> list[tuple[int, Node]]:
    """Each name with its rank. Where none is marked as authorised, the first that is not an alternative one leads."""

    def rank(entry: Node) -> int:
        if entry.all("authorizedForm", "preferredForm") or entry["status"] == "authorized":
            return 0
        return 2 if entry.all("alternativeForm") or entry["status"] == "alternative" else 1

    ranked: list[tuple[int, Node]] = []
    for node in identity.children:
        if node.name == "nameEntry":
            ranked.append((2 * rank(node), node))
        elif node.name in ("nameEntryParallel", "nameEntrySet"):
            ranked += ((rank(node) + rank(entry), entry) for entry in node.all("nameEntry"))
    return ranked


def _name(entry: Node) -> Name:
    parts: dict[str, list[str]] = {role: [] for role in (*_PARTS, "")}
    for part in entry.all("part"):
        kind = re.split("[#/]", part["localType"])[-1].replace("_", " ")
        role = next((role for role, words in _PARTS.items() if re.fullmatch(words, kind, re.IGNORECASE)), "")
        parts[role].append(part.text.rstrip(", "))
    surname, forenames, numeration, fuller, dates = (" ".join(parts[role]) for role in _PARTS)
    if surname or forenames:
        return assemble(surname, forenames, numeration, parts[""], fuller, dates)
    name = assemble(", ".join(parts[""]), "", numeration, (), fuller, dates)
    return as_typed(name, entry.first("part")) if len(entry.all("part")) == 1 else name


def _dates(node: Node, fields: Fields) -> LifeDates:
    def span(date: Node) -> Span | None:
        if not date["standardDate"] and (found := bounded(fields, date["notBefore"], date["notAfter"])):
            return found
        return span_of(fields, date["standardDate"], date.text)

    if node.name == "date":
        if re.search("birth|death", node["localType"], re.IGNORECASE):
            return LifeDates(span(node)) if "birth" in node["localType"].lower() else LifeDates(died=span(node))
        return life_dates_in_cell(node.text or node["standardDate"].replace("/", "-"))
    start, end = (next(map(span, node.all(name)), None) for name in ("fromDate", "toDate"))
    if any(_ACTIVE.search(each["localType"] + each.text) for each in (node, *node.children)):
        return LifeDates(active=activity(start, end))
    return LifeDates(start, end)


def _identifiers(control: Node, entity: Node) -> list[Identifier | None]:
    found: list[Identifier | None] = []
    for node in (*control.all("otherRecordId"), *entity.all("identity/entityId", "identity/identityId")):
        file = named[1].lower().replace("pnd", "gnd") if (named := _FILE.search(node["localType"])) else ""
        # 028A is the field of PICA in which German libraries keep a person's number.
        file = file or ("gnd" if node["localType"].lower() == "028a" else "")
        found += (standard_number(file, number) for number in re.split("[,;] ", node.text))
    relations = entity.all("relations/cpfRelation")
    same = (each for each in relations if each["cpfRelationType"] == "identity" or each["arcrole"].endswith("sameAs"))

    linked = (*same, *entity.all("alternativeSet/setComponent"))
    found += (standard_number("", each["href"]) for each in linked)
    # Archives name the record in a national file as a source. Of several in one file, some are relatives.
    cited = [number for each in control.all("sources/source") if (number := standard_number("", each["href"]))]
    return found + [each for each in cited if sum(other.scheme == each.scheme for other in cited) == 1]
