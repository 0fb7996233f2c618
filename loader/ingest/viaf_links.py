"""Stores what VIAF's links file says, and tells `link` which records that concerns."""

from collections import defaultdict
from collections.abc import Container, Iterable
from typing import Any

from ...cypher.bookkeeping import REFERENCE, VIAF_LINK
from ...cypher.changes import Changes
from ...cypher.graph import LARGE_PAGE, Graph, batched, on
from ...cypher.stored.viaf_links import stored_numbers
from ...cypher.tables import Row
from ...ontology.errors import OnomastError
from ...ontology.records import source_of, split_key
from ...ontology.references import LONGEST_KEY
from ...ontology.viaf_links import ViafLinks
from .upsert import Upserter


def link_rows(links: ViafLinks, only: frozenset[str]) -> list[Row]:
    """A row for each member, or for those of the sources in `only` if there are any."""
    numbers = " ".join(f"{each.scheme}:{each.value}" for each in links.numbers)
    wanted = (key for key in links.members if len(key) <= LONGEST_KEY and (not only or source_of(key) in only))
    return [(key, numbers) for key in wanted]


class LinkIntake:
    """Collects one load's VIAF links. They wait in a file, since a record may be named again much later."""

    def __init__(self, graph: Graph, changes: Changes, source: str) -> None:
        self._graph = graph
        self._changes = changes
        self._source = source
        self._rows = changes.spool({"key": str, "numbers": str})
        self._held = 0
        self.changed_clusters = self.removed = 0

    def add(self, rows: Iterable[Row]) -> None:
        self._rows.add(rows)

    def remove_the_rest(self, spared: Container[bytes] = ()) -> None:
        """Delete the source's stored links, unless this load has them or their number is in a rejected record."""
        for page in self._graph.scan(VIAF_LINK):
            own = [(key, "") for key, source, _ in page if source == self._source]
            self._held += len(own)
            self._rows.add(row for row in own if split_key(row[0])[1].encode() not in spared)

    def store(self, upserter: Upserter, *, force: bool) -> None:
        changed = self._changes.spool({"key": str})
        for piece in self._changes.totals(self._rows, ("key", "numbers")):
            said: dict[str, set[str]] = defaultdict(set)
            columns: list[Any] = [piece[name].to_pylist() for name in ("key", "numbers")]
            for key, numbers in zip(*columns, strict=True):
                said[key].update(numbers.split())
            for page in batched(said, LARGE_PAGE // 4):
                stored = stored_numbers(self._graph, page) if self._graph.has(VIAF_LINK) else {}
                new = {key: text for key in page if (text := " ".join(sorted(said[key]))) != stored.get(key, "")}
                self._changes.put(VIAF_LINK, ((key, self._source, text) for key, text in new.items() if text))
                self._changes.remove(VIAF_LINK, (key for key, text in new.items() if not text))
                self.removed += sum(not text for text in new.values())
                changed.add((number,) for key in new for number in said[key] if number.startswith("viaf:"))
                if new:
                    # A record that arrives later is looked at in any case, so no reference is made for it.
                    upserter.stamp(row[0] for row in self._graph.each(on(REFERENCE, "nodes"), list(new)))
        if not force and self.removed > min(self._held // 2, max(100, self._held // 10)):
            raise OnomastError(
                f"{self._source}: --replace would delete {self.removed:,} of {self._held:,} VIAF links, so nothing was "
                "loaded. Check that the files are complete; if they are, add --force."
            )
        self.changed_clusters = sum(piece.num_rows for piece in self._changes.totals(changed))
