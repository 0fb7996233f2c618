"""The persons whom a MARC 21 title record names."""

from typing import Literal

from ....ontology.records import Mention, Name
from ....ontology.source_record import Field
from ..codes import roles
from ..fields import Fields
from ..text import terms
from .headings import linkage, links_in, machine_process, name_in, names_person

_ENTRIES: dict[str, Literal["main", "added", "subject"]] = {
    "100": "main",
    "700": "added",
    "600": "subject",
    "689": "subject",
    "880": "added",
}


def mentions_in(fields: Fields, source: str) -> tuple[Mention, ...]:
    mentions: list[Mention] = []
    for place, field in enumerate(fields.in_order):
        tag = field.tag
        if tag not in _ENTRIES:
            continue
        if tag == "880":
            tag = _unpaired_tag(field, fields)
        # The DNB's subject chains (689) hold all kinds of heading.
        if not tag or (tag == "689" and field.first("D") != "p"):
            continue
        if not names_person(field) and (tag != "100" or field.indicators[:1] == "3"):
            continue
        links, identifiers = links_in(field, source)
        name = name_in(field, links=links)
        if name is None or (tag == "689" and _is_subject_already(name, mentions)):
            continue
        codes, wordings = field.values("4"), field.values("e")
        mentions.append(
            Mention(
                name,
                _ENTRIES[tag],
                place,
                roles(codes, wordings) if codes or wordings else (),
                _other_scripts(field, fields) if "880" in fields else (),
                identifiers,
                terms(field.values("u")),
                machine_process(field, fields) if links and "883" in fields else "",
            )
        )
    return tuple(mentions)


def _is_subject_already(name: Name, mentions: list[Mention]) -> bool:
    return any(mention.entry == "subject" and mention.name.text == name.text for mention in mentions)


def _other_scripts(field: Field, fields: Fields) -> tuple[Name, ...]:
    if field.tag == "880":
        return ()
    names = (name_in(other) for other in fields["880"] if _partner(other, fields) is field)
    return tuple(name for name in names if name is not None)


def _partner(other: Field, fields: Fields) -> Field | None:
    """The field that an 880 renders. Where that has lost its $6, only a field that is alone of its tag can be it."""
    tag, number, _ = linkage(other)
    if not number:
        return None
    candidates = fields[tag]
    for field in candidates:
        if linkage(field)[1] == number:
            return field
    return candidates[0] if len(candidates) == 1 and not candidates[0].first("6") else None


def _unpaired_tag(other: Field, fields: Fields) -> str:
    """The tag of an 880 that is a person's only entry."""
    tag = linkage(other)[0]
    return tag if tag in ("100", "600", "700") and _partner(other, fields) is None else ""
