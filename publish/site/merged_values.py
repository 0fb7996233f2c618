"""Merge the titles, co-authors, publishers and other values of several records, so that each is shown once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from ...cypher.graph import Graph
from ...cypher.stored.clusters import placements
from ...linker.core.citations import Citations
from ...linker.kinds.person import traits
from ...ontology.enhanced import TITLE_ELEMENTS, Element, EnhancedAuthority, Tally
from ...ontology.names import fold
from ...ontology.records import Authority, Name


@dataclass
class MergedValue:
    """One title, co-author or other value, with how often each record has it."""

    key: str  # the linker's key for the value, if it has one, so that other records with it can be looked up
    text: str
    counts: dict[str, int] = field(default_factory=dict[str, int])  # title records, by the authority that has them
    spellings: set[str] = field(default_factory=set[str])
    cluster: int | None = None  # of a co-author
    cited: bool = True  # a title that only notes give, and that may be about the person

    @property
    def kind(self) -> str:
        return self.key.partition(":")[0]

    @property
    def shared(self) -> bool:
        return len(self.counts) > 1

    @property
    def count(self) -> int:
        """The highest count of any record. Libraries hold the same books, so their counts are not added."""
        return max(self.counts.values())


Gather = Callable[[Sequence[EnhancedAuthority]], list[MergedValue]]


def _gather(
    records: Sequence[EnhancedAuthority], elements: Sequence[Element], key_of: Callable[[Tally], str]
) -> list[MergedValue]:
    """Merge the values by key: shared ones first, then the commonest. The first record's spelling is shown."""
    found: dict[str, MergedValue] = {}
    for record in records:
        for element in elements:
            for tally in record.elements.get(element, ()):
                key = key_of(tally)
                merged = found.setdefault(key, MergedValue(key, tally.text))
                merged.counts[record.key] = max(merged.counts.get(record.key, 0), tally.count)
                merged.spellings.add(tally.text)
                merged.cited &= element is Element.CITED_TITLE
    return sorted(found.values(), key=lambda each: (-len(each.counts), each.cited, -sum(each.counts.values())))


@lru_cache(maxsize=1 << 15)
def _linker_key(kind: Literal["title", "publisher"], text: str, subtitle: str) -> str:
    element, trait = (Element.TITLE, traits.titles) if kind == "title" else (Element.PUBLISHER, traits.publishers)
    alone = EnhancedAuthority(Authority("", "", Name("")), {element: (Tally(text, 1, text, subtitle),)})
    return next((key for key in trait(alone) if key.startswith(f"{kind}:")), f"{kind}:{(fold(text) or text)[:150]}")


def title_key(text: str, subtitle: str = "") -> str:
    return _linker_key("title", text, subtitle)


def publisher_key(text: str) -> str:
    return _linker_key("publisher", text, "")


def person_key(cluster: int | None) -> str:
    return f"coauthor:#{cluster}"


def titles(records: Sequence[EnhancedAuthority]) -> list[MergedValue]:
    return _gather(records, TITLE_ELEMENTS, lambda tally: title_key(tally.text, tally.detail))


def titles_about(records: Sequence[EnhancedAuthority]) -> list[MergedValue]:
    return _gather(records, [Element.SUBJECT_USAGE], lambda tally: title_key(tally.text, tally.detail))


def publishers(records: Sequence[EnhancedAuthority]) -> list[MergedValue]:
    return _gather(records, [Element.PUBLISHER], lambda tally: publisher_key(tally.text))


def isbns(records: Sequence[EnhancedAuthority]) -> list[MergedValue]:
    return _gather(records, [Element.ISBN], lambda tally: f"isbn:{tally.value}")


def others(records: Sequence[EnhancedAuthority], element: Element) -> list[MergedValue]:
    return _gather(records, [element], lambda tally: f"other:{tally.value}")


def coauthors(graph: Graph, records: Sequence[EnhancedAuthority]) -> list[MergedValue]:
    """The co-authors: one for each cluster where the fields link to records, and otherwise one for each name."""
    tallies = [tally for record in records for tally in record.tallies(Element.COAUTHOR)]
    placed = clusters_cited(graph, (tally.detail for tally in tallies))
    bearers: dict[str, set[int]] = {}
    for tally in tallies:
        if tally.detail in placed:
            bearers.setdefault(fold(tally.text), set()).add(placed[tally.detail])
    persons: dict[str, int] = {}

    def key_of(tally: Tally) -> str:
        name = fold(tally.text)
        meant = {placed[tally.detail]} if tally.detail in placed else bearers.get(name, set[int]())
        if len(meant) != 1:
            return f"coauthor:{name[:150]}"
        key = person_key(min(meant))
        persons[key] = min(meant)
        return key

    found = _gather(records, [Element.COAUTHOR], key_of)
    for merged in found:
        merged.cluster = persons.get(merged.key)
    return found


def clusters_cited(graph: Graph, references: Iterable[str]) -> dict[str, int]:
    """The published cluster that each citation of a record leads to."""
    cited = set(filter(None, references))
    citations = Citations(graph, references=cited)
    meant = {reference: key for reference in cited if (key := citations.resolve(reference))}
    placed = placements(graph, meant.values())
    return {reference: placed[key] for reference, key in meant.items() if key in placed}
