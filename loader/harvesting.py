"""Keep up with an OAI-PMH feed."""

import io
import re
import time
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import chain

from ..cypher.state import read_state
from ..cypher.store import Store
from ..cypher.workers import Workers
from ..ontology.errors import UnreadableInputError
from ..ontology.settings import Feed
from ..ontology.sources import check_code
from ..ontology.value import Value, to_json
from .formats import chunks_of
from .loading import Listener, LoadReport, load_chunks
from .oai import Repository, Response

# Pages are stored in steps, since each costs the embedded engine a generation. A kill repeats one step at most.
_STEP_BYTES = 64 << 20
_STEP_SECONDS = 120
_READABLE = ("marc21/slim", "marcxchange", "marc", "pica", "ppxml")


class Bookmark(Value, frozen=True):
    since: str = ""  # by the feed's own clock, all that changed before this is stored
    token: str = ""  # where an unfinished list goes on
    begun: str = ""  # when that list was first asked for


class HarvestState(Value, frozen=True):
    bookmarks: dict[str, Bookmark] = {}  # noqa: RUF012 (msgspec copies the default)


def harvest(
    store: Store,
    feed: Feed,
    *,
    full: bool = False,
    timeout: float = 60,
    workers: int = 1,
    listener: Listener | None = None,
) -> LoadReport:
    """Load what has changed in a feed since its last harvest; with `full`, all that it has."""
    check_code(feed.source)
    listener = listener or Listener()
    repository = Repository(feed.url, timeout, listener.warned)
    with store.reading() as graph:
        start = Bookmark() if full else read_state(graph, HarvestState).bookmarks.get(to_json(feed), Bookmark())
    total = LoadReport(feed.source)
    with Workers(workers) as pool:
        for pages, bookmark in _steps(_pages(repository, feed, start)):
            with store.writing("harvest") as writer:
                state = HarvestState(read_state(writer, HarvestState).bookmarks | {to_json(feed): bookmark})
                found = chain.from_iterable(chunks_of(io.BytesIO(body), name) for name, body in pages if body)
                total += load_chunks(store, writer, feed.source, found, pool, listener, states=[state])
    return total


Page = tuple[str, bytes]  # a name for messages, and the response


def _steps(pages: Iterator[tuple[Page, Bookmark]]) -> Iterator[tuple[list[Page], Bookmark]]:
    """What came before a failure or a Ctrl-C is still stored."""
    held: list[Page] = []
    bookmark, started, size = Bookmark(), time.monotonic(), 0
    try:
        for page, bookmark in pages:
            held.append(page)
            size += len(page[1])
            if size >= _STEP_BYTES or time.monotonic() - started >= _STEP_SECONDS:
                yield held, bookmark
                held, started, size = [], time.monotonic(), 0
    except (UnreadableInputError, KeyboardInterrupt):
        if held:
            yield held, bookmark
        raise
    if held:
        yield held, bookmark


def _pages(repository: Repository, feed: Feed, start: Bookmark) -> Iterator[tuple[Page, Bookmark]]:
    token, begun = start.token, start.begun
    restarted = False
    last = b""
    number = 0
    while True:
        if token:
            tolerated = ("noRecordsMatch",) if restarted else ("noRecordsMatch", "badResumptionToken")
            response = repository.ask("ListRecords", {"resumptionToken": token}, tolerated)
        else:
            response = repository.ask("ListRecords", _selection(repository, feed, start.since), ("noRecordsMatch",))
            begun = _moment(response) or start.since
        if response.error == "badResumptionToken":
            # Tokens expire. Asking for the list again only repeats records, which is harmless.
            token, restarted = "", True
            continue
        if response.error and not token and not start.token:
            return
        records = response.body.partition(b"ListRecords>")[2]
        if token and response.token == token and records == last:
            raise UnreadableInputError(f"{feed.url}: the feed gives the same page for ever. Tell its keeper.")
        token, last, number = response.token, records, number + 1
        page = f"{feed.url}, page {number}", b"" if response.error else response.body
        yield page, Bookmark(start.since, token, begun) if token else Bookmark(begun)
        if not token:
            return


def _moment(response: Response) -> str:
    found = re.match(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d", response.text("responseDate"))
    if found and response.text("responseDate").endswith(("Z", "+00:00")):
        return f"{found[0]}Z"
    # The protocol demands UTC. Where a feed gives local time, a day's overlap makes up for it.
    return f"{date.fromisoformat(found[0][:10]) - timedelta(days=1)}T00:00:00Z" if found else ""


def _selection(repository: Repository, feed: Feed, since: str) -> dict[str, str]:
    # Every repository takes a day; only those that say so take a time.
    if since and "T" not in repository.ask("Identify").text("Identify/granularity"):
        since = since[:10]
    return {"metadataPrefix": feed.prefix or _prefix(repository), "set": feed.set, "from": since}


def _prefix(repository: Repository) -> str:
    offered = {
        (each.findtext("{*}metadataPrefix") or "").strip(): " ".join(map(str, each.itertext())).lower()
        for each in repository.ask("ListMetadataFormats").root.iterfind(".//{*}metadataFormat")
    }
    for word in _READABLE:
        # The format named oai_marc is an older XML than MARCXML.
        if found := [prefix for prefix, text in offered.items() if word in text and prefix != "oai_marc"]:
            return found[0]
    raise UnreadableInputError(
        f"{repository.url}: none of its formats ({', '.join(offered)}) looks like MARC or PICA. Name one with --prefix."
    )
