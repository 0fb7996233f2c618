"""Inserting new records, and replacing stored ones that have a newer version."""

from collections import Counter
from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
import pyarrow
from pyarrow import compute

from ...cypher.bookkeeping import KNOWN_AS, MENTIONS, REFERENCE, STORED_AUTHORITY, STORED_TITLE
from ...cypher.changes import Changes
from ...cypher.columns import Columnar, with_constant, with_text
from ...cypher.graph import LARGE_PAGE, PAGE, Graph
from ...cypher.model import AUTHORITY, TITLE
from .incoming import AUTHORITY_PROPERTIES, DROPPED, TITLE_PROPERTIES
from .versions import count, only, versions

# Arrow's type stubs leave these functions partly untyped.
_arrow: Any = pyarrow
_compute: Any = compute
_TABLES = {"authority": (STORED_AUTHORITY, KNOWN_AS, "claims"), "title": (STORED_TITLE, MENTIONS, "mentions")}
_MODEL = {"authority": (AUTHORITY, AUTHORITY_PROPERTIES), "title": (TITLE, TITLE_PROPERTIES)}


class Upserter:
    """Adds one load's records to `changes`. Each record that is written takes the next `serial`."""

    def __init__(
        self, graph: Graph, changes: Changes, source: str, serial: int, counts: Counter[str], *, undelete: bool = False
    ) -> None:
        self._undelete = undelete
        self._graph = graph
        self._changes = changes
        self._source = source
        self._counts = counts
        self._references = changes.spool({"key": str})
        self._replaced: dict[str, list[str]] = {kind: [] for kind in _TABLES}
        self._has_source: dict[str, bool] = {} if serial else dict.fromkeys(_TABLES, False)
        self.serial = serial

    def upsert(self, rows: Columnar) -> None:
        """Write the rows that are new or newer than the stored version, and count the others."""
        for kind in _TABLES:
            own = only(rows, _compute.equal(rows["kind"], kind).to_numpy())
            if own.num_rows and (news := self._news(kind, own)).num_rows:
                count(news, self._counts)
                self._put(kind, news)

    def stamp(self, references: Iterable[str]) -> None:
        """Mark these references as changed, so that `link` looks again at the records that they lead to."""
        self._references.add((reference,) for reference in references)
        self.serial += 1

    def finish(self, *others: "Upserter") -> None:
        """Mark the references of the new and the replaced versions as changed. That tells `link` what to look at.

        It finishes the `others` of the same changes too, since two sources may cite one reference.
        """
        for upserter, kind in product((self, *others), _TABLES):
            upserter._cut_replaced(kind)
        for other in others:
            self.serial = max(self.serial, other.serial)
            for keys in other._references.pieces():
                self._references.add(keys)
        for keys in self._changes.totals(self._references):
            self._changes.put(REFERENCE, with_constant(keys.select(["key"]), "serial", self.serial))

    def _stored(self, kind: str, rows: Columnar) -> dict[str, list[Any]]:
        # A new source needs no look-ups. Finding out whether it is new takes a scan, so only large batches ask.
        if kind not in self._has_source and rows.num_rows > PAGE:
            self._has_source[kind] = bool(self._graph.read(f"any_{kind}", prefix=f"{self._source}:"))
        if not self._has_source.get(kind, True):
            return {}
        keys: list[Any] = rows["key"].to_pylist()
        return {key: rest for key, *rest in self._graph.each(f"{kind}_version", keys)}

    def _news(self, kind: str, rows: Columnar) -> Columnar:
        """Return the rows that differ from the stored version and are not older than it."""
        stored = self._stored(kind, rows)
        if not stored:
            return only(rows, ~rows["shadow"].to_numpy())
        fates: list[str] = []
        dates: list[str] = []
        for row in versions(rows):
            live, changed, digest = stored.get(row.key, (False, "", ""))
            if row.live and not live and row.is_older(live, changed):
                if self._undelete:
                    changed = ""
                else:
                    self._counts["deleted since"] += 1
            same = digest == row.digest or (row.shadow and not live)
            fates.append("older" if row.is_older(live, changed) else "same" if same else "news")
            dates.append(row.changed if row.live or row.digest == DROPPED else max(row.changed, changed))
            if fates[-1] == "news" and row.key in stored:
                self._replaced[kind].append(row.key)
        if len(self._replaced[kind]) >= LARGE_PAGE:
            self._cut_replaced(kind)
        for fate in "older", "same":
            count(only(rows.select(["counted"]), np.array(fates) == fate), self._counts, fate)
        return only(with_text(rows, "changed", dates), np.array(fates) == "news")

    def _put(self, kind: str, rows: Columnar) -> None:
        nodes, edges, details = _TABLES[kind]
        rows = rows.append_column("source", _arrow.repeat(self._source, rows.num_rows))
        rows = rows.append_column("serial", _arrow.array(self.serial + 1 + np.arange(rows.num_rows, dtype=np.int64)))
        self.serial += rows.num_rows
        self._changes.put(nodes, rows.select(list(nodes.columns)))
        model, properties = _MODEL[kind]
        shown = rows.select(["key", "source", *properties]).rename_columns(list(model.columns))
        self._changes.put(model, shown.filter(_compute.and_not(rows["live"], rows["name_title"])))
        starts = rows["key"].take(_compute.list_parent_indices(rows["references"]))
        references = _compute.list_flatten(rows["references"])
        columns = [starts, references, _compute.list_flatten(rows[details])]
        self._changes.put(edges, _arrow.table(columns, names=list(edges.columns)))
        self._references.add(_arrow.table({"key": references}))

    def _cut_replaced(self, kind: str) -> None:
        keys, self._replaced[kind] = self._replaced[kind], []
        self._changes.cut_from(_TABLES[kind][1], keys)
        self._references.add((row[1],) for row in self._graph.each(f"{kind}_references", keys))
