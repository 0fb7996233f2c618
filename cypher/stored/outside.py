"""The stored ORCID records and Crossref papers."""

from collections.abc import Iterable

import msgspec

from ...ontology.outside import Paper, Researcher
from ...ontology.value import Value
from ..graph import Graph
from .records import texts

decode_outside = msgspec.json.Decoder[Researcher | Paper](Researcher | Paper).decode


class OutsideState(Value, frozen=True):
    serial: int = 0  # of the last reading that changed anything


def researchers(graph: Graph, keys: Iterable[str]) -> dict[str, Researcher]:
    found = map(decode_outside, texts(graph, "outside", keys).values())
    return {each.key: each for each in found if isinstance(each, Researcher)}


def papers(graph: Graph, keys: Iterable[str]) -> dict[str, Paper]:
    found = map(decode_outside, texts(graph, "outside", keys).values())
    return {each.key: each for each in found if isinstance(each, Paper)}
