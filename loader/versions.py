"""Which version of each record the graph keeps."""

from collections import Counter
from collections.abc import Iterable, Iterator

import msgspec
import pyarrow.compute as pc

from ..cypher.changes import Changes, Spool
from ..cypher.columns import rows_of, totals, with_constant
from ..cypher.graph import Graph, batched
from ..cypher.schema import AUTHORITY, HANDLE, KNOWN_AS, MENTIONS, TITLE
from ..ontology.records import source_of
from .staging import Incoming

_PIECE_BYTES = 16 << 20
_decode_handles = msgspec.json.Decoder(list[tuple[str, int | str]]).decode


def is_older(new: Incoming, live: bool, changed: str) -> bool:
    """Without a date on either side, the later load wins."""
    if not new.live and new.stamp and not new.record:
        # A feed's datestamp may be a day alone, and a record's own time is local.
        return bool(changed) and new.stamp[:8] < changed[:8]
    own = new.changed if live else max(new.changed, new.stamp)
    return bool(own and changed) and own < changed


def newest(spool: Spool, counts: Counter[str]) -> Iterator[list[Incoming]]:
    """The load's rows, without those that a newer version in the same load outranks."""
    repeated = _repeated(spool)
    winners: dict[tuple[str, str], tuple[int, bool, str]] = {}
    for place, row in enumerate(_rows(spool) if repeated else ()):
        if row.key in repeated:
            best = winners.get((row.kind, row.key))
            if best is None or not (is_older(row, *best[1:]) or (row.shadow and not best[1])):
                winners[row.kind, row.key] = place, row.live, row.changed
    place = 0
    for piece in spool.pieces(_PIECE_BYTES):
        kept: list[Incoming] = []
        for row in map(Incoming._make, rows_of(piece)):
            if row.key not in repeated or winners[row.kind, row.key][0] == place:
                kept.append(row)
            elif row.counted:
                counts[_counted_as(row, "repeated")] += 1
            place += 1
        yield kept


def _counted_as(row: Incoming, fate: str) -> str:
    return fate if row.counted in ("persons", "titles") else row.counted


def _repeated(spool: Spool) -> set[str]:
    keys = [totals([piece]) for piece in spool.pieces()]
    return {row[0] for row in rows_of(totals(keys, "count").filter(pc.field("count") > 1))} if keys else set()


def _rows(spool: Spool) -> Iterator[Incoming]:
    for piece in spool.pieces(_PIECE_BYTES):
        yield from map(Incoming._make, rows_of(piece))


class Shelver:
    """Puts rows that are news into the changes, in place of the stored versions and their edges."""

    def __init__(self, graph: Graph, changes: Changes, serial: int, counts: Counter[str]) -> None:
        self._graph = graph
        self._changes = changes
        self._counts = counts
        self._handles = changes.spool({"key": str})
        self._replaced: dict[str, list[str]] = {"authority": [], "title": []}
        self.serial = serial

    def shelve(self, rows: Iterable[Incoming]) -> None:
        for batch in batched(rows, 20_000):
            for kind in self._replaced:
                self._shelve(kind, [row for row in batch if row.kind == kind])

    def _shelve(self, kind: str, rows: list[Incoming]) -> None:
        stored = {key: rest for key, *rest in self._graph.each(f"{kind}_version", [row.key for row in rows])}
        nodes: list[tuple[object, ...]] = []
        edges: list[tuple[str, str, int | str]] = []
        for row in rows:
            live, changed, digest = stored.get(row.key, (False, "", ""))
            older = is_older(row, live, changed)
            news = digest != row.digest and not older and (live or not row.shadow)
            if row.counted:
                self._counts[_counted_as(row, row.counted if news else "older" if older else "same")] += 1
            if not news:
                continue
            if row.key in stored:
                self._replaced[kind].append(row.key)
            self.serial += 1
            when = row.changed if row.live else max(row.changed, changed)
            node = (row.key, source_of(row.key), self.serial, row.live, when, row.digest, row.facts, row.record)
            nodes.append(node if kind == "authority" else (*node, row.name_title))
            edges += ((row.key, handle, detail) for handle, detail in _decode_handles(row.handles))
        self._changes.put(AUTHORITY if kind == "authority" else TITLE, nodes)
        self._changes.put(KNOWN_AS if kind == "authority" else MENTIONS, edges)
        self._handles.add((edge[1],) for edge in edges)

    def finish(self) -> None:
        """Stamp the handles of new and old versions alike: that is how `link` learns whom to look at again."""
        for kind, edges in ("authority", KNOWN_AS), ("title", MENTIONS):
            self._changes.cut_from(edges, self._replaced[kind])
            self._handles.add((row[1],) for row in self._graph.each(f"{kind}_handles", self._replaced[kind]))
        if pieces := list(self._handles.pieces()):
            self._changes.put(HANDLE, with_constant(totals(pieces).select(["key"]), "serial", self.serial))
