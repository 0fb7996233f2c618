"""Reading stored records."""

from collections.abc import Iterable, Iterator
from typing import Literal

import msgspec

from ...ontology.enhanced import EnhancedAuthority
from ...ontology.records import Authority, Deletion, TitleRecord
from ...ontology.source_record import SourceRecord
from ..fingerprint import fingerprint
from ..graph import LARGE_PAGE, Graph
from ..state import LoadState, ReadingState, read_state
from ..tables import Row
from .clusters import member_texts

Kind = Literal["authority", "title"]

decode_authority = msgspec.json.Decoder[Authority | Deletion](Authority | Deletion).decode
decode_title = msgspec.json.Decoder[TitleRecord | Deletion](TitleRecord | Deletion).decode
decode_enhanced = msgspec.json.Decoder(EnhancedAuthority).decode
_decode_record = msgspec.json.Decoder(SourceRecord).decode


def texts(graph: Graph, query: str, keys: Iterable[str]) -> dict[str, str]:
    """Stored JSON by key, undecoded: the cheapest form in which to hand it to a worker."""
    return {key: text for key, text in graph.each(query, list(set(keys))) if text}


def authorities(graph: Graph, keys: Iterable[str]) -> dict[str, Authority | Deletion]:
    """Read authority records as last loaded, which may be newer than what is published."""
    return {key: decode_authority(text) for key, text in texts(graph, "authority_facts", keys).items()}


def title_records(graph: Graph, keys: Iterable[str]) -> dict[str, TitleRecord]:
    """Read the title records with these keys, leaving out deleted ones."""
    found = ((key, decode_title(text)) for key, text in texts(graph, "title_facts", keys).items())
    return {key: facts for key, facts in found if isinstance(facts, TitleRecord)}


def enhanced_authorities(graph: Graph, keys: Iterable[str]) -> dict[str, EnhancedAuthority]:
    """Read the published enhanced records with these keys, as the last `link` compared them."""
    return {key: decode_enhanced(text).evidence for key, text in member_texts(graph, keys).items()}


def source_records(graph: Graph, kind: Kind, keys: Iterable[str]) -> dict[str, SourceRecord]:
    return {key: _decode_record(text) for key, text in texts(graph, f"{kind}_record", keys).items()}


def record_keys(graph: Graph, kind: Kind, after: int = 0) -> Iterator[list[Row]]:
    """Yield pages of (key, live, is a name-title) for the records written after a serial, deleted ones too."""
    for start in range(after, read_state(graph, LoadState).serial, LARGE_PAGE):
        if rows := graph.read(f"{kind}_keys", after=start, until=start + LARGE_PAGE):
            yield sorted(rows)


def reading_state() -> ReadingState:
    """Today's rules for reading. The formats are none of them, since a record is stored after it has been parsed."""
    left_out = "loader/formats", "loader/writeback", "loader/outside"
    return ReadingState(fingerprint("ontology", "loader", without=left_out))


def needs_rereading(graph: Graph) -> bool:
    """Whether the stored facts were drawn from their source records by other rules than today's."""
    return read_state(graph, LoadState).serial > 0 and read_state(graph, ReadingState) != reading_state()
