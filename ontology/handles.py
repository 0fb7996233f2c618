"""The numbers and headings by which one record cites another."""

from enum import StrEnum

from .naco import naco, naco_heading
from .records import Authority, Deletion, Mention, Name

# Neo4j cannot index much longer text.
LONGEST_KEY = 500


class Claim(StrEnum):
    """Why an authority answers to a handle."""

    OWN = "own"
    OTHER = "other"
    FORMER = "former"
    HEADING = "heading"
    UNDATED = "undated"  # its heading without dates, as a see-also tracing may give it
    MOVED = "moved"  # the record is gone, and the handle is its successor's


def heading_handle(source: str, name: Name) -> str:
    return f"{source}:={naco_heading(name)}"[:LONGEST_KEY]


def undated_handle(source: str, name: Name) -> str:
    return f"{source}:~{naco(name.plain)}"[:LONGEST_KEY]


def is_heading(handle: str) -> bool:
    return handle.partition(":")[2].startswith("=")


def claims(facts: Authority | Deletion) -> dict[str, Claim]:
    if isinstance(facts, Deletion):
        found = dict.fromkeys(facts.successors, Claim.MOVED)
    else:
        found = dict.fromkeys(facts.other_keys, Claim.OTHER) | dict.fromkeys(facts.former_keys, Claim.FORMER)
        found[heading_handle(facts.source, facts.heading)] = Claim.HEADING
        if facts.related:
            found[undated_handle(facts.source, facts.heading)] = Claim.UNDATED
    found[facts.key] = Claim.OWN
    return {handle[:LONGEST_KEY]: claim for handle, claim in found.items()}


def cited(source: str, mention: Mention) -> list[str]:
    """A bare name cites its heading, in the title's own source."""
    return [link[:LONGEST_KEY] for link in dict.fromkeys(mention.name.links)] or [heading_handle(source, mention.name)]
