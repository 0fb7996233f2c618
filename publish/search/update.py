"""Update the search index with the events in the log that it has not yet seen."""

import logging
from array import array
from itertools import chain
from pathlib import Path

import msgspec
import tantivy

from ...cypher.graph import LARGE_PAGE, Graph, batched
from ...cypher.state import LogState, read_state
from ...cypher.stored.clusters import events
from ...ontology.value import Value, now, to_json
from ...workers.pool import Workers
from ..cluster_pages import stored_pages
from ..indexes.fingerprints import published_rules
from .entries import Page, entries, schema, starts
from .view import View

_HEAP = 192_000_000
_WORTH_SAYING = 20_000
_log = logging.getLogger("onomast")


class IndexPosition(Value, frozen=True):
    """The point in the log that the index has reached.

    It is stored in the index, so that both are committed together.
    """

    made_by: str = ""
    identity: str = ""
    events: int = 0
    # A restored backup has the same identity, but may since have logged other events.
    last_event: tuple[str, int] | None = None


def position_at(graph: Graph, identity: str, number: int) -> IndexPosition:
    last = next(events(graph, number - 1, number), None) if number else None
    return IndexPosition(published_rules(), identity, number, last and (last.time, last.cluster))


def open_index(folder: Path | None) -> tantivy.Index:
    """Without a folder the index is in memory."""
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
    index = tantivy.Index(schema(), str(folder) if folder else None)
    index.register_tokenizer("starts", starts())
    index.config_reader("manual")
    return index


def update_index(index: tantivy.Index, graph: Graph, identity: str, workers: int = 1) -> View:
    """Index the clusters that have changed, or all if the index is of other code, another store or another log."""
    view = View(index)
    reached = msgspec.json.decode(view.progress() or "{}", type=IndexPosition)
    log = read_state(graph, LogState)
    goal = position_at(graph, identity, log.events)
    if reached == goal:
        return view
    continues = reached == position_at(graph, identity, reached.events)
    # A run's changes are dated at its start. Date them now as well, so that a harvester that came during the run gets
    # them next time.
    seen = now() if reached.identity == identity else ""
    after = reached.events if continues else 0
    if goal.events - after > _WORTH_SAYING:
        _log.info("Indexing %s changes for search", f"{goal.events - after:,}")
    latest = array("q", bytes(8 * (log.clusters + 1)))
    changed = array("q")
    for event in events(graph, after, goal.events):
        if not latest[event.cluster]:
            changed.append(event.cluster)
        latest[event.cluster] = event.number
    pages = (Page([(stored, latest[n]) for n, stored in page], seen) for page in stored_pages(graph, changed))
    threads = min(workers // 3 + 1, 4)
    writer = index.writer(heap_size=threads * _HEAP, num_threads=threads)
    try:
        if continues:
            for ids in batched(chain([0], changed), LARGE_PAGE):
                writer.delete_documents_by_query(tantivy.Query.term_set_query(index.schema, "id", [*ids]))
        else:
            writer.delete_all_documents()
        with Workers(workers) as pool:
            for entry in chain.from_iterable(pool.map(entries, pages)):
                writer.add_json(entry)
        marker = tantivy.Document(kind="progress", progress=to_json(goal))
        marker.add_integer("id", 0)
        writer.add_document(marker)
        writer.commit()
    finally:
        writer.wait_merging_threads()
    return View(index)
