"""The id `101.0` in a spreadsheet is read as `101`. A record that an older release stored as `101.0` keeps that id."""

from msgspec.structs import replace

from ...cypher.graph import Graph
from ...ontology.records import Authority, Facts, split_key
from ...ontology.source_record import SourceRecord
from ..dialects.spreadsheet import whole_number


def stored_decimal_ids(graph: Graph, source: str) -> dict[str, str]:
    """For each way to write such an id, the id that the store has."""
    keys = (row[0] for row in graph.read("decimal_authority_keys", prefix=f"{source}:"))
    decimal = sorted(number for _, number in map(split_key, keys) if whole_number(number) != number)
    both = graph.each("authority_version", [f"{source}:{whole_number(number)}" for number in decimal])
    own = [*decimal, *(split_key(row[0])[1] for row in both)]
    return {whole_number(number): number for number in decimal} | {number: number for number in own}


def under_stored_id(facts: Facts, row: SourceRecord, stored_ids: dict[str, str]) -> Facts:
    """Give a spreadsheet row's record the id under which it is already stored, if that is spelt differently."""
    written = next((field.text for field in row.fields if field.tag == "id"), "")
    number = stored_ids.get(written) or stored_ids.get(facts.id, facts.id)
    if number == facts.id or not isinstance(facts, Authority):
        return facts
    return replace(facts, id=number, other_keys=(facts.key,))
