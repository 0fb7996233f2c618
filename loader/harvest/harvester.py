"""Keep up with an OAI-PMH feed."""

import io
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cached_property
from itertools import islice
from typing import NamedTuple
from urllib.parse import urlsplit
from zlib import crc32

from msgspec.structs import replace

from ...cypher.settings import Feed, check_period
from ...cypher.state import read_state
from ...cypher.store import Store
from ...ontology.errors import UnreadableInputError
from ...ontology.sources import check_code
from ...ontology.value import Value, now, to_json
from ...workers.pool import Workers
from ..formats import Chunk, chunks_of
from ..formats.items import Layout, NoRecordsError
from ..formats.xml import xml_framing
from ..ingest.record_rows import Intent, parse_chunk
from ..ingest.steps import Listener, LoadReport, load_chunks
from .feed_items import Delivery, FeedItems
from .oai import Repository, Response, TooManyRecordsError

# Pages are stored in steps, since each costs the embedded engine a generation. A kill repeats one step at most.
_STEP_BYTES = 64 << 20
_STEP_SECONDS = 120
_SAMPLE_PAGES = 20
_READABLE = ("marc21/slim", "marcxchange", "marc", "pica", "ppxml")
_SECOND, _DAY = timedelta(seconds=1), timedelta(days=1)


class Bookmark(Value, frozen=True):
    since: str = ""  # by the feed's own clock, all that changed before this is stored
    token: str = ""  # where an unfinished list goes on
    begun: str = ""  # what `since` becomes when that list is finished
    partial: bool = False  # the period was split, and later parts are still to be asked for
    asked_from: str = ""  # the `since` given to an unfinished harvest, so that the same command goes on with it


class HarvestState(Value, frozen=True):
    bookmarks: dict[str, Bookmark] = {}  # noqa: RUF012 (msgspec copies the default)


class _Page(NamedTuple):
    chunks: list[Chunk]
    size: int
    bookmark: Bookmark  # holds once this page is stored


def harvest(
    store: Store,
    feed: Feed,
    *,
    full: bool = False,
    since: str = "",
    undelete: bool = False,
    timeout: float = 60,
    workers: int = 1,
    listener: Listener | None = None,
) -> LoadReport:
    """Load what has changed in a feed since its last harvest; with `full`, all that it has.

    `since` asks from that day or time instead. Nothing before `feed.since` or after `feed.until` is asked for. With
    `undelete`, a record is loaded even if it has been deleted since its date.
    """
    check_code(feed.source)
    check_period(feed.since, feed.until)
    check_period(since, feed.until)
    listener = listener or Listener()
    repository = Repository(feed.url, timeout, listener.warned)
    unbounded = replace(feed, since="", until="")
    key = to_json(unbounded)
    with store.reading() as graph:
        stored = read_state(graph, HarvestState).bookmarks.get(key, Bookmark())
    start = _start(stored, feed, since, full)
    if stored.since and start.since > stored.since:
        listener.warned(f"{feed.url}: the changes from {stored.since} to {start.since} are passed over.")
    # A look at an earlier period must not make the next harvest repeat all that came after it.
    looks_back = bool(feed.until) and _text(_last_second(feed.until)) < stored.since

    def sample() -> list[Delivery]:
        intent = Intent(feed.source, store.settings.sources, {})
        with suppress(UnreadableInputError):
            for page in islice(_Pages(repository, unbounded).after(Bookmark()), _SAMPLE_PAGES):
                parsed = [parse_chunk((chunk, intent)) for chunk in page.chunks]
                if found := [delivery for each in parsed for delivery in each.feed_items]:
                    return found
        return []

    total = LoadReport(feed.source)
    with Workers(workers) as pool:
        for pages in _steps(_Pages(repository, feed).after(start)):
            chunks, bookmark = [chunk for page in pages for chunk in page.chunks], pages[-1].bookmark
            if not chunks and start == stored == Bookmark(stored.since) and stored.since and not bookmark.partial:
                continue  # a quiet day is not worth a write
            if bookmark.token or bookmark.partial:
                bookmark = replace(bookmark, asked_from=start.asked_from)
            with store.writing("harvest") as writer:
                state = HarvestState(read_state(writer, HarvestState).bookmarks | {key: bookmark})
                total += load_chunks(
                    store,
                    writer,
                    feed.source,
                    chunks,
                    pool,
                    listener,
                    undelete=undelete,
                    states=[] if looks_back else [state],
                    feed_items=FeedItems(writer, feed.source, _name(feed), sample),
                )
            stored = bookmark
    return total


def _name(feed: Feed) -> str:
    """A short name for the feed's items. It survives a change of format, or from http to https."""
    address = urlsplit(feed.url)
    return f"{crc32(to_json([address.netloc, address.path.rstrip('/'), address.query, feed.set]).encode()):08x}"


def _start(stored: Bookmark, feed: Feed, since: str, full: bool) -> Bookmark:
    start = stored
    if full or (since and since != stored.asked_from):
        start = Bookmark(since and _text(_first_second(since)), asked_from=since)
    if feed.since and start.since < (earliest := _text(_first_second(feed.since))):
        return Bookmark(earliest)
    if feed.until and start.begun > _text(_last_second(feed.until) + _SECOND):
        return Bookmark(start.since)  # the unfinished list reaches too far
    return start


def _steps(pages: Iterator[_Page]) -> Iterator[list[_Page]]:
    """What came before a failure or a Ctrl-C is still stored."""
    held: list[_Page] = []
    started, size = time.monotonic(), 0
    try:
        for page in pages:
            held.append(page)
            size += page.size
            if size >= _STEP_BYTES or time.monotonic() - started >= _STEP_SECONDS:
                yield held
                held, started, size = [], time.monotonic(), 0
    except (UnreadableInputError, KeyboardInterrupt):
        if held:
            yield held
        raise
    if held:
        yield held


class _Pages:
    """The pages of one harvest. Its period is asked for as one list, or in parts if the feed refuses that."""

    def __init__(self, repository: Repository, feed: Feed) -> None:
        self._repository = repository
        self._feed = feed
        self._count = 0
        self._span: timedelta | None = None  # of a part; None until the feed has refused a list

    def after(self, bookmark: Bookmark) -> Iterator[_Page]:
        expired = False
        last = b""
        while True:
            token = bookmark.token
            if token:
                tolerated = ("noRecordsMatch",) if expired else ("noRecordsMatch", "badResumptionToken")
                response = self._repository.ask("ListRecords", {"resumptionToken": token}, tolerated)
            elif opened := self._next_list(bookmark.since):
                response, bookmark = opened
            else:
                return
            if response.error == "badResumptionToken":
                # Tokens expire. Asking for the list again only repeats records, which is harmless.
                bookmark, expired = Bookmark(bookmark.since), True
                continue
            records = response.body.partition(b"ListRecords>")[2]
            if token and response.token == token and records == last:
                raise UnreadableInputError(f"{self._feed.url}: the feed gives the same page for ever. Tell its keeper.")
            chunks, last = [] if response.error else self._chunks(response, bookmark), records
            if response.token:
                bookmark = replace(bookmark, token=response.token)
            else:
                bookmark, expired = Bookmark(bookmark.begun, partial=bookmark.partial), False
            yield _Page(chunks, len(response.body), bookmark)
            if not bookmark.token and not bookmark.partial:
                return

    def _next_list(self, since: str) -> tuple[Response, Bookmark] | None:
        """The first page of the longest part of the period that the feed will list. None if the period is over."""
        clock, settled = self._clock
        end = min(clock, _last_second(self._feed.until)) if self._feed.until else clock
        # A first harvest names no start unless it must: some feeds have records older than their earliestDatestamp.
        first = self._floor(_first_second(since)) if since else None
        if since and _first_second(since) > end:
            return None
        while True:
            until = min(first + self._span - _SECOND, end) if first and self._span else end
            partial = until < end
            selection = {"metadataPrefix": self._prefix, "set": self._feed.set, "until": self._argument(until)}
            selection["from"] = self._argument(first) if first else ""
            try:
                response = self._repository.ask("ListRecords", selection, ("noRecordsMatch",))
            except TooManyRecordsError as error:
                first = first or self._floor(min(self._earliest, until))
                units = (until - first) // self._unit + 1
                if units == 1:
                    raise UnreadableInputError(
                        f"{self._feed.url}: the feed refuses to list even the changes of {self._argument(first)} alone "
                        "(HTTP 413). Load a dump that is newer, and harvest with --from and the dump's date."
                    ) from error
                self._span = units // 2 * self._unit
                continue
            if self._span and partial:
                self._span *= 2  # busy times are short, and the years after one should not go at its pace
            reached = until + _SECOND if partial else min(until + _SECOND, settled)
            return response, Bookmark(since, begun=max(_text(reached), since), partial=partial)

    def _chunks(self, response: Response, bookmark: Bookmark) -> list[Chunk]:
        self._count += 1
        name = f"{self._feed.url}, page {self._count}"
        try:
            return list(chunks_of(io.BytesIO(response.body), name))
        except NoRecordsError as error:
            if self._count == 1 and not bookmark.token and self._has_other_format(response):
                raise UnreadableInputError(
                    f"{name}: the format {self._prefix} is neither MARC nor PICA. Name another with --prefix."
                ) from error
        # Unlike a file, one page of a list may well hold nothing to load. Each empty record is still reported.
        layout = Layout("MARCXML", "xml", may_be_empty=True)
        return [Chunk(name, layout, tuple(xml_framing.frames([response.body], layout)))]

    def _has_other_format(self, response: Response) -> bool:
        if response.root.find(".//{*}metadata/*/*") is None:
            return False
        return not any(
            word in self._prefix.lower() or word in self._formats.get(self._prefix, "") for word in _READABLE
        )

    @cached_property
    def _identity(self) -> Response:
        return self._repository.ask("Identify")

    @cached_property
    def _clock(self) -> tuple[datetime, datetime]:
        """The feed's time as the harvest begins, and a time before which nothing more will change."""
        written = self._identity.text("responseDate")
        clock = _time_in(written)
        if clock and written.endswith(("Z", "+00:00")):
            return clock, clock
        # The protocol demands UTC. Where a feed gives local time or none, a day's overlap makes up for it.
        clock = clock or _first_second(now())
        return clock, clock.replace(hour=0, minute=0, second=0) - _DAY

    @property
    def _earliest(self) -> datetime:
        return _time_in(self._identity.text("Identify/earliestDatestamp")) or datetime(1970, 1, 1, tzinfo=UTC)

    @property
    def _unit(self) -> timedelta:
        """Every repository takes a day; only those that say so take a time."""
        return _SECOND if "T" in self._identity.text("Identify/granularity") else _DAY

    def _floor(self, moment: datetime) -> datetime:
        return moment if self._unit == _SECOND else moment.replace(hour=0, minute=0, second=0)

    def _argument(self, moment: datetime) -> str:
        return _text(moment) if self._unit == _SECOND else _text(moment)[:10]

    @cached_property
    def _formats(self) -> dict[str, str]:
        """Each prefix on offer, with its schema and namespace."""
        return {
            (each.findtext("{*}metadataPrefix") or "").strip(): " ".join(map(str, each.itertext())).lower()
            for each in self._repository.ask("ListMetadataFormats").root.iterfind(".//{*}metadataFormat")
        }

    @cached_property
    def _prefix(self) -> str:
        if self._feed.prefix:
            return self._feed.prefix
        for word in _READABLE:
            # The format named oai_marc is an older XML than MARCXML.
            if found := [prefix for prefix, text in self._formats.items() if word in text and prefix != "oai_marc"]:
                return found[0]
        raise UnreadableInputError(
            f"{self._feed.url}: none of its formats ({', '.join(self._formats)}) looks like MARC or PICA. "
            "Name one with --prefix."
        )


def _time_in(text: str) -> datetime | None:
    """The day or time that a feed's text begins with."""
    with suppress(ValueError):
        if found := re.match(r"[12]\d{3}-\d\d-\d\d(T\d\d:\d\d:\d\d)?", text):
            return _first_second(found[0])
    return None


def _first_second(day_or_time: str) -> datetime:
    return datetime.fromisoformat(day_or_time).replace(tzinfo=UTC)


def _last_second(day_or_time: str) -> datetime:
    return _first_second(day_or_time) + (timedelta() if "T" in day_or_time else _DAY - _SECOND)


def _text(moment: datetime) -> str:
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")
