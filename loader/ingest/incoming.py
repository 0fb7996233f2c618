"""The Arrow table that holds a load's records until they are compared with the stored versions."""

from collections.abc import Sequence
from hashlib import blake2b
from typing import Any

import msgspec
import pyarrow
from msgspec.structs import replace

from ...cypher.model import AUTHORITY, TITLE, authority_row, title_row
from ...cypher.tables import Row
from ...ontology.records import Authority, Deletion, TitleRecord
from ...ontology.references import cited, claims

# Name-title authorities are stored with the title records, whose numbers they may share.
WORK = "#name-title"
# The digest of a record whose source was dropped. The queries that count records leave those out.
DROPPED = "dropped"

_arrow: Any = pyarrow  # its type stubs are partial
_TEXT, _FLAG = _arrow.string(), _arrow.bool_()
_TYPES: dict[type, Any] = {str: _TEXT, int: _arrow.int64()}
# Those after `key` and `source`. The prefix keeps them apart from the other columns.
AUTHORITY_PROPERTIES = {f"node_{name}": kind for name, kind in list(AUTHORITY.columns.items())[2:]}
TITLE_PROPERTIES = {f"node_{name}": kind for name, kind in list(TITLE.columns.items())[2:]}
_NO_AUTHORITY, _NO_TITLE = (None,) * len(AUTHORITY_PROPERTIES), (None,) * len(TITLE_PROPERTIES)
_SCHEMA = _arrow.schema(
    {
        "kind": _TEXT,  # authority or title
        "key": _TEXT,
        "fingerprint": _arrow.binary(8),
        "live": _FLAG,
        "changed": _TEXT,
        "stamp": _TEXT,  # when its feed offered it
        "digest": _TEXT,
        "facts": _TEXT,
        "record": _TEXT,
        "references": _arrow.list_(_TEXT),
        "claims": _arrow.list_(_TEXT),  # of an authority, on each reference
        "mentions": _arrow.list_(_arrow.int64()),  # of a title: the place of the mention that cites each reference
        "name_title": _FLAG,
        "shadow": _FLAG,  # a deletion that is stored only if there is a live record to delete
        "counted": _TEXT,  # the counter of the load's report that it adds to
        # The properties of the record's node in the graph.
        **{column: _TYPES[kind] for column, kind in (*AUTHORITY_PROPERTIES.items(), *TITLE_PROPERTIES.items())},
    }
)
_encode = msgspec.json.encode


def as_table(rows: Sequence[Row]) -> pyarrow.Table:
    columns = list(zip(*rows, strict=True)) or [()] * len(_SCHEMA)
    arrays = [_arrow.array(column, kind) for column, kind in zip(columns, _SCHEMA.types, strict=True)]
    return _arrow.table(arrays, schema=_SCHEMA)


def fingerprint(kind: str, key: str) -> bytes:
    """Hash a record's key to 8 bytes. The keys of a whole national file would not fit in memory."""
    return blake2b((kind + key).encode(), digest_size=8).digest()


def incoming(
    kind: str, facts: Authority | TitleRecord | Deletion, record: bytes, stamp: str, count: str, *, shadow: bool = False
) -> Row:
    """Make the row for one version of a record. `count` names the counter of the report that it adds to."""
    references: list[str] = []
    claimed: list[str] = []
    places: list[int] = []
    if isinstance(facts, TitleRecord):
        for place, mention in enumerate(facts.mentions):
            for reference in cited(facts.source, mention):
                references.append(reference)
                places.append(place)
    elif kind == "authority":
        found = claims(facts)
        references += found
        claimed += found.values()
    key, text = facts.key, _encode(facts)
    return (
        kind,
        key,
        fingerprint(kind, key),
        not isinstance(facts, Deletion),
        facts.changed,
        stamp,
        blake2b(text + record, digest_size=12).hexdigest(),
        text,
        record,
        references,
        claimed,
        places,
        key.endswith(WORK),
        shadow,
        count,
        *(authority_row(facts)[2:] if isinstance(facts, Authority) else _NO_AUTHORITY),
        *(title_row(facts)[2:] if isinstance(facts, TitleRecord) else _NO_TITLE),
    )


def deletion_rows(facts: Deletion, record: bytes = b"", stamp: str = "") -> list[Row]:
    """Make the rows for a deletion. If the kind of record is unknown, there is one for each kind it may be."""
    title = replace(facts, successors=())
    if facts.of == "title":
        return [incoming("title", title, record, stamp, "deleted")]
    rows = [incoming("authority", facts, record, stamp, "deleted")]
    for shadow in (replace(title, id=facts.id + WORK), title)[: 2 if facts.of == "unknown" else 1]:
        rows.append(incoming("title", shadow, b"", stamp, "", shadow=True))
    return rows


def tombstone(kind: str, key: str, changed: str) -> Row:
    """Make the row that deletes a record which a complete file no longer has."""
    source, _, number = key.partition(":")
    facts = Deletion(source, number, "title" if kind == "title" else "person", (), changed)
    return incoming(kind, facts, b"", "", "swept")


def dropped(kind: str, key: str) -> Row:
    """Make the row that deletes a record for `drop`. It has no date, so any version can be loaded afterwards."""
    row = dict(zip(_SCHEMA.names, tombstone(kind, key, ""), strict=True))
    return tuple((row | {"digest": DROPPED}).values())
