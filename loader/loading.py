"""Bring records into the graph: all of a load, or none of it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
from msgspec.structs import astuple

from ..cypher.changes import Changes, Spool
from ..cypher.graph import Graph, Row, Writer
from ..cypher.schema import FEED_ITEM, STATE
from ..cypher.state import LoadState, read_state, state_row
from ..cypher.store import Store
from ..cypher.workers import Workers
from ..ontology.errors import UnreadableInputError
from ..ontology.records import Deletion, split_key
from ..ontology.sources import check_code, record_key
from ..ontology.value import Value, now
from .formats import Chunk, Gone, chunks
from .incoming import as_table, deletion_rows
from .rejects import Rejects
from .shelving import Shelver
from .staging import Staged, feed_key, stage, timestamp
from .sweeping import swept
from .versions import fingerprints, newest


class LoadReport(Value, frozen=True, omit_defaults=False):
    """`read` is the sum of `stored`, `unchanged`, `other`, `deleted` and `rejected`."""

    source: str
    read: int = 0
    stored: int = 0
    unchanged: int = 0
    other: int = 0  # of other kinds, name-title authorities among them
    deleted: int = 0
    rejected: int = 0
    persons: int = 0  # among the stored
    titles: int = 0  # among the stored
    outranked: int = 0  # among the unchanged: repeated in the load, or older than the stored version
    swept: int = 0  # no longer in a complete file, and so not among the read
    cut_short: bool = False
    warnings: dict[str, int] = {}  # noqa: RUF012 (msgspec copies the default)
    rejects: tuple[str, ...] = ()  # the files that keep the rejected records

    def __add__(self, other: "LoadReport") -> "LoadReport":
        ours, theirs = astuple(self), astuple(other)
        return LoadReport(
            self.source,
            *(a + b for a, b in zip(ours[1:-3], theirs[1:-3], strict=True)),
            cut_short=self.cut_short or other.cut_short,
            warnings=dict(Counter(self.warnings) + Counter(other.warnings)),
            rejects=self.rejects + other.rejects,
        )


def _ignore(_: object) -> None:
    pass


@dataclass(frozen=True)
class Listener:
    advanced: Callable[[int], None] = _ignore  # by this many bytes of input
    warned: Callable[[str], None] = _ignore


def load(
    store: Store,
    source: str,
    paths: Iterable[Path | str],
    *,
    replace: bool = False,
    force: bool = False,
    encoding: str | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    listener: Listener | None = None,
) -> LoadReport:
    """Add or update the records in these files, as the source with this code.

    With `replace` the files are complete, and records that they lack are deleted; `force` allows that for a large
    part of the source.
    """
    check_code(source)
    input_ = chain.from_iterable(chunks(Path(path), encoding) for path in paths)
    with store.writing("load") as writer, Workers(workers, scheduler) as pool:
        return load_chunks(store, writer, source, input_, pool, listener, replace=replace, force=force)


def load_chunks(
    store: Store,
    writer: Writer,
    source: str,
    input_: Iterable[Chunk],
    pool: Workers,
    listener: Listener | None = None,
    *,
    replace: bool = False,
    force: bool = False,
    states: Sequence[Value] = (),
) -> LoadReport:
    """One step of a writer. `states` are stored with the records, as a feed's bookmark must be."""
    with store.changes() as changes:
        intake = _Intake(source, writer, changes.spool({}), Rejects(store.folder / "rejects"), listener)
        for staged in pool.map(stage, ((chunk, source, store.settings.sources) for chunk in input_)):
            intake.take(staged)
        if replace and intake.cut_short:
            raise UnreadableInputError(
                f"{intake.cut_short}: cut short, so --replace cannot tell what is missing, and nothing was loaded. "
                "Fetch the file again, or load it without --replace."
            )
        before = read_state(writer, LoadState).serial
        shelver = Shelver(writer, changes, source, before, intake.counts)
        prints = np.frombuffer(intake.prints, np.uint64)
        if replace:
            for rows in swept(writer, changes, source, intake.spool, prints, intake.rejects.words(), force=force):
                shelver.shelve(rows)
        for rows in newest(intake.spool, prints, intake.counts):
            shelver.shelve(rows)
        shelver.finish()
        intake.remember_feed_items(changes)
        changes.put(STATE, map(state_row, states))
        if shelver.serial > before:
            changes.put(STATE, [state_row(LoadState(shelver.serial, now()))])
        if any(changes.steps()):
            writer.apply(changes)
    return intake.report()


class _Intake:
    """Gathers what the workers return, in the order of the input."""

    def __init__(self, source: str, graph: Graph, spool: Spool, rejects: Rejects, listener: Listener | None) -> None:
        self._source = source
        self._graph = graph
        self._listener = listener or Listener()
        self._warnings: Counter[str] = Counter()
        self._feed_items: dict[str, str] = {}
        self.spool = spool
        self.prints = bytearray()  # the fingerprint of each row
        self.rejects = rejects
        self.counts: Counter[str] = Counter()
        self.cut_short = ""

    def take(self, staged: Staged) -> None:
        self._add(staged.rows)
        self.counts["other"] += staged.others
        self.counts["rejected"] += len(staged.rejected)
        self._warnings.update(staged.warnings)
        self._feed_items.update((key, number) for key, number in staged.feed_items)
        if staged.gone:
            self._delete(staged.gone)
        for rejected in staged.rejected:
            path = self.rejects.keep(staged.name, rejected)
            reason = rejected.reason.rstrip(".")
            self._listener.warned(f"{staged.name}, record {rejected.position}: {reason}. Skipped; it is in {path}.")
        for notice in staged.notices:
            self._warnings[notice.kind] += 1
            self._listener.warned(notice.text if staged.name in notice.text else f"{staged.name}: {notice.text}")
        if any(item.cut_short for item in (*staged.rejected, *staged.notices)):
            self.cut_short = staged.name
        self._listener.advanced(staged.consumed)

    def _add(self, rows: pa.Table) -> None:
        if rows.num_rows:
            self.spool.add(rows)
            self.prints += fingerprints(rows).tobytes()

    def _delete(self, headers: Sequence[Gone]) -> None:
        rows: list[Row] = []
        known = self._stored_items({feed_key(self._source, gone.identifier) for gone in headers})
        for gone in headers:
            key = feed_key(self._source, gone.identifier)
            # A record that came from a file has no feed item; identifiers usually end in the record's number.
            guess = record_key(self._source, re.split(r"[:/]", gone.identifier)[-1][:200])
            number = self._feed_items.get(key) or known.get(key) or split_key(guess)[1]
            stamp = timestamp(gone.datestamp)
            rows += deletion_rows(Deletion(self._source, number, "unknown", (), stamp), stamp=stamp)
        self._add(as_table(rows))

    def _stored_items(self, keys: Iterable[str]) -> dict[str, str]:
        return {row[0]: row[1] for row in self._graph.each("feed_item", list(keys))}

    def remember_feed_items(self, changes: Changes) -> None:
        stored = self._stored_items(self._feed_items)
        changes.put(FEED_ITEM, (item for item in self._feed_items.items() if stored.get(item[0]) != item[1]))

    def report(self) -> LoadReport:
        counts = self.counts
        stored, outranked = counts["persons"] + counts["titles"], counts["repeated"] + counts["older"]
        parts = (stored, counts["same"] + outranked, counts["other"] + counts["name_titles"])
        return LoadReport(
            self._source,
            sum(parts) + counts["deleted"] + counts["rejected"],
            *parts,
            counts["deleted"],
            counts["rejected"],
            counts["persons"],
            counts["titles"],
            outranked,
            counts["swept"],
            bool(self.cut_short),
            dict(self._warnings),
            tuple(map(str, self.rejects.paths.values())),
        )
