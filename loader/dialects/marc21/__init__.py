"""MARC 21, as LC uses it and as the DNB and K10plus do."""

from typing import Literal

from ....ontology.records import Facts, OtherRecord
from ..fields import Fields
from ..values.text import timestamp
from .authority import authority_facts, authority_kind
from .title import title_facts, title_number

_HOLDINGS_AND_OTHERS = {"u": "holdings", "v": "holdings", "x": "holdings", "y": "holdings", "w": "classification"}


def _format(fields: Fields) -> str:
    """By the leader, unless that is missing or the fields contradict it."""
    code = fields.leader[6]
    if "245" in fields:
        return "title"
    if code == "z":
        return "authority"
    if code in _HOLDINGS_AND_OTHERS:
        return _HOLDINGS_AND_OTHERS[code]
    if code.isalpha():
        return "title"
    return "authority" if fields.text("FMT") == "AU" or any(tag[:1] == "1" for tag in fields.by_tag) else "title"


def kind_of(fields: Fields) -> Literal["person", "title", "other"]:
    found = _format(fields)
    if found == "authority":
        return "person" if authority_kind(fields) == "person" else "other"
    return "title" if found == "title" else "other"


def extract(fields: Fields, source: str) -> Facts:
    found = _format(fields)
    if found == "authority":
        return authority_facts(fields, source)
    if found == "title":
        return title_facts(fields, source)
    return OtherRecord(source, title_number(fields), found, timestamp(fields.text("005")))
