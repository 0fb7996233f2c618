"""References: the record numbers and headings by which one record cites another.

A reference is a string: `SOURCE:ID` for a number, `SOURCE:=HEADING` for a heading in NACO form, or `SOURCE:~NAME` for a
heading without its dates.
"""

from enum import StrEnum

from .naco import naco, naco_heading
from .records import Authority, Deletion, Mention, Name

# Neo4j cannot index much longer text.
LONGEST_KEY = 500


class ReferenceClaim(StrEnum):
    """Why a reference leads to an authority: it is the record's own number, a former one, its heading, and so on."""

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
    """Return the references that lead to this record, each with the reason."""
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
    """Return the references that a name field cites: its links, or else its heading in the title's own source."""
    return [link[:LONGEST_KEY] for link in dict.fromkeys(mention.name.links)] or [
        heading_reference(source, mention.name)
    ]
