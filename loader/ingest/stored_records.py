"""Read the stored source records again when the rules for reading have changed, as after an upgrade."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

import msgspec
import pyarrow as pa
from msgspec.structs import replace

from ...cypher.bookkeeping import STATE
from ...cypher.graph import PAGE, Graph, Writer, batched
from ...cypher.state import LoadState, read_state, state_row
from ...cypher.store import Store
from ...cypher.stored.records import Kind, needs_rereading, reading_state, record_keys, texts
from ...cypher.tables import Row
from ...ontology.records import Authority, TitleRecord, source_of, split_key
from ...ontology.source_record import SourceRecord
from ...ontology.sources import Sources
from ...workers.pool import Workers
from ..dialects import extract
from .decimal_ids import under_stored_id
from .incoming import WORK, as_table
from .record_rows import record_rows
from .upsert import Upserter

_decode = msgspec.json.Decoder(SourceRecord).decode


class _Task(NamedTuple):
    kind: Kind
    source: str
    records: dict[str, str]  # as stored, by key
    sources: Sources


def reread(store: Store, writer: Writer, pool: Workers, tell: Callable[[str], None]) -> int:
    """Bring the facts of all live records up to today's dialects, for the next `link`. Returns how many changed.

    It does nothing while the rules are those that the store was last read by. It never deletes or renumbers a record.
    """
    if not needs_rereading(writer):
        return 0
    tell("The rules for reading records have changed, so the stored records are read again.")
    loaded = read_state(writer, LoadState)
    serial, misfits = loaded.serial, list[str]()
    upserters: dict[str, Upserter] = {}
    with store.changes() as changes:
        for source, rows, left in pool.map(_read, _tasks(writer, store.settings.sources)):
            if source not in upserters:
                upserters[source] = Upserter(writer, changes, source, serial, Counter())
            # The sources take turns, and share one run of serials.
            upserter = upserters[source]
            upserter.serial = serial
            upserter.upsert(rows)
            serial = upserter.serial
            misfits += left
        if upserters:
            first, *others = upserters.values()
            first.finish(*others)
        changes.put(STATE, [state_row(reading_state()), state_row(replace(loaded, serial=serial))])
        writer.apply(changes)
    if misfits:
        tell(
            f"{len(misfits):,} of them, such as {misfits[0]}, would now be rejected, deleted, or read as another kind "
            "or number. They stay as they were. To apply that too, load their files again with --replace."
        )
    return serial - loaded.serial


def _tasks(graph: Graph, sources: Sources) -> Iterator[_Task]:
    for kind in "authority", "title":
        for sweep in record_keys(graph, kind):
            for source, keys in groupby((key for key, live, _ in sweep if live), source_of):
                for page in batched(keys, PAGE):
                    yield _Task(kind, source, texts(graph, f"{kind}_record", page), sources)


def _read(task: _Task) -> tuple[str, pa.Table, list[str]]:
    rows = {key: _row(task, key) for key in sorted(task.records)}
    return task.source, as_table([row for row in rows.values() if row]), [key for key in rows if not rows[key]]


def _row(task: _Task, key: str) -> Row | None:
    stored = task.records[key].encode()
    try:
        record = _decode(stored)
        facts = extract(record, task.source, [])
        if record.syntax == "table":
            facts = under_stored_id(facts, record, {facts.id: split_key(key)[1]})
        own_key = facts.key + WORK * facts.name_title if isinstance(facts, TitleRecord) else f"{task.source}:{facts.id}"
        if own_key != key or not isinstance(facts, Authority if task.kind == "authority" else TitleRecord):
            return None
        # Any further row ends another record with this number, which was done at the load and may since be undone.
        return record_rows(facts, stored, "", task.sources)[0]
    except Exception:
        # Even a fault of ours in one record must not stop every later load and link.
        return None
