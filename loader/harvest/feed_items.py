"""Which record a feed's deleted header means.

A header gives only an OAI-PMH identifier. That need not end in the record's number, and one library may give the same
number, and even the same identifier, to an authority and to a title. So each delivery is noted, and a header deletes
only a record that its own feed is known to deliver.
"""

import re
from collections.abc import Callable, Collection, Iterable
from typing import Literal, NamedTuple

import msgspec

from ...cypher.bookkeeping import FEED_ITEM
from ...cypher.changes import Changes
from ...cypher.graph import Graph
from ...ontology.records import Deletion, Facts, OtherRecord, TitleRecord, split_key
from ...ontology.references import LONGEST_KEY
from ...ontology.sources import record_key
from ...ontology.value import to_json
from ..ingest.incoming import WORK

RecordKind = Literal["authority", "title", "holding"]
FILES = ""  # stands for the feed of saved responses, and of deliveries that were noted without one
_MOST_PREFIXES = 100


class Delivery(NamedTuple):
    """A record that came under an identifier."""

    identifier: str
    kind: RecordKind
    number: str


class _Item(NamedTuple):
    """A delivery as it is stored under its identifier."""

    feed: str
    kind: RecordKind
    number: str


class _Usage(NamedTuple):
    """What a feed has delivered under the identifiers that share all but their last part."""

    kinds: tuple[RecordKind, ...]
    numbered: bool  # the last part was the record's number every time


_decode_items = msgspec.json.Decoder(list[_Item]).decode


def delivery(identifier: str, facts: Facts) -> Delivery:
    kind: RecordKind = "authority"
    if isinstance(facts, OtherRecord) and "holding" in facts.kind:
        kind = "holding"
    elif (isinstance(facts, TitleRecord) and not facts.name_title) or (
        isinstance(facts, Deletion) and facts.of == "title"
    ):
        kind = "title"
    return Delivery(identifier, kind, facts.id)


class FeedItems:
    """What one feed has delivered, before this load and in it.

    `sample` fetches some of the feed's records. It is called only if a header comes from a feed that has not yet
    delivered any.
    """

    def __init__(
        self, graph: Graph, source: str, feed: str = FILES, sample: Callable[[], Iterable[Delivery]] = tuple
    ) -> None:
        self._graph = graph
        self._source = source
        self._feed = feed
        self._sample = sample
        self._new: dict[str, _Item] = {}
        self._usage: dict[str, _Usage] = {}
        # No identifier begins with a space, so this row cannot be taken for an item.
        self._usage_key = self._key(f" {feed}")

    def add(self, deliveries: Iterable[Delivery]) -> None:
        for each in deliveries:
            self._new[each.identifier] = _Item(self._feed, each.kind, each.number)
            self._note(each)

    def delivered_now(self, identifier: str) -> tuple[RecordKind, str] | None:
        """The kind and number of the record that came under this identifier in this load."""
        item = self._new.get(identifier)
        return item and (item.kind, item.number)

    def delivered_before(self, identifiers: Collection[str]) -> dict[str, tuple[RecordKind, str]]:
        """The kind and number of the record behind each identifier. Those that are in doubt are left out."""
        # Saved responses may come from any of the library's feeds, so what other files held says nothing of these.
        usage = self._usage if self._feed == FILES else self._known_usage()
        items = self._items(self._stored(map(self._key, identifiers)))
        if self._feed != FILES and not usage:
            for each in self._sample():
                self._note(each)
            usage = self._usage
        found = {each: self._meant(each, items.get(self._key(each), []), usage) for each in identifiers}
        return {identifier: records.pop() for identifier, records in found.items() if len(records) == 1}

    def store(self, changes: Changes) -> None:
        stored = self._stored(map(self._key, self._new))
        items = self._items(stored)
        rows: dict[str, str] = {}
        for identifier, item in self._new.items():
            before = items.get(self._key(identifier), [])
            # A feed has one record under an identifier. Saved responses may come from a feed for each kind.
            others = [
                each for each in before if each.feed != item.feed or (item.feed == FILES and each.kind != item.kind)
            ]
            rows[self._key(identifier)] = to_json(sorted([*others, item]))
        if self._usage and self._feed != FILES:
            stored |= self._stored([self._usage_key])
            rows[self._usage_key] = to_json(self._known_usage())
        changes.put(FEED_ITEM, (row for row in rows.items() if stored.get(row[0]) != row[1]))

    def _meant(self, identifier: str, items: list[_Item], usage: dict[str, _Usage]) -> set[tuple[RecordKind, str]]:
        if self._feed != FILES and (own := [item for item in items if item.feed == self._feed]):
            return {(item.kind, item.number) for item in own}
        prefix, number = self._parts(identifier)
        known = usage.get(prefix)
        if self._feed == FILES and items:
            return {(item.kind, item.number) for item in items if not known or item.kind in known.kinds}
        kinds = {kind for each in ([known] if known else usage.values()) for kind in each.kinds}
        if fitting := [item for item in items if item.feed == FILES and (not kinds or item.kind in kinds)]:
            return {(item.kind, item.number) for item in fitting}
        # The record may have come from a dump, as where a feed is harvested from the dump's date on.
        if known and known.numbered and number:
            return {(kind, number) for kind in known.kinds}
        return set()

    def _items(self, stored: dict[str, str]) -> dict[str, list[_Item]]:
        items = {key: _decode_items(text) for key, text in stored.items() if text.startswith('[["')}
        # Release 0.1 stored the number alone. Every record that has it may be the one.
        numbers = {key: text for key, text in stored.items() if key not in items}
        keys = list({f"{self._source}:{number}" for number in numbers.values()})
        titles = {row[0] for row in self._graph.each("title_version", keys + [key + WORK for key in keys])}
        authorities = {row[0] for row in self._graph.each("authority_version", keys)}
        for key, number in numbers.items():
            record = f"{self._source}:{number}"
            items[key] = [_Item(FILES, "title", number)] if record in titles else []
            if record in authorities or record + WORK in titles:
                items[key].append(_Item(FILES, "authority", number))
        return items

    def _note(self, delivered: Delivery) -> None:
        prefix, number = self._parts(delivered.identifier)
        _merge(self._usage, prefix, _Usage((delivered.kind,), number == delivered.number))

    def _known_usage(self) -> dict[str, _Usage]:
        text = self._stored([self._usage_key]).get(self._usage_key, "{}")
        usage = msgspec.json.decode(text, type=dict[str, _Usage])
        for prefix, new in self._usage.items():
            _merge(usage, prefix, new)
        return usage

    def _parts(self, identifier: str) -> tuple[str, str]:
        """All of an identifier but its last part, and that part as a record's number."""
        last = re.split(r"[:/]", identifier)[-1]
        return identifier.removesuffix(last), split_key(record_key(self._source, last[:200]))[1]

    def _key(self, identifier: str) -> str:
        return f"{self._source} {identifier}"[:LONGEST_KEY]

    def _stored(self, keys: Iterable[str]) -> dict[str, str]:
        return {row[0]: row[1] for row in self._graph.each("feed_item", list(set(keys)))}


def _merge(usage: dict[str, _Usage], prefix: str, new: _Usage) -> None:
    if (old := usage.get(prefix)) is None:
        if len(usage) < _MOST_PREFIXES:
            usage[prefix] = new
    elif old != new:
        usage[prefix] = _Usage(tuple(sorted({*old.kinds, *new.kinds})), old.numbered and new.numbered)
