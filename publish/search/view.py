"""A snapshot of the search index, and the ranking of its results."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, cast

import msgspec
import tantivy

from ..web.time_limit import check_time
from .conditions import Closeness, Condition, Queries, all_of, names_in
from .counts import Totals, totals
from .entries import Summary, id_of_rank

_EXAMPLES = 6


class Results(NamedTuple):
    total: int
    ids: list[int]
    approximate: bool = False  # nothing is spelt as it was typed, and these are near it


class Change(NamedTuple):
    """A cluster or tombstone at its latest entry in the log."""

    event: int
    cluster: int
    time: datetime


class View:
    def __init__(self, index: tantivy.Index) -> None:
        index.reload()
        self._searcher = index.searcher()
        self._queries = Queries(index.schema)

    def progress(self) -> str:
        hits = self._searcher.search(self._queries.term("kind", "progress"), 1).hits
        return str(self._searcher.doc(hits[0][1]).get_first("progress")) if hits else ""

    def find(self, condition: Condition, ranks: Sequence[Closeness], offset: int = 0, limit: int = 10) -> Results:
        """Search at each closeness in `ranks`, closest first, and within each the best-known persons first.

        If nobody has the name, looser degrees of closeness are tried.
        """
        queries = [self._queries.of(condition, closeness) for closeness in ranks]
        found = self._ranked(queries, offset, limit)
        names = names_in(condition)
        for tried, closeness in pairwise(each for each in Closeness if each >= ranks[-1] >= Closeness.WORDS):
            # If the name exists but a filter hides it, it is not misspelt, so do not offer similar names.
            if found.total or (names != condition and self._ranked([self._queries.of(names, tried)], 0, 1).total):
                break
            total, ids, _ = self._ranked([self._queries.of(condition, closeness)], offset, limit)
            found = Results(total, ids, bool(total) and closeness > Closeness.STARTS)
        return found

    def _ranked(self, queries: Sequence[tantivy.Query], offset: int, limit: int) -> Results:
        total = 0
        ids: list[int] = []
        for query in (queries[0], *(all_of([wider], [closer]) for closer, wider in pairwise(queries))):
            check_time()
            # The engine sets aside room for all that is skipped, so never skip more than it has.
            skipped = min(max(offset - total, 0), self._searcher.num_docs)
            wanted = min(limit - len(ids), self._searcher.num_docs)
            result = self._searcher.search(query, max(wanted, 1), order_by_field="rank", offset=skipped)
            ids += [id_of_rank(rank) for rank, _ in result.hits[: max(wanted, 0)]]
            total += _count(result)
        return Results(total, ids)

    def summaries(self, ids: Sequence[int]) -> list[Summary]:
        """The summaries of the live clusters among these."""
        hits = (hit for number in ids for hit in self._searcher.search(self._queries.term("id", number), 1).hits)
        stored = (self._searcher.doc(place).get_first("summary") for _, place in hits)
        return [msgspec.json.decode(each, type=Summary) for each in stored if each]

    def survivor(self, number: int) -> int:
        """The id that this one has finally been merged into, or else itself."""
        # An index that was written while a merged id was restored may hold a cycle of successors until its next update.
        seen: set[int] = set()
        while number not in seen and (hits := self._searcher.search(self._queries.term("id", number), 1).hits):
            seen.add(number)
            (successor,) = self._numbers("successor", [hits[0][1]])
            if not successor:
                break
            number = successor
        return number

    def changes(
        self, after: int, limit: int, *, source: str = "", since: datetime | None = None, until: datetime | None = None
    ) -> tuple[int, list[Change]]:
        """How many clusters last changed after an entry of the log, and the first of them."""
        parts = [self._queries.between("event", after + 1, None)]
        if source:
            parts.append(self._queries.term("set", source))
        if since or until:
            parts.append(self._queries.between("stamp", *(time and int(time.timestamp()) for time in (since, until))))
        result = self._searcher.search(all_of(parts), limit, order_by_field="event", order=tantivy.Order.Asc)
        return _count(result), self._changes(result)

    def change_of(self, number: int) -> Change | None:
        return next(iter(self._changes(self._searcher.search(self._queries.term("id", number), 1))), None)

    def sources(self) -> list[str]:
        """Every source that has had a record in a cluster."""
        return sorted(code for code, _ in self._searcher.terms_with_prefix("set", ""))

    @cached_property
    def totals(self) -> Totals:
        # Without a filter the engine would count replaced entries too.
        return totals(self._searcher.terms_with_prefix("share", "", self._queries.term("kind", "person")))

    @cached_property
    def fullest(self) -> list[int]:
        """The persons with the most libraries and titles."""
        found = self._searcher.search(self._queries.term("kind", "person"), _EXAMPLES, False, "fullness")
        return [id_of_rank(fullness) for fullness, _ in found.hits]

    def _changes(self, result: tantivy.SearchResult) -> list[Change]:
        places = [place for _, place in result.hits]
        columns = zip(*(self._numbers(field, places) for field in ("event", "id", "stamp")), strict=True)
        return [Change(event, number, datetime.fromtimestamp(stamp, UTC)) for event, number, stamp in columns]

    def _numbers(self, field: str, places: list[tantivy.DocAddress]) -> list[int]:
        return [int(value or 0) for value in self._searcher.fast_field_values(field, places)]


def _count(result: tantivy.SearchResult) -> int:
    # The engine's type stubs lack this attribute.
    return int(cast(Any, result).count)
