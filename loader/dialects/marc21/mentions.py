"""The persons whom a MARC 21 title record names."""

from typing import Literal

from ....ontology.records import Mention, Name
from ....ontology.source_record import Field
from ..fields import Fields
from ..values.codes import roles
from ..values.text import terms
from .headings import linkage, links_in, machine_process, machine_processes, name_in

_ENTRIES: dict[str, Literal["main", "added", "subject"]] = {
    "100": "main",
    "700": "added",
    "600": "subject",
    "689": "subject",
}


def mentions_in(fields: Fields, source: str) -> tuple[Mention, ...]:
    other_scripts, unpaired = _renderings(fields) if "880" in fields else ({}, {})
    processes = machine_processes(fields) if "883" in fields else {}
    mentions: list[Mention] = []
    subjects: set[str] = set()
    for place, field in enumerate(fields.in_order):
        tag = field.tag
        if tag == "880":
            tag = unpaired.get(id(field), "")
        # The DNB's subject chains (689) hold all kinds of heading, and repeat the persons of 600.
        if tag not in _ENTRIES or (tag == "689" and field.first("D") != "p"):
            continue
        if field.indicators[:1] == "3" and tag != "689":  # a family
            continue
        if tag != "100" and field.first("t"):
            continue
        links, identifiers = links_in(field, source)
        name = name_in(field, links=links)
        if name is None or (tag == "689" and name.text in subjects):
            continue
        if tag[0] == "6":
            subjects.add(name.text)
        codes, wordings = field.values("4"), field.values("e")
        mentions.append(
            Mention(
                name,
                _ENTRIES[tag],
                place,
                roles(codes, wordings) if codes or wordings else (),
                tuple(other_scripts.get(id(field), ())),
                identifiers,
                terms(field.values("u")),
                machine_process(field, processes) if links and processes else "",
            )
        )
    return tuple(mentions)


def _renderings(fields: Fields) -> tuple[dict[int, list[Name]], dict[int, str]]:
    """By each field's identity: its names in other scripts, and the tag of an 880 that is a person's only entry."""
    partners: dict[tuple[str, int], Field] = {(f.tag, linkage(f)[1]): f for f in fields.among(*_ENTRIES)}
    names: dict[int, list[Name]] = {}
    unpaired: dict[int, str] = {}
    for other in fields["880"]:
        tag, number, _ = linkage(other)
        partner = partners.get((tag, number)) if number else None
        if partner is None and len(fields[tag]) == 1 and (number or tag == "100"):
            partner = partners.get((tag, 0))  # it has lost its $6, but no other field can be meant
        if partner is None:
            unpaired[id(other)] = tag
        elif name := name_in(other):
            names.setdefault(id(partner), []).append(name)
    return names, unpaired
