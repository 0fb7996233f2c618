"""The numbers and headings by which one record cites another."""

from enum import StrEnum

from .naco import naco, naco_heading
from .records import Authority, Deletion, Mention, Name

# Neo4j cannot index much longer text.
LONGEST_KEY = 500


class ReferenceClaim(StrEnum):
    """Why an authority answers to a reference."""

    OWN = "own"
    OTHER = "other"
    FORMER = "former"
    HEADING = "heading"
    UNDATED = "undated"  # its heading without dates, as a see-also tracing may give it
    MOVED = "moved"  # the record is gone, and the reference is its successor's


def heading_reference(source: str, name: Name) -> str:
    return f"{source}:={naco_heading(name)}"[:LONGEST_KEY]


def undated_reference(source: str, name: Name) -> str:
    return f"{source}:~{naco(name.plain)}"[:LONGEST_KEY]


def is_heading(reference: str) -> bool:
    return reference.partition(":")[2].startswith("=")


def claims(facts: Authority | Deletion) -> dict[str, ReferenceClaim]:
    if isinstance(facts, Deletion):
        found = dict.fromkeys(facts.successors, ReferenceClaim.MOVED)
    else:
        found = dict.fromkeys(facts.other_keys, ReferenceClaim.OTHER) | dict.fromkeys(
            facts.former_keys, ReferenceClaim.FORMER
        )
        found[heading_reference(facts.source, facts.heading)] = ReferenceClaim.HEADING
        if facts.related:
            found[undated_reference(facts.source, facts.heading)] = ReferenceClaim.UNDATED
    found[facts.key] = ReferenceClaim.OWN
    return {reference[:LONGEST_KEY]: claim for reference, claim in found.items()}


def cited(source: str, mention: Mention) -> list[str]:
    """A bare name cites its heading, in the title's own source."""
    return [link[:LONGEST_KEY] for link in dict.fromkeys(mention.name.links)] or [
        heading_reference(source, mention.name)
    ]
