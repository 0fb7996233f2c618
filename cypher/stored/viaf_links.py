"""What a loaded VIAF links file says of records. It is kept apart from them, so that they may arrive at any time."""

from collections.abc import Iterable

from msgspec.structs import replace

from ...ontology.records import Authority, Identifier
from ...ontology.value import to_json
from ..bookkeeping import VIAF_LINK
from ..graph import Graph, on
from .records import decode_authority, texts


def stored_numbers(graph: Graph, keys: Iterable[str]) -> dict[str, str]:
    """Return the numbers that a links file gives each key, as `scheme:value` separated by spaces."""
    return {key: numbers for key, _, numbers in graph.each(on(VIAF_LINK, "nodes"), list(set(keys)))}


def authority_texts(graph: Graph, keys: Iterable[str]) -> dict[str, str]:
    """The records' stored facts, with the numbers that VIAF gives them among their identifiers."""
    found = texts(graph, "authority_facts", keys)
    if not found or not graph.has(VIAF_LINK):
        return found
    records = [each for each in map(decode_authority, found.values()) if isinstance(each, Authority)]
    stored = stored_numbers(graph, (key for record in records for key in _keys_of(record)))
    for record in records:
        if numbers := next((stored[key] for key in _keys_of(record) if key in stored), ""):
            own = {(each.scheme, each.value) for each in record.identifiers}
            pairs = (number.partition(":")[::2] for number in numbers.split())
            added = (Identifier(*pair, machine_made=True, from_viaf=True) for pair in pairs if pair not in own)
            found[record.key] = to_json(replace(record, identifiers=(*record.identifiers, *added)))
    return found


def _keys_of(record: Authority) -> tuple[str, ...]:
    """List all keys of a record. VIAF's files are no longer updated, so they may know only a former one."""
    return (record.key, *record.other_keys, *record.former_keys)
