"""Bringing the index's files up to the end of the log."""

from importlib.metadata import version
from pathlib import Path

import msgspec
import tantivy

from ...cypher.clusters import clusters, events
from ...cypher.graph import PAGE, Graph, batched
from ...cypher.state import LogState, read_state
from ...ontology.value import Value, now, to_json
from .entries import entry, schema, starts
from .view import View

# Raise this when entries or words change, and every index is built anew.
LAYOUT = 2


class Progress(Value, frozen=True):
    """How far an index reaches. It is an entry of the index itself, so that both are committed at once."""

    made_by: str = ""
    identity: str = ""
    events: int = 0
    # A restored backup has the same identity, but its log may have gone another way.
    last_event: tuple[str, int] | None = None


def progress_at(graph: Graph, identity: str, number: int) -> Progress:
    last = next(events(graph, number - 1, number), None) if number else None
    return Progress(f"{LAYOUT} {version('onomast')}", identity, number, last and (last.time, last.cluster))


def open_index(folder: Path | None) -> tantivy.Index:
    """Without a folder the index is in memory."""
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
    index = tantivy.Index(schema(), str(folder) if folder else None)
    index.register_tokenizer("starts", starts())
    index.config_reader("manual")
    return index


def follow(index: tantivy.Index, graph: Graph, identity: str) -> View:
    view = View(index)
    reached = msgspec.json.decode(view.progress() or "{}", type=Progress)
    goal = progress_at(graph, identity, read_state(graph, LogState).events)
    if reached == goal:
        return view
    continues = reached == progress_at(graph, identity, reached.events)
    # A run's changes bear the time of its start. A harvester that came while it ran must still find them newer.
    seen = now() if reached.identity == identity else ""
    latest = {event.cluster: event.number for event in events(graph, reached.events if continues else 0, goal.events)}
    writer = index.writer(heap_size=64_000_000, num_threads=1)
    try:
        if continues:
            writer.delete_documents_by_query(tantivy.Query.term_set_query(index.schema, "id", [0, *latest]))
        else:
            writer.delete_all_documents()
        for page in batched(sorted(latest), PAGE // 4):
            for number, cluster in clusters(graph, page).items():
                writer.add_document(entry(cluster, latest[number], seen))
        marker = tantivy.Document(kind="progress", progress=to_json(goal))
        marker.add_integer("id", 0)
        writer.add_document(marker)
        writer.commit()
    finally:
        writer.wait_merging_threads()
    return View(index)
