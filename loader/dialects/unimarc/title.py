"""UNIMARC bibliographic records."""

from typing import Literal, NamedTuple

from msgspec.structs import replace

from ....ontology.errors import UnusableRecordError
from ....ontology.identifiers import isbn13, issn
from ....ontology.records import Deletion, Mention, Title, TitleKind, TitleRecord
from ....ontology.source_record import Field
from ..fields import Fields
from ..values.codes import dewey, languages, lc_class, other_class, roles
from ..values.countries import iso_country
from ..values.links import doi_in
from ..values.text import clean, distinct, joined, terms, timestamp, trim, unbracket, year_in
from ..values.titles import distinct_titles, publishers, title
from .headings import BNF_NUMBER, embedded, issuer, links_in, name_in

_ENTRIES: dict[str, Literal["main", "added", "subject"]] = {
    "700": "main",
    "701": "added",
    "702": "added",
    "600": "subject",
}
_OTHER_TITLES = {
    "500": TitleKind.UNIFORM,
    "501": TitleKind.COLLECTIVE,
    "510": TitleKind.TRANSLATED,
    **dict.fromkeys(("512", "513", "514", "515", "516", "517", "518"), TitleKind.VARIANT),
    "531": TitleKind.ABBREVIATED,
    "541": TitleKind.TRANSLATED,
}
# The types of record whose code differs in MARC 21: manuscript, electronic resource, kit.
_TYPES = {"b": "t", "l": "m", "m": "o"}


def title_facts(fields: Fields, source: str) -> TitleRecord | Deletion:
    number, changed = _number(fields.text("001")), timestamp(fields.text("005"))
    if not number:
        raise UnusableRecordError("no record number (001)")
    if fields.leader[5] == "d":
        return Deletion(source, number, "title", (), changed)
    kind, level = fields.leader[6:8]
    imprints = [*fields["210"], *(field for field in fields["214"] if field.indicators[1:] not in ("2", "3", "4"))]
    host = next(map(_linked, fields.among("461", "463") if level == "a" else fields["461"]), _Linked())
    statements = [joined(field.values("fg"), " ; ") for field in fields["200"]]
    return TitleRecord(
        source,
        number,
        _titles(fields),
        responsibility=" = ".join(distinct(statements)),
        mentions=_mentions(fields, issuer(fields) or source),
        corporate_authors=distinct(_body(f) for f in fields.among("710", "711", "712") if f.values("4") != ["650"]),
        isbns=distinct(map(isbn13, fields.values("010", "a"))),
        issns=distinct(map(issn, fields.values("011", "a") + (fields.values("461", "x") if level == "a" else []))),
        identifiers=distinct(filter(None, map(doi_in, fields.values("017", "a")))),
        publishers=publishers([name for field in imprints for name in field.values("c")]),
        country=iso_country(fields.first("102", "a")),
        languages=languages(fields.values("101", "a")),
        year=year_in(fields.first("100", "a")[9:13]) or year_in(" ".join(field.first("d") for field in imprints)),
        edition=unbracket(fields.first("205", "a")),
        format=_TYPES.get(kind, kind) + level if (kind + level).isalpha() else "",
        classes=_classes(fields),
        subjects=terms(
            [*map(_body, fields["601"]), *(t for tag in ("606", "607", "610") for t in fields.values(tag, "a"))]
        ),
        series=terms(fields.values("225", "a") + [_linked(field).title for field in fields["410"]]),
        journal=host.title if level == "a" else "",
        urls=distinct(url for url in map(clean, fields.values("856", "u")) if url.startswith("http")),
        part=joined(fields["200"][0].values("hi"), ", ") if "200" in fields else "",
        parent=f"{source}:{host.number}" if host.number and level != "a" else "",
        parent_responsibility=host.responsibility if level != "a" else "",
        changed=changed,
    )


def _number(text: str) -> str:
    number = clean(text)
    return found[1] if (found := BNF_NUMBER.fullmatch(number)) else number


class _Linked(NamedTuple):
    number: str = ""
    title: str = ""
    responsibility: str = ""


def _linked(field: Field) -> _Linked:
    """The record in a linking field (4XX), given in standard subfields or as embedded fields."""
    inner = {part.tag: part for part in reversed(embedded(field))}
    if not inner:
        return _Linked(_number(field.first("0")), trim(field.first("t")), trim(field.first("f")))
    control, described = inner.get("001", Field("001")), inner.get("200", Field("200"))
    return _Linked(_number(control.text), trim(described.first("a")), trim(described.first("f")))


def _titles(fields: Fields) -> tuple[Title, ...]:
    """A further $a is another work in the same volume; a further 200 is the title in another script."""
    found: list[Title | None] = []
    for field in fields["200"]:
        texts = field.values("a")
        kind = TitleKind.VARIANT if found else TitleKind.PROPER
        found += [title(text, kind, joined(field.values("e"), " : ")) for text in texts[:1]]
        found += [title(text, TitleKind.VARIANT) for text in texts[1:]]
        found += [title(text, TitleKind.TRANSLATED) for text in field.values("d")]
    found += [title(f.first("a"), _OTHER_TITLES[f.tag], f.first("e")) for f in fields.among(*_OTHER_TITLES)]
    found += [title(_linked(original).title, TitleKind.UNIFORM) for original in fields["454"]]
    return distinct_titles(found)


def _mentions(fields: Fields, file: str) -> tuple[Mention, ...]:
    """Fields with one tag and one $6 are the same name in several scripts."""
    mentions: dict[tuple[str, str] | int, Mention] = {}
    for place, field in enumerate(fields.in_order):
        if field.tag not in _ENTRIES or field.first("t"):
            continue
        links, identifiers = links_in(field, file)
        name = name_in(field, links=links)
        if name is None:
            continue
        pair = (field.tag, field.first("6")) if field.first("6") else place
        if first := mentions.get(pair):
            linked = replace(first.name, links=first.name.links or links)
            mentions[pair] = replace(first, name=linked, other_scripts=(*first.other_scripts, replace(name, links=())))
        else:
            played = roles(field.values("4"), [])
            mentions[pair] = Mention(
                name, _ENTRIES[field.tag], place, played, (), identifiers, terms(field.values("p"))
            )
    return tuple(mentions.values())


def _body(field: Field) -> str:
    return joined(field.values("ab"), ". ")


def _classes(fields: Fields) -> tuple[str, ...]:
    found = [*map(dewey, fields.values("676", "a")), *map(lc_class, fields.values("680", "a"))]
    return distinct(found + [other_class("udc", number) for number in fields.values("675", "a")])
