"""What an opened node shows: the values that occur with it in title records, and the other persons who have it."""

from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from ....cypher.stored.clusters import cluster, placements
from ....cypher.stored.neighbours import holder_counts, holders_of
from ....cypher.stored.records import title_records
from ....linker.kinds.person.neighbours import MAX_NEIGHBOUR_HOLDERS
from ....ontology.enhanced import EnhancedAuthority
from ....ontology.records import TitleRecord
from ...web.service import graph
from .. import merged_values
from ..addresses import href
from ..languages import gettext, ngettext
from ..merged_values import MergedValue
from ..person_summary import in_order, person_summaries

_MOST_RECORDS = 5_000
_MOST_CHILDREN = 4  # of one kind


class ChildNode(NamedTuple):
    """One line under an opened node."""

    kind: str  # title, coauthor, publisher, isbn, person or note
    text: str
    key: str = ""
    href: str = ""
    label: str = ""


class Expansion:
    def __init__(
        self, records: Sequence[EnhancedAuthority], held: Mapping[str, list[MergedValue]], opening: Callable[[str], str]
    ) -> None:
        self._records = records
        self._held = {each.key: each for own in held.values() for each in own}
        self._coauthors = {text: each.key for each in held["coauthor"] for text in each.spellings}
        self._opening = opening

    def of(self, merged: MergedValue) -> list[ChildNode]:
        together = Counter(key for keys in self._title_records if merged.key in keys for key in sorted(keys))
        del together[merged.key]
        beyond = self._of_coauthor if merged.kind == "coauthor" else self._other_holders
        return [*self._beside(together), *beyond(merged, together)] or [
            ChildNode("note", gettext("Nothing else is connected with this."))
        ]

    @cached_property
    def _title_records(self) -> list[set[str]]:
        keys = [key for record in self._records for key in record.records[:_MOST_RECORDS]]
        found = title_records(graph(), keys)
        return [set(self._keys(found[key])) & self._held.keys() for key in sorted(found)]

    def _keys(self, record: TitleRecord) -> Iterator[str]:
        yield from (merged_values.title_key(title.text, title.subtitle) for title in record.titles)
        yield from (self._coauthors.get(each.name.plain, "") for each in record.mentions if each.entry != "subject")
        yield from map(merged_values.publisher_key, record.publishers)
        yield from (f"isbn:{isbn}" for isbn in record.isbns)

    def _beside(self, together: Counter[str]) -> Iterator[ChildNode]:
        labels = {
            "title": gettext("title"),
            "coauthor": gettext("with"),
            "publisher": gettext("publisher"),
            "isbn": gettext("ISBN"),
        }
        for kind, label in labels.items():
            own = [self._held[key] for key, _ in together.most_common() if self._held[key].kind == kind]
            yield from (
                ChildNode(kind, each.text, each.key, self._opening(each.key), label) for each in own[:_MOST_CHILDREN]
            )
            yield from _rest(len(own))

    def _other_holders(self, merged: MergedValue, besides: Container[str]) -> Iterator[ChildNode]:
        count = holder_counts(graph(), [merged.key]).get(merged.key, 0)
        if count > MAX_NEIGHBOUR_HOLDERS:
            yield ChildNode("note", ngettext("{n} record has this.", "{n} records have this.", count))
            return
        holders = {authority for _, authority in holders_of(graph(), [merged.key])}
        placed = placements(graph(), holders | {record.key for record in self._records})
        own = {placed.get(record.key) for record in self._records}
        ids = sorted({placed[key] for key in holders if key in placed and placed[key] not in own})
        ids = [each for each in ids if merged_values.person_key(each) not in besides]
        for person in person_summaries(ids[:_MOST_CHILDREN]):
            address = href(f"/viaf/{person.id}/neighbourhood")
            yield ChildNode("person", person.name, merged_values.person_key(person.id), address, gettext("also of"))
        yield from _rest(len(ids))

    def _of_coauthor(self, merged: MergedValue, besides: Container[str]) -> Iterator[ChildNode]:
        if not merged.cluster or not (found := cluster(graph(), merged.cluster)):
            return
        members = in_order(found.members)
        address = href(f"/viaf/{found.id}/neighbourhood")
        own = set(placements(graph(), (record.key for record in self._records)).values())
        further = [each for each in merged_values.titles(members) if each.key not in self._held]
        yield from (
            ChildNode("title", each.text, each.key, address, gettext("also wrote")) for each in further[:_MOST_CHILDREN]
        )
        yield from _rest(len(further))
        further = [each for each in merged_values.coauthors(graph(), members) if each.cluster not in own]
        further = [each for each in further if each.key not in besides]
        for each in further[:_MOST_CHILDREN]:
            target = href(f"/viaf/{each.cluster}/neighbourhood") if each.cluster else ""
            yield ChildNode("person", each.text, each.key, target, gettext("also with"))
        yield from _rest(len(further))


def _rest(count: int) -> Iterator[ChildNode]:
    if count > _MOST_CHILDREN:
        yield ChildNode("note", ngettext("and {n} more", "and {n} more", count - _MOST_CHILDREN))
