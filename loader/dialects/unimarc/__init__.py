"""UNIMARC, as the BnF, IdRef and Sudoc use it."""

from typing import Literal

from ....ontology.records import Facts
from ..fields import Fields
from .authority import authority_facts, authority_kind
from .title import title_facts


def _is_authority(fields: Fields) -> bool:
    """Without a leader, 100 tells: a title's has a type of date and a year where an authority's has a language."""
    code = fields.leader[6]
    return code in "xyz" if code.isalpha() else fields.first("100", "a")[9:12].isalpha()


def kind_of(fields: Fields) -> Literal["person", "title", "other"]:
    if _is_authority(fields):
        return "person" if authority_kind(fields) == "person" else "other"
    return "title"


def extract(fields: Fields, source: str) -> Facts:
    return authority_facts(fields, source) if _is_authority(fields) else title_facts(fields, source)
