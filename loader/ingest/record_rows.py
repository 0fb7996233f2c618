"""Parsing a chunk of a file into rows for the graph. This is the part of a load that runs in the workers."""

from dataclasses import dataclass, field

import msgspec
import pyarrow as pa
from msgspec.structs import replace

from ...cypher.tables import Row
from ...ontology.errors import UnusableRecordError
from ...ontology.identifiers import key_of_identifier
from ...ontology.records import Authority, Deletion, Facts, Mention, OtherRecord, TitleRecord, source_of
from ...ontology.references import LONGEST_KEY
from ...ontology.sources import Sources
from ...ontology.viaf_links import ViafLinks
from ..dialects import Unread, extract
from ..formats import Chunk, Gone, Notice, Read, Rejected, parse
from ..harvest.feed_items import Delivery, delivery
from .decimal_ids import under_stored_id
from .incoming import WORK, as_table, deletion_rows, incoming
from .viaf_links import link_rows

_encode = msgspec.json.encode


@dataclass(frozen=True)
class Intent:
    """What a worker must know of the load and the store."""

    source: str
    sources: Sources
    stored_ids: dict[str, str]  # see `decimal_ids`
    linked_to: frozenset[str] = frozenset()  # if any, only records that cite one of these sources are wanted


@dataclass
class ParsedChunk:
    """The rows of one chunk, with its counts, rejected records and warnings."""

    name: str
    consumed: int
    rows: pa.Table
    others: int = 0
    unlinked: int = 0
    viaf_clusters: int = 0
    viaf_links: list[Row] = field(default_factory=list[Row])
    rejected: list[Rejected] = field(default_factory=list[Rejected])
    notices: list[Notice] = field(default_factory=list[Notice])
    warnings: list[str] = field(default_factory=list[str])
    unread: list[tuple[int, Unread]] = field(default_factory=list[tuple[int, Unread]])  # with each record's position
    gone: list[Gone] = field(default_factory=list[Gone])
    feed_items: list[Delivery] = field(default_factory=list[Delivery])


def parse_chunk(task: tuple[Chunk, Intent]) -> ParsedChunk:
    """Parse a chunk's records and extract their facts. A record that fails is rejected, and the rest go on."""
    chunk, intent = task
    source, sources = intent.source, intent.sources
    rows: list[Row] = []
    parsed = ParsedChunk(chunk.name, chunk.consumed, as_table([]))
    for item in parse(chunk):
        if isinstance(item, Read):
            unread: list[Unread] = []
            try:
                facts = extract(item.record, source, unread)
                if isinstance(facts, ViafLinks):
                    links = link_rows(facts, intent.linked_to)
                    parsed.viaf_links += links
                    parsed.viaf_clusters += bool(links)
                    parsed.unlinked += not links
                    continue
                if intent.linked_to and not _cites_any(facts, intent.linked_to):
                    parsed.others += isinstance(facts, OtherRecord)
                    parsed.unlinked += not isinstance(facts, OtherRecord)
                    continue
                if intent.stored_ids:
                    facts = under_stored_id(facts, item.record, intent.stored_ids)
                if item.oai_identifier and isinstance(facts, Deletion) and facts.of == "unknown":
                    # A deletion of an unknown kind of record is treated like a deleted OAI-PMH header.
                    parsed.gone.append(Gone(item.position, item.oai_identifier, item.datestamp))
                    continue
                stamp = item.datestamp and timestamp(item.datestamp)
                rows += record_rows(facts, item.stored or _encode(item.record), stamp, sources)
            except UnusableRecordError as error:
                parsed.rejected.append(Rejected(item.position, item.raw, str(error)))
                continue
            except Exception as error:
                # Even a bug in Onomast must lose only this record, not the rest of the chunk.
                parsed.rejected.append(Rejected(item.position, item.raw, f"internal fault, please report ({error!r})"))
                continue
            if isinstance(facts, OtherRecord):
                parsed.others += 1
            if item.warnings:
                parsed.warnings += item.warnings
            if unread:
                parsed.unread += ((item.position, value) for value in unread)
            if item.oai_identifier and facts.id:
                parsed.feed_items.append(delivery(item.oai_identifier, facts))
        elif isinstance(item, Rejected):
            parsed.rejected.append(item)
        elif isinstance(item, Gone):
            parsed.gone.append(item)
        else:
            parsed.notices.append(item)
    parsed.rows = as_table(rows)
    return parsed


def timestamp(datestamp: str) -> str:
    """An OAI-PMH datestamp as MARC writes a time."""
    digits = "".join(filter(str.isdecimal, datestamp))[:14]
    return digits.ljust(14, "0") if len(digits) >= 8 else ""


def _cites_any(facts: Facts, codes: frozenset[str]) -> bool:
    """Whether the record cites one of these sources. A deletion always passes, since its record may be stored."""
    if isinstance(facts, Authority):
        keys = [*map(key_of_identifier, facts.identifiers)]
    elif isinstance(facts, TitleRecord):
        keys = [link for mention in facts.mentions for link in mention.name.links]
    else:
        return isinstance(facts, Deletion)
    return any(source_of(key) in codes for key in keys)


def record_rows(facts: Facts, record: bytes, stamp: str, sources: Sources) -> list[Row]:
    if len(facts.id) > LONGEST_KEY // 2:
        raise UnusableRecordError(f"its number is longer than {LONGEST_KEY // 2} characters")
    if isinstance(facts, Authority):
        return [incoming("authority", facts, record, stamp, "persons")]
    if isinstance(facts, Deletion):
        return deletion_rows(facts, record, stamp)
    if isinstance(facts, TitleRecord):
        facts = _with_local_links(facts, sources)
        if not facts.name_title:
            return [incoming("title", facts, record, stamp, "titles")]
    # An authority that has become a family's or a work's is no longer a person's.
    person = Deletion(facts.source, facts.id, "person", (), facts.changed)
    ended = incoming("authority", person, b"", stamp, "", shadow=True)
    if isinstance(facts, TitleRecord):
        return [incoming("title", replace(facts, id=facts.id + WORK), record, stamp, "name_titles"), ended]
    return [ended] if facts.id and "holding" not in facts.kind and facts.kind != "VIAF links" else []


def _with_local_links(facts: TitleRecord, sources: Sources) -> TitleRecord:
    """Resolve the links that are URIs of sources configured in this store's settings."""
    for mention in facts.mentions:
        for link in mention.name.links:
            if link[:4] == "URI:":
                return replace(facts, mentions=tuple([_locally(each, sources) for each in facts.mentions]))
    return facts


def _locally(mention: Mention, sources: Sources) -> Mention:
    links = [(link.startswith("URI:") and sources.key_of_uri(link[4:])) or link for link in mention.name.links]
    return replace(mention, name=replace(mention.name, links=tuple(dict.fromkeys(links))))
