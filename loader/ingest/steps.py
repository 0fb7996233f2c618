"""The `load` command: parse the files, keep each record's newest version, and store all of them or none."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
from msgspec.structs import astuple

from ...cypher.bookkeeping import STATE
from ...cypher.changes import Spool
from ...cypher.graph import Graph, Writer
from ...cypher.state import LoadState, read_state, state_row
from ...cypher.store import Store
from ...cypher.stored.records import reading_state
from ...cypher.tables import Row
from ...ontology.errors import OnomastError, UnreadableInputError
from ...ontology.records import Deletion
from ...ontology.sources import check_code
from ...ontology.value import Value, now
from ...workers.pool import Workers
from ..formats import Chunk, Columns, Gone, chunks
from ..harvest.feed_items import FeedItems, RecordKind
from ..inspection import EXAMPLES
from .decimal_ids import stored_decimal_ids
from .incoming import as_table, deletion_rows
from .prune import pruned_rows
from .record_rows import Intent, ParsedChunk, parse_chunk, timestamp
from .rejects import Rejects
from .stored_records import reread
from .upsert import Upserter
from .versions import fingerprints, newest
from .viaf_links import LinkIntake

_DELETED_SINCE = "record not loaded, as it has been deleted since (if that was a mistake, use --undelete)"
_UNKNOWN_DELETION = "deleted header for no known record, so nothing was deleted"
_NAMED_HEADERS = 20


class LoadReport(Value, frozen=True, omit_defaults=False):
    """`read` is the sum of `stored`, `unchanged`, `other`, `deleted`, `rejected` and `unlinked`."""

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
    unlinked: int = 0  # left out by `only_linked`

    def __add__(self, other: "LoadReport") -> "LoadReport":
        ours, theirs = astuple(self), astuple(other)
        return LoadReport(
            self.source,
            *(a + b for a, b in zip(ours[1:-4], theirs[1:-4], strict=True)),
            cut_short=self.cut_short or other.cut_short,
            warnings=dict(Counter(self.warnings) + Counter(other.warnings)),
            rejects=self.rejects + other.rejects,
            unlinked=self.unlinked + other.unlinked,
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
    undelete: bool = False,
    encoding: str | None = None,
    only_linked: bool = False,
    sheet: str | None = None,
    columns: Columns | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    listener: Listener | None = None,
) -> LoadReport:
    """Add or update the records in these files, as the source with this code.

    With `replace` the files are complete, and records that they lack are deleted; `force` allows that for a large
    part of the source. With `undelete`, a record is loaded even if it has been deleted since its date.
    """
    check_code(source)
    input_ = chain.from_iterable(chunks(Path(path), encoding, sheet, columns) for path in paths)
    with store.writing("load") as writer, Workers(workers, scheduler) as pool:
        return load_chunks(
            store,
            writer,
            source,
            input_,
            pool,
            listener,
            replace=replace,
            force=force,
            undelete=undelete,
            only_linked=only_linked,
        )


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
    undelete: bool = False,
    only_linked: bool = False,
    states: Sequence[Value] = (),
    feed_items: FeedItems | None = None,
) -> LoadReport:
    """Load chunks for a caller that holds the write lock. `states`, such as a feed's bookmark, are stored with them."""
    reread(store, writer, pool, (listener or Listener()).warned)
    feed_items = feed_items or FeedItems(writer, source)
    intent = Intent(source, store.settings.sources, {}, _other_sources(writer, source) if only_linked else frozenset())
    with store.changes() as changes:
        intake = _Intake(source, feed_items, changes.spool({}), Rejects(store.folder / "rejects"), listener)
        links = LinkIntake(writer, changes, source)
        for parsed in pool.map(parse_chunk, _tasks(input_, writer, intent)):
            links.add(parsed.viaf_links)
            intake.take(parsed)
        intake.delete_earlier_deliveries()
        if replace and intake.cut_short:
            raise UnreadableInputError(
                f"{intake.cut_short}: cut short, so --replace cannot tell what is missing, and nothing was loaded. "
                "Fetch the file again, or load it without --replace."
            )
        before = read_state(writer, LoadState).serial
        upserter = Upserter(writer, changes, source, before, intake.counts, undelete=undelete)
        prints = np.frombuffer(intake.prints, np.uint64)
        if replace:
            for rows in pruned_rows(writer, changes, source, intake.spool, prints, intake.rejects.words(), force=force):
                upserter.upsert(rows)
        for rows in newest(intake.spool, prints, intake.counts):
            upserter.upsert(rows)
        if intake.counts["VIAF clusters"]:
            if replace:
                links.remove_the_rest(intake.rejects.words())
            links.store(upserter, force=force)
            intake.counts.update({"VIAF clusters stored": links.changed_clusters, "swept": links.removed})
        upserter.finish()
        feed_items.store(changes)
        changes.put(STATE, map(state_row, states))
        if upserter.serial > before:
            changes.put(STATE, [state_row(LoadState(upserter.serial, now())), state_row(reading_state())])
        if changes:
            writer.apply(changes)
    return intake.report()


def _other_sources(graph: Graph, source: str) -> frozenset[str]:
    codes = frozenset(code for code, live, _ in graph.read("authority_counts") if live and code != source)
    if not codes:
        raise OnomastError("--only-linked would keep nothing: the store has no other source. Load that one first.")
    return codes


def _tasks(input_: Iterable[Chunk], graph: Graph, intent: Intent) -> Iterator[tuple[Chunk, Intent]]:
    for_tables = None
    for chunk in input_:
        if chunk.layout.reader == "table":
            for_tables = for_tables or dataclasses.replace(intent, stored_ids=stored_decimal_ids(graph, intent.source))
            yield chunk, for_tables
        else:
            yield chunk, intent


class _Intake:
    """Gathers what the workers return, in the order of the input."""

    def __init__(
        self, source: str, feed_items: FeedItems, spool: Spool, rejects: Rejects, listener: Listener | None
    ) -> None:
        self._source = source
        self._listener = listener or Listener()
        self._warnings: Counter[str] = Counter()
        self._feed_items = feed_items
        self._waiting: list[Gone] = []  # headers whose records have not come in this load
        self.spool = spool
        self.prints = bytearray()  # the fingerprint of each row
        self.rejects = rejects
        self.counts: Counter[str] = Counter()
        self.cut_short = ""

    def take(self, parsed: ParsedChunk) -> None:
        self._add(parsed.rows)
        self.counts["other"] += parsed.others
        self.counts["VIAF clusters"] += parsed.viaf_clusters
        self.counts["unlinked"] += parsed.unlinked
        self.counts["rejected"] += len(parsed.rejected)
        self._warnings.update(parsed.warnings)
        self._feed_items.add(parsed.feed_items)
        delivered = [(gone, self._feed_items.delivered_now(gone.identifier)) for gone in parsed.gone]
        self._delete((gone, *record) for gone, record in delivered if record)
        self._waiting += (gone for gone, record in delivered if not record)
        for rejected in parsed.rejected:
            path = self.rejects.keep(parsed.name, rejected)
            reason = rejected.reason.rstrip(".")
            self._listener.warned(f"{parsed.name}, record {rejected.position}: {reason}. Skipped; it is in {path}.")
        for position, value in parsed.unread:
            self._warnings[value.kind] += 1
            if self._warnings[value.kind] <= EXAMPLES:
                self._listener.warned(f"{parsed.name}, record {position}: {value}.")
        for notice in parsed.notices:
            self._warnings[notice.kind] += 1
            self._listener.warned(notice.text if parsed.name in notice.text else f"{parsed.name}: {notice.text}")
        if any(item.cut_short for item in (*parsed.rejected, *parsed.notices)):
            self.cut_short = parsed.name
        self._listener.advanced(parsed.consumed)

    def _add(self, rows: pa.Table) -> None:
        if rows.num_rows:
            self.spool.add(rows)
            self.prints += fingerprints(rows).tobytes()

    def delete_earlier_deliveries(self) -> None:
        """Apply the feed's deletions of records from earlier loads.

        This comes last, because the rest of the load may deliver such a record again.
        """
        headers = [gone for gone in self._waiting if not self._feed_items.delivered_now(gone.identifier)]
        self.counts["repeated"] += len(self._waiting) - len(headers)  # deleted, and then delivered anew
        if not headers:
            return
        known = self._feed_items.delivered_before({gone.identifier for gone in headers})
        self._delete((gone, *known[gone.identifier]) for gone in headers if gone.identifier in known)
        if unknown := [gone.identifier[:200] for gone in headers if gone.identifier not in known]:
            self.counts["unknown"] += len(unknown)
            self._warnings[_UNKNOWN_DELETION] += len(unknown)
            more = f" and {len(unknown) - _NAMED_HEADERS:,} more" if unknown[_NAMED_HEADERS:] else ""
            self._listener.warned(
                f"{self._source}: the feed deletes {', '.join(unknown[:_NAMED_HEADERS])}{more}, but which record that "
                "means is unknown, so nothing was deleted. If it came from a file, load a complete file with --replace."
            )

    def _delete(self, headers: Iterable[tuple[Gone, RecordKind, str]]) -> None:
        rows: list[Row] = []
        for gone, kind, number in headers:
            if kind == "holding":
                self.counts["other"] += 1
            else:
                stamp = timestamp(gone.datestamp)
                rows += deletion_rows(Deletion(self._source, number, kind, (), stamp), stamp=stamp)
        self._add(as_table(rows))

    def report(self) -> LoadReport:
        counts = self.counts
        if counts["deleted since"]:
            self._warnings[_DELETED_SINCE] = counts["deleted since"]
        stored, outranked = counts["persons"] + counts["titles"], counts["repeated"] + counts["older"]
        stored += counts["VIAF clusters stored"]
        same = counts["same"] + counts["VIAF clusters"] - counts["VIAF clusters stored"]
        parts = (stored, same + counts["unknown"] + outranked, counts["other"] + counts["name_titles"])
        return LoadReport(
            self._source,
            sum(parts) + counts["deleted"] + counts["rejected"] + counts["unlinked"],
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
            counts["unlinked"],
        )
