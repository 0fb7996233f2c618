"""What is known of one ORCID or ISNI, as stored."""

from collections.abc import Iterable, Iterator

import msgspec

from ...cypher.graph import PAGE, Graph, batched
from ...cypher.records import texts
from ...ontology.records import Authority
from ...ontology.title_links import Draft, FoundNumber
from ...ontology.value import Value


class Finding(Value, frozen=True):
    key: str  # `orcid:…` or `isni:…`
    holders: tuple[str, ...] = ()  # the authorities whose records give it
    found: tuple[FoundNumber, ...] = ()  # and those that the machine found it for
    disputed: tuple[str, ...] = ()  # it seems to be one of these, who are not known to be one person
    claims: tuple[tuple[str, int], ...] = ()  # the name fields of the works in its ORCID record
    names: tuple[str, ...] = ()  # the name keys of all fields that give it or are claimed
    watched: tuple[str, ...] = ()
    draft: Draft | None = None

    @property
    def authorities(self) -> tuple[str, ...]:
        return (*self.holders, *(each.authority for each in self.found), *self.disputed)


_decode = msgspec.json.Decoder(Finding).decode


def findings(graph: Graph, keys: Iterable[str]) -> dict[str, Finding]:
    return {key: _decode(text) for key, text in texts(graph, "number", keys).items()}


def found_numbers(graph: Graph) -> Iterator[FoundNumber]:
    """Every ORCID that the machine has found for an authority, in order."""
    for page in batched(sorted(row[0] for row in graph.read("found_numbers")), PAGE):
        for _, finding in sorted(findings(graph, page).items()):
            yield from finding.found


def numbers_of(authority: Authority) -> set[str]:
    return {f"{each.scheme}:{each.value}" for each in authority.identifiers if each.scheme in ("orcid", "isni")}
