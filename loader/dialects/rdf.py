"""Records from RDF, in any of the vocabularies. Each value is asked for by its role in their tables."""

import re
from collections import Counter
from urllib.parse import unquote

from msgspec.structs import replace

from ...ontology.dates import iso_date, life_dates_in_cell, parse_life_dates
from ...ontology.identifiers import identifier, identifier_in, key_of_identifier
from ...ontology.records import Identifier, LifeDates, Name, Relation, Span, Title, split_key
from ...ontology.source_record import Field
from ...ontology.sources import key_in
from .description import Description, covering, span_of
from .fields import Fields
from .marc21.headings import heading_in, names_person
from .tree import Node
from .values.citations import cited_title, listed_title
from .values.life import UNDATED, activity, warn_of_date
from .values.links import standard_number
from .values.names import as_typed, assemble, parse_name, with_dates
from .values.text import clean
from .viaf import member_number
from .vocabularies import KINDS, LABELS, PATHS, local_name, vocabulary_at

_RELATED = {
    "pseudonym": Relation.PSEUDONYM,
    "real name": Relation.REAL_NAME,
    "relative": Relation.FAMILY,
    "related": Relation.UNSTATED,
}
_GONE = {"madsrdf:DeprecatedAuthority", "gvp:ObsoleteSubject"}
# Wikidata's and the Art & Architecture Thesaurus's terms.
_GENDERS = {"Q6581097": "male", "Q6581072": "female", "300189559": "male", "300189557": "female"}
# ISO 639-3 against the codes of libraries.
_LANGUAGES = {"deu": "ger", "fra": "fre", "nld": "dut", "ces": "cze", "ell": "gre", "zho": "chi", "fas": "per"}
_WITHOUT_YEAR_ZERO = ("DNB", "BNF", "SUDOC", "JPG", "VIAF")  # these files write 384 B.C. as -0384
_DATED_QUALIFIER = re.compile(r"\(([^()]*[0-9][^()]*)\)")
_BODY = re.compile(
    r"\b(?:inc|ltd|llc|co|corp|gmbh|ag|plc|company|corporation|firm|universit\w+|college|institut\w*|society|school"
    r"|association|church|museum|library|conference|congress|symposium|family|dept|department)\b|&| : ",
    re.IGNORECASE,
)
_WITH_TITLE = re.compile(r"(?:[^\W\d_]{4}|[0-9]{4}-?|\))\. \w|[0-9]{4}- [^\W\d]{4}(?<!appr)|\b\w\. \w+ [a-z]{3,} |--")
_INVERTED = re.compile(r"[^\s,()0-9]+(?: [^\s,()0-9]+){0,3}, [^\W\d]")


class _Record:
    """The record's resource together with its parts."""

    def __init__(self, root: Node) -> None:
        self.root = root
        self._by_name: dict[str, list[Node]] = {}
        for resource in (root, *root.all(*PATHS["part"])):
            for child in resource.children:
                self._by_name.setdefault(child.name, []).append(child)

    def all(self, role: str) -> list[Node]:
        found: list[Node] = []
        for path in PATHS[role]:
            first, _, rest = path.partition("/")
            for node in self._by_name.get(first, ()):
                found += node.all(rest) if rest else [node]
        return found

    def texts(self, role: str) -> list[str]:
        """The literals, and the labels of those resources that have one in the file."""
        return [text for text in map(_label, self.all(role)) if text]

    def codes(self, role: str) -> list[str]:
        """The last part of each URI."""
        return [local_name(node.text) for node in self.all(role) if node.text]


def describe(root: Node, fields: Fields) -> Description:
    record, uri = _Record(root), root.first("@id")
    classes = root.texts("rdf:type")
    home, number = split_key(_key(uri))
    said = Description(_kind(record, home, fields), number or _own_number(record), home)
    said.changed = max(record.texts("changed"), default="")
    said.gone = not _GONE.isdisjoint(classes) or "deprecated" in record.texts("status")
    said.gone = said.gone or "true" in record.texts("deprecated")
    said.successors = [_key(node.text) for node in record.all("successor")]
    if said.kind != "person":
        # Without a known file, the same number may be a person's under another path. A concept may be anything.
        said.number = said.number if said.gone or (home and said.kind != "concept") else ""
        return said
    said.dates = _dates(record, home, fields)
    said.names = names = _names(record)
    said.related = [_related(node, relation) for role, relation in _RELATED.items() for node in record.all(role)]
    said.former = [key_in(node.text) for node in record.all("former number") if key_in(node.text)]
    said.identifiers = _identifiers(record)
    said.titles, said.source_notes = _titles(record, tuple(filter(None, names)))
    said.occupations, said.subjects = record.texts("occupation"), record.texts("subject")
    said.affiliations, said.places = record.texts("affiliation"), record.texts("place")
    said.countries, said.notes = record.codes("country"), record.texts("note")
    said.languages = [_LANGUAGES.get(code, code) for code in record.codes("language")]
    said.genders = [*record.texts("gender"), *(_GENDERS.get(code, code) for code in record.codes("gender"))]
    shared, single = "gnd:CollectivePseudonym" in classes, "gnd:Pseudonym" in classes
    said.identity = "shared pseudonym" if shared else "pseudonym" if single else ""
    said.undifferentiated = "gnd:UndifferentiatedPerson" in classes
    said.undifferentiated |= "collection_NamesUndifferentiated" in record.codes("collection")
    if home == "DNB" and names and (heading := names[0]):
        names[0] = with_dates(heading, heading.dates or _years(said.dates[0]))
    return said


def _years(dates: LifeDates) -> str:
    """As the GND adds them to the heading in MARC 21."""
    spans = (dates.born, dates.died)
    if not any(spans) or any(span and not iso_date(span)[:1].isdigit() for span in spans):
        return ""
    return "-".join(str(span.earliest) if span else "" for span in spans)


def _key(uri: str) -> str:
    standard = identifier_in(uri)
    return key_in(uri) or (key_of_identifier(standard) if standard and standard.scheme != "doi" else "")


def _own_number(record: _Record) -> str:
    (name,) = record.root.all("@id")
    if not name.text:
        return next(iter(record.texts("number") or [node.text for node in record.root.all("schema:sameAs")]), "")
    return name["number"] or unquote(local_name(name.text))


def _label(node: Node) -> str:
    if not node["is"]:
        return node.text
    labels = node.all(*LABELS) if node.children else []
    return min(labels, key=_foreign).text if labels else ""


def _foreign(node: Node) -> int:
    """Sorts a value without a language first, and then English."""
    return 0 if not node["lang"] else 1 if node["lang"].partition("-")[0] == "en" else 2


def _kind(record: _Record, home: str, fields: Fields) -> str:
    """By the record's own classes, or else by those of what it stands for, or else by its properties and label."""
    for resource in (record.root, *record.root.all(*PATHS["part"])):
        classes = resource.texts("rdf:type")
        kinds = [kind for name, kind in KINDS.items() if name in classes and kind != "concept"] if classes else []
        if kinds:
            return kinds[0]
    if record.all("born") or record.all("forenames"):
        return "person"
    uri = record.root.first("@id")
    is_name = "/authorities/names/" in uri or not vocabulary_at(uri)
    label = next((_label(node) for node in sorted(record.all("heading"), key=_foreign)), "")
    if not is_name or _BODY.search(label) or _WITH_TITLE.search(label):
        return "subject" if home == "DNB" else "concept"
    dates = parse_life_dates(parse_name(label).dates)
    if _INVERTED.match(label) or ("," in label.partition("(")[0] and dates != UNDATED) or (dates.born and not home):
        fields.warn("taken for a person by its label", label)
        return "person"
    return "concept"


def _names(record: _Record) -> list[Name | None]:
    """The heading first."""
    coded = [node.text for node in record.root.all(*PATHS["MARC field"])]
    members = Counter(label for node in record.all("member") for label in node.texts("skos:prefLabel"))
    labels = [label for label, _ in members.most_common() if "," in label]
    own = Node(children=[child for child in record.root.children if child.name in PATHS["heading"]])
    labels += filter(None, map(_label, sorted(own.all(*PATHS["heading"]), key=_foreign)))
    labels = labels or [_label(node) for node in sorted(record.all("name"), key=_foreign)]
    headings = [_from_marc(text) for text in coded if text.startswith("100")]
    headings += map(_from_parts, record.all("heading in parts"))
    if headings and any(headings):
        labels = labels[1:]
    else:
        headings, labels = [_inverted(_from_label(labels[0] if labels else ""), record)], labels[1:]
    in_parts, as_text = record.all("variant in parts"), record.all("variant")
    variants = [*map(_from_parts, in_parts), *(map(_variant, as_text) if len(as_text) > len(in_parts) else ())]
    if headings[0] and not headings[0].fuller:
        fuller = record.texts("fuller name")
        bare = replace(headings[0], relation=Relation.FULLER_NAME, written=())
        variants += (replace(bare, fuller=text.strip("()")) for text in fuller)
    return [*headings, *map(_from_label, labels), *variants]


def _from_marc(text: str) -> Name | None:
    """LC gives the field that a name was made from: `1001 $aDarwin, Charles,$d1809-1882`."""
    field = Field(text[:3], text[3:5], tuple((part[0], part[1:]) for part in text.split("$")[1:] if part))
    return heading_in(field, punctuated=True) if field.tag[1:] == "00" and names_person(field) else None


def _from_parts(node: Node) -> Name:
    def part(*roles: str) -> list[str]:
        return node.texts(*(path for role in roles for path in PATHS[role]))

    surname, forenames = " ".join(part("surname", "direct name")), " ".join(part("forenames", "prefix"))
    return assemble(surname, forenames, " ".join(part("numeration")), part("epithet"), "", "")


def _from_label(text: str) -> Name:
    """French files put dates and other qualifiers in one bracket: `(1809-1882 ; naturaliste)`."""
    parted = _DATED_QUALIFIER.sub(lambda found: re.sub(" ; |, (?=[0-9])", ") (", found[0]), text)
    return as_typed(parse_name(parted), text)


def _inverted(name: Name, record: _Record) -> Name:
    """A label in direct order, turned by the surname that the record gives apart."""
    surname, forenames = (next(iter(record.texts(role)), "") for role in ("surname", "forenames"))
    if not name.surname:
        return assemble(surname, forenames, "", (), "", "")
    surname = clean(surname)
    if name.forenames or not surname or not forenames or surname not in name.surname or surname == name.surname:
        return name
    before, _, after = name.surname.rpartition(surname)
    if before and after.strip():
        return name
    return replace(name, surname=surname, forenames=(before or after).strip(), written=())


def _variant(node: Node) -> Name | None:
    if coded := node.first("bflc:marcKey"):
        return _from_marc(coded)
    kinds = {KINDS.get(name) for name in node.texts("rdf:type")} - {None, "concept", "person"}
    return None if kinds else _from_label(_label(node))


def _related(node: Node, relation: Relation) -> Name | None:
    """A file may give only the URI of another identity. Its key then stands for its name."""
    key = _key(node.text)
    name = _variant(node)
    if name and not name.surname and relation in (Relation.PSEUDONYM, Relation.REAL_NAME):
        name = Name(key)
    return name and replace(name, relation=relation, links=(key,) if key else ())


def _dates(record: _Record, home: str, fields: Fields) -> list[LifeDates]:
    def span(text: str) -> Span | None:
        text = text.removeprefix("(edtf)").strip()
        if home in _WITHOUT_YEAR_ZERO and (ancient := re.match(r"-([0-9]{1,4})(?![0-9.])", text)):
            text = f"{int(ancient[1])} B.C."
        return span_of(fields, text) if text.strip("0") else None

    born, died = record.texts("born"), record.texts("died")
    for event in record.all("event"):
        classes = event.texts("rdf:type")
        born += event.texts("bio:date") if "bio:Birth" in classes else ()
        died += event.texts("bio:date") if "bio:Death" in classes else ()
    periods = [span(text) for text in record.texts("active")] or [None]
    found = [LifeDates(covering(map(span, born)), covering(map(span, died)), activity(periods[0], periods[-1]))]
    for text in record.texts("lived"):
        found.append(life_dates_in_cell(text))
        if found[-1] == UNDATED:
            warn_of_date(fields, text)
    for biography in record.all("biography"):
        found.append(_estimated(biography, span(biography.first("gvp:estStart")), span(biography.first("gvp:estEnd"))))
    return found


def _estimated(biography: Node, start: Span | None, end: Span | None) -> LifeDates:
    """ULAN's years are wide estimates for searching, even of a death to come. Its text says what is known."""
    text = biography.first("schema:description")
    if not text:
        return LifeDates(start and replace(start, approximate=True))
    for part in reversed(re.split("[,;] ", text)):
        if (dates := parse_life_dates(part.replace("BCE", "B.C."))) != UNDATED:
            return dates
    if re.search("activ|fl\\.|century", text):
        return UNDATED
    return LifeDates(*(span if span and str(abs(span.earliest or 0)) in text else None for span in (start, end)))


def _identifiers(record: _Record) -> list[Identifier | None]:
    found = [standard_number("", node.text) for node in record.all("same")]
    found += (standard_number("", text) for text in record.texts("number"))
    found += (identifier("isni", text) for text in record.texts("ISNI"))
    sids = (re.search("/viaf/sourceID/([^#]+)", node.text) for node in record.all("member"))
    found += (member_number(unquote(sid[1].replace("+", " "))) for sid in sids if sid)
    # A close match is weaker than a cataloguer's word, and most are made by machine.
    close = (standard_number("", node.text) for node in record.all("close"))
    return found + [replace(number, machine_made=True) for number in close if number]


def _titles(record: _Record, names: tuple[Name, ...]) -> tuple[list[Title | None], list[str]]:
    """The titles, and what the notes on sources say was found there."""
    cited = [(text, "") for text in record.texts("source") if not record.all("citation")]
    for node in record.all("citation"):
        if node.first("madsrdf:citationStatus") != "notfound":
            cited.append((node.first("madsrdf:citationSource"), node.first("madsrdf:citationNote")))
    titles = [listed_title(text, "", "", names) for text in record.texts("title")]
    return titles + [cited_title(text, found, names) for text, found in cited], [found for _, found in cited]
