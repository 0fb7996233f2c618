"""A chunk of a file as rows for the graph. This is the part of a load that runs in the workers."""

import hashlib
from dataclasses import dataclass, field
from typing import NamedTuple

import pyarrow as pa
from msgspec.structs import replace

from ..cypher.columns import columnar
from ..cypher.graph import Row
from ..cypher.schema import Columns
from ..ontology.errors import UnusableRecordError
from ..ontology.handles import LONGEST_KEY, cited, claims
from ..ontology.records import Authority, Deletion, Facts, Mention, OtherRecord, TitleRecord
from ..ontology.sources import Sources
from ..ontology.value import to_json
from .dialects import extract
from .formats import Chunk, Gone, Notice, Read, Rejected, parse

# Name-title authorities are stored with the title records, whose numbers they may share.
_WORK = "#name-title"


class Incoming(NamedTuple):
    """One version of a record. `counted` is how the closing count takes it; a `shadow` only ends a stored record."""

    kind: str  # authority or title
    key: str
    live: bool
    changed: str
    stamp: str  # when its feed offered it
    digest: str
    facts: str
    record: str
    handles: str  # JSON pairs of a handle and its claim, or its mention's position
    name_title: bool
    shadow: bool
    counted: str


COLUMNS: Columns = dict(Incoming.__annotations__)


@dataclass
class Staged:
    name: str
    consumed: int
    rows: pa.Table
    others: int = 0
    rejected: list[Rejected] = field(default_factory=list[Rejected])
    notices: list[Notice] = field(default_factory=list[Notice])
    warnings: list[str] = field(default_factory=list[str])
    gone: list[Gone] = field(default_factory=list[Gone])
    feed_items: list[Row] = field(default_factory=list[Row])


def stage(task: tuple[Chunk, str, Sources]) -> Staged:
    chunk, source, sources = task
    rows: list[Row] = []
    staged = Staged(chunk.name, chunk.consumed, columnar(COLUMNS, []))
    for item in parse(chunk):
        if isinstance(item, Read):
            try:
                facts = _with_local_links(extract(item.record, source), sources)
                rows += _rows(facts, to_json(item.record), timestamp(item.datestamp))
            except UnusableRecordError as error:
                staged.rejected.append(Rejected(item.position, item.raw, str(error)))
                continue
            except Exception as error:
                # Even a fault of ours must not cost the record's neighbours.
                staged.rejected.append(Rejected(item.position, item.raw, f"internal fault, please report ({error!r})"))
                continue
            staged.others += isinstance(facts, OtherRecord)
            staged.warnings += item.warnings
            if item.oai_identifier and facts.id:
                staged.feed_items.append((feed_key(source, item.oai_identifier), facts.id))
        elif isinstance(item, Rejected):
            staged.rejected.append(item)
        elif isinstance(item, Gone):
            staged.gone.append(item)
        else:
            staged.notices.append(item)
    staged.rows = columnar(COLUMNS, rows)
    return staged


def feed_key(source: str, identifier: str) -> str:
    return f"{source} {identifier}"[:LONGEST_KEY]


def timestamp(datestamp: str) -> str:
    """An OAI-PMH datestamp as MARC writes a time."""
    digits = "".join(filter(str.isdecimal, datestamp))[:14]
    return digits.ljust(14, "0") if len(digits) >= 8 else ""


def deletion_rows(facts: Deletion, record: str = "", stamp: str = "") -> list[Incoming]:
    """A deletion that does not say of what is tried on every kind of record that may have its number."""
    title = replace(facts, successors=())
    work = replace(title, id=facts.id + _WORK)
    if facts.of == "title":
        return [_row("title", title, record, stamp, "deleted")]
    rows = [_row("authority", facts, record, stamp, "deleted"), _row("title", work, "", stamp, "", shadow=True)]
    return [*rows, _row("title", title, "", stamp, "", shadow=True)] if facts.of == "unknown" else rows


def tombstone(kind: str, key: str, changed: str) -> Incoming:
    source, _, number = key.partition(":")
    return _row(kind, Deletion(source, number, "title" if kind == "title" else "person", (), changed), "", "", "swept")


def _rows(facts: Facts, record: str, stamp: str) -> list[Incoming]:
    if len(facts.id) > LONGEST_KEY // 2:
        raise UnusableRecordError(f"its number is longer than {LONGEST_KEY // 2} characters")
    if isinstance(facts, Authority):
        return [_row("authority", facts, record, stamp, "persons")]
    if isinstance(facts, Deletion):
        return deletion_rows(facts, record, stamp)
    if isinstance(facts, TitleRecord) and not facts.name_title:
        return [_row("title", facts, record, stamp, "titles")]
    # An authority that has become a family's or a work's is no longer a person's.
    ended = _row("authority", Deletion(facts.source, facts.id, "person", (), facts.changed), "", stamp, "", shadow=True)
    if isinstance(facts, TitleRecord):
        return [_row("title", replace(facts, id=facts.id + _WORK), record, stamp, "name_titles"), ended]
    return [ended] if facts.id and "holding" not in facts.kind else []


def _row(
    kind: str, facts: Authority | TitleRecord | Deletion, record: str, stamp: str, count: str, *, shadow: bool = False
) -> Incoming:
    handles: list[tuple[str, int | str]] = []
    if isinstance(facts, TitleRecord):
        for position, mention in enumerate(facts.mentions):
            handles += ((handle, position) for handle in cited(facts.source, mention))
    elif kind == "authority":
        handles += claims(facts).items()
    text = to_json(facts)
    digest = hashlib.blake2b((text + record).encode(), digest_size=12).hexdigest()
    live, name_title = not isinstance(facts, Deletion), facts.id.endswith(_WORK)
    return Incoming(
        kind, facts.key, live, facts.changed, stamp, digest, text, record, to_json(handles), name_title, shadow, count
    )


def _with_local_links(facts: Facts, sources: Sources) -> Facts:
    """Links by URIs that only this store's settings explain."""
    if not isinstance(facts, TitleRecord):
        return facts
    if not any(link.startswith("URI:") for mention in facts.mentions for link in mention.name.links):
        return facts

    def local(mention: Mention) -> Mention:
        links = [(link.startswith("URI:") and sources.key_of_uri(link[4:])) or link for link in mention.name.links]
        return replace(mention, name=replace(mention.name, links=tuple(dict.fromkeys(links))))

    return replace(facts, mentions=tuple(map(local, facts.mentions)))
