"""MADS in XML."""

import re

from msgspec.structs import replace

from ...ontology.records import LifeDates, Name, Relation, split_key
from ...ontology.sources import key_in
from .description import Description, span_of
from .fields import Fields
from .tree import Node
from .values.citations import cited_title
from .values.links import key_in_file, standard_number
from .values.names import assemble
from .values.relations import relation_in

_NAME_KINDS = {"personal": "person", "corporate": "corporate body", "conference": "meeting", "family": "family"}
_RELATIONS = {"earlier": Relation.EARLIER_NAME, "later": Relation.LATER_NAME}
_CITATION = re.compile(r"(.+?:) (.+)|(.+?) (\(.+\))")


def describe(root: Node, fields: Fields) -> Description:
    (record,) = root.children
    authorities = record.all("authority")
    home, number = _number(record)
    said = Description(_kind(authorities[0]) if authorities else "person", number, home)
    said.changed = record.first("recordInfo/recordChangeDate")
    headings = [name for each in authorities for name in each.all("name")]
    said.names = [_name(each) for each in (*authorities, *record.all("variant"))]
    said.related = [_name(each) for each in record.all("related")]
    born, died = (span_of(fields, record.first(f"personInfo/{name}")) for name in ("birthDate", "deathDate"))
    said.dates = [LifeDates(born, died)]
    # Identifiers under `extension` are those of works.
    numbers = [each for each in record.all("identifier") if each["invalid"] != "yes"]
    addresses = (*record.texts("url"), *(each["valueURI"] for each in (*authorities, *headings)))
    said.identifiers = [standard_number(each["type"].lower(), each.text) for each in numbers]
    said.identifiers += [standard_number("", address) for address in addresses]
    names = tuple(filter(None, said.names))
    sources = [_CITATION.fullmatch(note.text) or note.text for note in record.all("note") if note["type"] == "source"]
    cited = [(each, "") if isinstance(each, str) else (each[1] or each[3], each[2] or each[4]) for each in sources]
    said.titles = [cited_title(text, found, names) for text, found in cited]
    said.source_notes = [found for _, found in cited]
    said.notes = [note.text for note in record.all("note") if re.match("bio|hist", note["type"])]
    said.occupations = record.texts("personInfo/profession", "personInfo/occupation")
    said.subjects = record.texts("fieldOfActivity", "fieldOfEndeavor")
    said.affiliations = record.texts("affiliation/organization")
    said.places = record.texts("personInfo/birthPlace", "personInfo/deathPlace")
    said.languages = record.texts("language/languageTerm")
    said.genders = record.texts("personInfo/gender")
    return said


def _kind(heading: Node) -> str:
    has = {child.name for child in heading.children}
    if "titleInfo" in has:
        return "work"
    if has == {"name"}:
        return _NAME_KINDS.get(heading.children[0]["type"] or "personal", "subject")
    return "place" if has <= {"geographic", "hierarchicalGeographic"} else "subject"


def _number(record: Node) -> tuple[str, str]:
    """No identifier is marked as the record's own. It is the first; an LCCN makes the record LC's, as in MARC."""
    for node in record.all("identifier"):
        if node["invalid"] != "yes" and node.text:
            key = key_in_file(node["type"], node.text) or key_in(node.text)
            return split_key(key) if key else ("", node.text)
    return "", record.first("recordInfo/recordIdentifier") or record["ID"]


def _name(heading: Node) -> Name | None:
    if _kind(heading) != "person":
        return None
    parts: dict[str, list[str]] = {}
    for part in heading.all("name/namePart"):
        parts.setdefault(part["type"], []).append(part.text)
    whole, surname, forenames, fuller, dates = (
        (", " if kind == "" else " ").join(text.rstrip(", ") for text in parts.get(kind, ()))
        for kind in ("", "family", "given", "fullerForm", "date")
    )
    terms = parts.get("termsOfAddress", [])
    numeration = next((term for term in terms if re.fullmatch(r"[IVX]+[.,]*", term)), "")
    epithets = [term for term in terms if term != numeration]
    name = assemble(surname or whole, forenames if surname or not whole else "", numeration, epithets, fuller, dates)
    return replace(name, relation=_RELATIONS.get(heading["type"]) or relation_in(heading["otherType"]))
