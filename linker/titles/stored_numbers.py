"""The stored result for each ORCID and ISNI: its owner, the fields that give it, and any draft."""

from collections.abc import Iterable, Iterator

import msgspec

from ...cypher.graph import PAGE, Graph, batched
from ...cypher.stored.records import texts
from ...ontology.title_links import CandidateAuthority, Draft, FoundNumber
from ...ontology.value import Value


class NumberedField(Value, frozen=True, array_like=True):
    """A name field that gives the number, or whose title the number's owner has claimed."""

    title: str
    position: int
    name_key: str
    claimed: bool
    objection: str  # why the field may not be the owner's after all


class NumberOwnership(Value, frozen=True):
    """Whom one ORCID or ISNI belongs to."""

    key: str  # `orcid:…` or `isni:…`
    owners: tuple[
        tuple[CandidateAuthority, ...], ...
    ] = ()  # the persons whose number it seems to be, each with all records
    found: tuple[FoundNumber, ...] = ()
    inferred: bool = False  # no authority record gives the number
    holdings: tuple[NumberedField, ...] = ()  # the name fields that have the number
    watched: tuple[str, ...] = ()  # the match keys on which this result depends
    draft: Draft | None = None


_decode = msgspec.json.Decoder(NumberOwnership).decode


def ownerships(graph: Graph, keys: Iterable[str]) -> dict[str, NumberOwnership]:
    return {key: _decode(text) for key, text in texts(graph, "number", keys).items()}


def found_numbers(graph: Graph) -> Iterator[FoundNumber]:
    """Every ORCID that the machine has found for an authority, in order."""
    for page in batched(sorted(row[0] for row in graph.read("found_numbers")), PAGE):
        found = ownerships(graph, page)
        yield from (each for key in page for each in found[key].found)
