"""Take a source's records out of the store, so that it can be loaded again from nothing."""

from collections import Counter
from collections.abc import Iterator

import msgspec

from ...cypher.bookkeeping import STATE
from ...cypher.graph import Graph
from ...cypher.settings import Feed
from ...cypher.state import LoadState, read_state, state_row
from ...cypher.store import Store
from ...cypher.stored.records import Kind, record_keys
from ...ontology.errors import NotFoundError
from ...ontology.value import Value, now
from ..harvest.harvester import HarvestState
from .incoming import as_table, dropped
from .upsert import Upserter
from .viaf_links import LinkIntake

_KINDS: tuple[Kind, ...] = ("authority", "title")


class Removal(Value, frozen=True, omit_defaults=False):
    """The live records that a drop takes. Name-title authorities and VIAF links go with the authorities."""

    source: str
    persons: int = 0
    name_titles: int = 0
    titles: int = 0
    viaf_links: int = 0


def droppable(graph: Graph, source: str, *, authorities: bool, titles: bool) -> Removal:
    """Count what `drop` would delete. Raises NotFoundError when the source has no such record, live or deleted."""
    rows = [(code, live, "persons", count) for code, live, count in graph.read("authority_counts")]
    for code, live, name_title, count in graph.read("title_counts"):
        rows.append((code, live, "name_titles" if name_title else "titles", count))
    rows += ((code, True, "viaf_links", count) for code, count in graph.read("viaf_link_counts"))
    wanted = [row for row in rows if row[0] == source and (titles if row[2] == "titles" else authorities)]
    if not wanted:
        what = "records" if authorities and titles else "titles" if titles else "authorities"
        known = ", ".join(sorted({row[0] for row in rows})) or "none"
        raise NotFoundError(f"{source}: this source has no {what} here. Check the code; the store has: {known}.")
    return Removal(source, **{kind: count for _, live, kind, count in wanted if live})


def drop(store: Store, source: str, *, authorities: bool = True, titles: bool = True) -> Removal:
    """Delete a source's records. Like a load, this is all or nothing, and the next `link` publishes it.

    Earlier deletions and the bookmarks of the source's feeds are forgotten too, so that any version of a record can be
    loaded or harvested afterwards.
    """
    with store.writing("drop") as writer, store.changes() as changes:
        removal = droppable(writer, source, authorities=authorities, titles=titles)
        upserter = Upserter(writer, changes, source, read_state(writer, LoadState).serial, Counter())
        for kind, keys in _keys(writer, source, authorities, titles):
            upserter.upsert(as_table([dropped(kind, key) for key in keys]))
        if removal.viaf_links:
            links = LinkIntake(writer, changes, source)
            links.remove_the_rest()
            links.store(upserter, force=True)
        upserter.finish()
        bookmarks = read_state(writer, HarvestState).bookmarks
        others = {feed: at for feed, at in bookmarks.items() if msgspec.json.decode(feed, type=Feed).source != source}
        changes.put(STATE, [state_row(LoadState(upserter.serial, now())), state_row(HarvestState(others))])
        writer.apply(changes)
    return removal


def _keys(graph: Graph, source: str, authorities: bool, titles: bool) -> Iterator[tuple[Kind, list[str]]]:
    for kind in _KINDS:
        for rows in record_keys(graph, kind):
            own = ((key, kind == "authority" or name_title) for key, _, name_title in rows)
            keys = [key for key, is_authority in own if (authorities if is_authority else titles)]
            if keys := [key for key in keys if key.startswith(f"{source}:")]:
                yield kind, keys
