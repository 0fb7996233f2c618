"""ORCID's record, versions 2 and 3: the XML of its public data file, and the XML or JSON of its API."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, cast

import msgspec
from lxml import etree

from ...ontology.identifiers import identifier, isbn13
from ...ontology.outside import ClaimedWork, Researcher
from ...ontology.records import Name, Title
from ..dialects.values.text import clean, distinct, year_in
from ..formats.streams import Stream
from .documents import Skipped, first_character, json_values

MOST_WORKS = 10_000  # ORCID's own limit
MOST_NAMES = 10
_RECORD = "{http://www.orcid.org/ns/record}record"
_ERROR = "{http://www.orcid.org/ns/error}error"
_WITHDRAWN = ("9007", "9018", "9044")  # the codes for merged into another record, locked and deactivated
_NUMBER = r"\d{4}-\d{4}-\d{4}-\d{3}[\dXx]"
_AFFILIATIONS = ("employment", "education", "qualification", "invited-position")

Node = dict[str, Any]  # both syntaxes in the shape of the JSON


def read_researchers(stream: Stream) -> Iterator[Researcher | Skipped]:
    start = first_character(stream)
    if start == b"<":
        yield from _from_xml(stream)
    elif start in (b"{", b"["):
        for place, text in json_values(stream):
            try:
                records = _nodes(msgspec.json.decode(text))
            except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
                yield Skipped(place, f"not JSON ({error})")
            else:
                yield from (_researcher(place, record, stream.name) for record in records)
    else:
        yield Skipped(stream.name, "neither XML nor JSON")


def _from_xml(stream: Stream) -> Iterator[Researcher | Skipped]:
    count = 0
    try:
        parsed = etree.iterparse(stream, tag=(_RECORD, _ERROR), resolve_entities=False, no_network=True, load_dtd=False)
        for count, (_, element) in enumerate(parsed, 1):
            yield _researcher(f"{stream.name}, record {count}", _tree(element), stream.name)
            element.clear()
            while (parent := element.getparent()) is not None and element.getprevious() is not None:
                del parent[0]
    except etree.XMLSyntaxError as error:
        yield Skipped(stream.name, f"broken XML, read no further ({error.msg})")
    else:
        if not count:
            yield Skipped(stream.name, "no ORCID record")


def _tree(element: etree.ElementBase | Any) -> Node:
    node: Node = {"value": element.text, "visibility": element.get("visibility")}
    for child in element.iterchildren(etree.Element):
        name = str(child.tag).rpartition("}")[2]
        if not isinstance(node.get(name), list):
            node[name] = []
        node[name].append(_tree(child))
    return node


def _nodes(value: object) -> list[Node]:
    """JSON gives one or several, and a text bare or as `value`. What the owner has not made public is left out."""
    items = cast(list[object], value) if isinstance(value, list) else [value]
    nodes = [cast(Node, item) if isinstance(item, dict) else {"value": item} for item in items if item is not None]
    return [node for node in nodes if str(node.get("visibility") or "public").lower() == "public"]


def _at(nodes: Node | Iterable[Node], *path: str) -> list[Node]:
    found = [cast(Node, nodes)] if isinstance(nodes, dict) else list(nodes)
    for step in path:
        found = [child for node in found for child in _nodes(node.get(step))]
    return found


def _texts(nodes: Node | Iterable[Node], *path: str) -> tuple[str, ...]:
    values = (node.get("value") for node in _at(nodes, *path))
    return distinct([clean(str(value))[:1000] for value in values if isinstance(value, str | int)])


def _text(nodes: Node | Iterable[Node], *path: str) -> str:
    return "".join(_texts(nodes, *path)[:1])


def _withdrawn(place: str, error: Node, file_name: str) -> Researcher | Skipped:
    """ORCID sends an error document in place of a record that is no longer public."""
    if (code := _text(error, "error-code")) not in _WITHDRAWN:
        return Skipped(place, f"ORCID's error {code!r} in place of a record ({_text(error, 'user-message')[:200]!r})")
    # The message of a merged record names the survivor first, and the survivor must stay.
    message = re.sub(rf"refer to account:?\s*\S*{_NUMBER}", "", _text(error, "developer-message"), flags=re.IGNORECASE)
    named = re.search(rf"ORCID:?\s+\S*?({_NUMBER})" if code == "9007" else f"({_NUMBER})", message)
    found = named or re.search(rf"({_NUMBER})[^/\\]*$", file_name)
    if found and (number := identifier("orcid", found[1])):
        return Researcher(number.value)
    return Skipped(place, f"ORCID's error {code} does not say whose record is withdrawn. Name the file after its iD")


def _researcher(place: str, record: Node, file_name: str) -> Researcher | Skipped:
    if "error-code" in record:
        return _withdrawn(place, record, file_name)
    written = _text(record, "orcid-identifier", "path") or _text(record, "orcid-identifier", "uri")
    if not (number := identifier("orcid", written)):
        return Skipped(place, f"{written!r} is no valid ORCID" if written else "no orcid-identifier")
    if _text(record, "history", "deactivation-date") or not (names := _names(_at(record, "person"))):
        return Researcher(number.value)
    activities = _at(record, "activities-summary")
    works = filter(None, map(_work, _at(activities, "works", "group", "work-summary")))
    return Researcher(number.value, names, _affiliations(activities), tuple(dict.fromkeys(works))[:MOST_WORKS])


def _names(person: list[Node]) -> tuple[Name, ...]:
    given, family = _text(person, "name", "given-names"), _text(person, "name", "family-name")
    names = [Name(family, given) if family else _inverted(given, "")]
    others = (*_texts(person, "name", "credit-name"), *_texts(person, "other-names", "other-name", "content"))
    names += (_inverted(text, family) for text in others)
    return tuple(name for name in dict.fromkeys(names) if name.surname)[:MOST_NAMES]


def _inverted(text: str, family: str) -> Name:
    """Other names are free text, mostly in direct order."""
    surname, comma, forenames = text.partition(",")
    if not comma:
        known = family and text.endswith(f" {family}")
        forenames, surname = (text.removesuffix(family), family) if known else text.rpartition(" ")[::2]
    return Name(surname.strip(), forenames.strip())


def _affiliations(activities: list[Node]) -> tuple[str, ...]:
    found: list[str] = []
    for kind in _AFFILIATIONS:
        # Version 2 has no groups, and the XML of version 3 no `summaries`.
        section = _at(activities, f"{kind}s")
        groups = _at(section, "affiliation-group")
        found += _texts((*section, *groups, *_at(groups, "summaries")), f"{kind}-summary", "organization", "name")
    return distinct(found)


def _work(summary: Node) -> ClaimedWork | None:
    # The ISBN or DOI of the book that a chapter is part of is not the person's.
    own = [
        (_text(each, "external-id-type").lower(), _text(each, "external-id-value"))
        for each in _at(summary, "external-ids", "external-id")
        if _text(each, "external-id-relationship").lower() in ("self", "")
    ]
    dois = distinct([found.value for kind, text in own if kind == "doi" and (found := identifier("doi", text))])
    isbns = distinct([isbn13(text) for kind, text in own if kind == "isbn"])
    year = year_in(_text(summary, "publication-date", "year"))
    text, subtitle = _text(summary, "title", "title"), _text(summary, "title", "subtitle")
    if not subtitle:
        text, _, subtitle = text.partition(": ")
    return ClaimedWork(Title(text.strip(), subtitle, year=year), dois, isbns) if text or dois else None
