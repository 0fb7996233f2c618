"""VIAF's clusters. A cluster is one record, and its members' numbers are its identifiers."""

import re

from msgspec.structs import replace

from ...ontology.identifiers import identifier_in, identifier_of_key, key_of_identifier
from ...ontology.record_keys import key_of_sid
from ...ontology.records import Identifier, LifeDates, Name, Span, TitleKind
from ...ontology.source_record import Field
from .description import Description, span_of
from .fields import Fields
from .marc21 import headings as marc21
from .tree import Node
from .unimarc import headings as unimarc
from .values.life import activity
from .values.names import parse_name
from .values.titles import title

_KINDS = {"Personal": "person", "Corporate": "corporate body", "Geographic": "place"}
_GENDERS = {"a": "female", "b": "male"}
_NOT_FILES = ("XA:", "XR:")  # VIAF's own records, which it makes to steer its clustering


def member_number(sid: str) -> Identifier | None:
    key = key_of_sid(" ".join(sid.split()), plus_is_space=False)
    return None if key.startswith(_NOT_FILES) else identifier_of_key(key)


def describe(root: Node, fields: Fields) -> Description:
    (cluster,) = root.children
    number = cluster.first("viafID")
    if cluster.name == "abandoned_viaf_record":
        successors = [f"VIAF:{each}" for each in cluster.texts("redirect/directto")]
        return Description("", number, "VIAF", gone=True, successors=successors)
    kind = cluster.first("nameType")
    said = Description(_KINDS.get(kind, "work" if kind.startswith("Uniform") else "subject"), number, "VIAF")
    said.changed = cluster.first("creationtime")
    if said.kind != "person":
        return said
    variants = cluster.all("x400s/x400/datafield")
    said.names = [*_headings(cluster), *map(_name, variants)]
    said.dates = [_dates(cluster, fields)]
    outside = (identifier_in(link.text) for link in cluster.all("xLinks/xLink"))
    said.identifiers = [*map(member_number, cluster.texts("sources/source")), *outside]
    said.titles = [title(text, TitleKind.LISTED) for text in cluster.texts("titles/work/title", "titles/data/text")]
    said.occupations = cluster.texts("occupation/data/text")
    said.subjects = cluster.texts("fieldOfActivity/data/text")
    said.countries = cluster.texts("nationalityOfEntity/data/text")
    said.languages = cluster.texts("languageOfEntity/data/text")
    said.genders = [_GENDERS.get(cluster.first("fixed/gender"), "")]
    return said


def describe_links(root: Node, fields: Fields) -> Description:
    """`SOURCE@…` repeats a member in its library's spelling, or is a web page. Only Libris's newer ids add anything."""
    said = Description("VIAF links", root.first("cluster"), "VIAF")
    links = [link.replace("SELIBR@", "SELIBR|") for link in root.texts("link")]
    members = [number for link in links if re.match(r"[^@]*\|", link) and (number := member_number(link))]
    said.members = [key_of_identifier(number) for number in members]
    said.identifiers = [
        Identifier("viaf", said.number),
        *(each for each in members if each.scheme in ("isni", "wikidata")),
    ]
    return said


def _headings(cluster: Node) -> list[Name | None]:
    """First the one that most members share."""
    shared = sorted(cluster.all("mainHeadings/data"), key=lambda data: -len(data.all("sources/s")))
    members = shared[0].texts("sources/sid") if shared else []
    headings = sorted(cluster.all("mainHeadings/mainHeadingEl"), key=lambda each: each.first("id") not in members)
    names = [_name(field) for heading in headings for field in heading.all("datafield")]
    return names if any(names) else [parse_name(data.first("text")) for data in shared]


def _name(node: Node) -> Name | None:
    field = Field(node["tag"], node["ind1"] + node["ind2"], tuple((s["code"], s.text) for s in node.all("subfield")))
    if field.tag[1:] != "00" or field.first("t"):
        return None
    name = unimarc.heading_in(field) if node["dtype"] == "UNIMARC" else marc21.heading_in(field, punctuated=False)
    return name and replace(name, script="", language="")  # VIAF puts codes of its own in those subfields


def _dates(cluster: Node, fields: Fields) -> LifeDates:
    def span(name: str) -> Span | None:
        """VIAF writes `0` for unknown, and 384 B.C. as `-384`, with or without a month."""
        return span_of(fields, re.sub(r"^-0*([0-9]+).*", r"\1 B.C.", cluster.first(name)))

    born, died, kind = span("birthDate"), span("deathDate"), cluster.first("dateType")
    if kind == "flourished":
        return LifeDates(active=activity(born, died))
    if kind == "circa":
        born, died = (each and replace(each, approximate=True) for each in (born, died))
    return LifeDates(born, died)
