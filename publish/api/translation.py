"""Translate one library's name or number for a person into another library's. It never guesses among namesakes."""

import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

from ...cypher.graph import Graph
from ...cypher.stored.clusters import clusters
from ...linker.core.lookup import cluster_of, current_key
from ...ontology.clusters import Cluster
from ...ontology.errors import NotFoundError, OnomastError
from ...ontology.identifiers import NUMBER_FILES, identifier, standard_keys
from ...ontology.records import Authority, Name, split_key
from ...ontology.sources import Sources, record_key
from ..search import SearchIndex
from ..search.conditions import Closeness, Condition, Holds, Joined, Words
from ..search.entries import life_years
from ..search.words import words

MOST_NAMESAKES = 200

_RANKS = (Closeness.HEADING, Closeness.NAME, Closeness.WORDS)
_HEADING, _HEADING_IN_PART, _VARIANT = range(3)


class Translation(NamedTuple):
    """The result. `absent` means that one person was found, but no record of the other library is linked to them."""

    status: Literal["found", "absent", "ambiguous", "unknown"]
    clusters: list[Cluster]


def records_in(cluster: Cluster, source: str) -> list[Authority]:
    """The cluster's records of one source.

    If it has none and the source is VIAF, Wikidata or ISNI, each such number stands in for a record, with itself as the
    heading.
    """
    records = [member.authority for member in cluster.members]
    numbers = (split_key(key)[1] for key in standard_keys(records, source))
    own = [record for record in records if record.source == source]
    return own or [Authority(source, number, Name(number)) for number in numbers]


class Translator:
    """Translates into the source `target`. `origin` is the source of the given names, or empty for any."""

    def __init__(self, graph: Graph, index: SearchIndex, sources: Sources, origin: str, target: str) -> None:
        self._graph = graph
        self._index = index
        self._sources = sources
        self.origin = origin and self._known(origin)
        self.target = self._known(target)

    def translate(self, text: str) -> Translation:
        text = text.strip()
        found, whole = self._by_number(text), True
        if not found:
            found, whole = self._by_name(text)
        if not found:
            return Translation("unknown", [])
        if found[1:] or not whole:
            return Translation("ambiguous", found)
        return Translation("found" if records_in(found[0], self.target) else "absent", found)

    def _known(self, code: str) -> str:
        codes = self._index.view.sources()
        alike = (each for each in (*codes, *NUMBER_FILES) if each.lower() == code.lower())
        if found := code if code in codes else next(alike, ""):
            return found
        remedy = f"Choose one of {', '.join(codes)}." if codes else "Load records, and run `onomast link`."
        raise OnomastError(f"No linked records of a source {code!r} are here. {remedy}")

    def _by_number(self, text: str) -> list[Cluster]:
        if not (numbers := self._index.numbers_in(text)) and not self.origin:
            return []
        for spelling in filter(None, (self.origin and record_key(self.origin, text), text if numbers else "")):
            try:
                key = current_key(self._graph, self._sources, spelling)
            except NotFoundError:
                continue
            if (found := cluster_of(self._graph, [key])) and found.members:
                return [found]
        if self.origin in NUMBER_FILES and (number := identifier(self.origin, text)):
            return self._find(Holds("number", [f"{number.scheme}:{number.value}"]))[0]
        # Digits alone are the number of a record in the library named, and never one of this service's ids.
        if text.isdigit() and self.origin and len(text) != 16:
            return []
        condition = Holds("number", numbers) if text.isdigit() else self._index.numbered(text)
        if self.origin and not any(mark in text for mark in ":|"):
            condition = Holds("number", [number for number in numbers if ":" in number])
        return self._find(condition)[0]

    def _by_name(self, text: str) -> tuple[list[Cluster], bool]:
        """The clusters that fit best, and whether all that could fit were looked at."""
        undated = " ".join(word for word in words(text) if not word.isdigit())
        years = [Words(word) for word in words(text) if word.isdigit()][:4]
        with_years = Joined("and", [Words(undated, relation="exact"), *years])
        condition: Condition = Joined("or", [Words(text, relation="exact"), with_years])
        if self.origin:
            condition = Joined("and", [condition, Holds("source", [self.origin])])
        found, whole = self._find(condition)
        fits = [(min(self._fits(text, cluster), default=None), cluster) for cluster in found]
        best = min((fit for fit, _ in fits if fit is not None), default=None)
        chosen = [cluster for fit, cluster in fits if fit == best and fit is not None]
        return chosen, whole or best == _HEADING

    def _find(self, condition: Condition) -> tuple[list[Cluster], bool]:
        total, ids, _ = self._index.view.find(condition, _RANKS, 0, MOST_NAMESAKES)
        found = clusters(self._graph, ids)
        return [found[number] for number in ids if number in found and found[number].members], total == len(ids)

    def _fits(self, text: str, cluster: Cluster) -> Iterator[int]:
        typed = words(text)
        years = {word for word in typed if word.isdigit()}
        for member in cluster.members:
            authority = member.authority
            if self.origin not in ("", authority.source):
                continue
            # Within one library a whole heading names one person, even if others differ from it only by dates.
            if self.origin and _plainly(text) == _plainly(authority.heading.text):
                yield _HEADING
            lived = {str(abs(year)) for year in life_years(authority)}
            for name in authority.names:
                if years <= {*lived, *words(name.text)} and _same_words(text, typed, name):
                    yield _HEADING_IN_PART if name is authority.heading else _VARIANT


def _plainly(heading: str) -> str:
    return "".join(unicodedata.normalize("NFKC", heading).casefold().replace("–", "-").rstrip(" .,").split())


def _same_words(text: str, typed: list[str], name: Name) -> bool:
    """With a comma, the order counts: `James, Henry` is not `Henry, James`."""
    typed = [word for word in typed if not word.isdigit()]
    surname, comma, rest = text.partition(",")
    if comma and name.forenames and any(map(str.isalpha, rest)) and words(surname) != words(name.surname):
        return False
    plain, additions = f"{name.plain} {name.numeration}", f"{name.fuller} {name.epithet}"
    forms = (plain, f"{plain} {additions}", f"{plain} {name.dates}", name.text)
    return any(sorted(typed) == sorted(word for word in words(form) if not word.isdigit()) for form in forms)
