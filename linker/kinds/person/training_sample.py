"""Gather from a linked store what fitting needs: the labelled records, their candidates, and their rivals."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import partial

from ....cypher.graph import PAGE, Graph, batched
from ....cypher.state import read_state
from ....cypher.stored.clusters import placements
from ....cypher.stored.records import enhanced_authorities
from ....ontology.enhanced import Element
from ....ontology.errors import NotFoundError
from ....ontology.records import Authority, source_of
from ...core.profile import Candidate, Component, LinkOptions
from ...core.rarity import Counts
from ...core.run import LinkState
from ...pipeline.candidates import shared_neighbours, stored_pairs
from .clustering import Pair
from .comparison import Observed, observe
from .fitting import Sample
from .person import Person


def sample_of(graph: Graph, labels: Mapping[str, str]) -> Sample:
    """Identifiers count or are hidden as in the last run of `link`."""
    if not (labelled := placements(graph, labels)):
        raise NotFoundError(
            f"None of the labelled records, such as {min(labels, default='')}, is in a cluster. Run `onomast link`, "
            "and write source and record as `onomast export members` does."
        )
    gathered = _Gathering(graph)
    frontier, seen = set(labelled), set(labelled)
    while frontier:
        frontier = gathered.compare(sorted(frontier)) - seen
        seen |= frontier
    return Sample(gathered.components(), gathered.observed, labels)


class _Gathering:
    def __init__(self, graph: Graph) -> None:
        state = read_state(graph, LinkState)
        self._graph = graph
        self._options = LinkOptions(ignore_identifiers=state.options.ignore_identifiers)
        self._rarity = Counts(state.census, {row[0]: row[1] for row in graph.read("term_counts")})
        self._tried: set[Pair] = set()
        self._records: dict[str, Authority] = {}
        self._coauthors: dict[str, dict[str, str]] = {}
        self.observed: dict[Pair, Observed] = {}

    def compare(self, keys: list[str]) -> set[str]:
        """Observe these records' candidates in other files. Returns the records of those that could be linked."""
        found = stored_pairs(self._graph, keys) - self._tried
        pairs = sorted(pair for pair in found if source_of(pair[0]) != source_of(pair[1]))
        self._tried.update(pairs)
        shared = shared_neighbours(self._graph, pairs)
        look = partial(observe, rarity=self._rarity, identifiers=not self._options.ignore_identifiers)
        reached: set[str] = set()
        for page in batched(pairs, 10 * PAGE):
            records = enhanced_authorities(self._graph, (key for pair in page for key in pair))
            persons = {key: Person(record) for key, record in records.items()}
            for pair in page:
                self._rarity.turn_to(common := shared.get(pair, {}))
                if (observed := look(persons[pair[0]], persons[pair[1]], common)) and not observed.conflict:
                    self.observed[pair] = observed
                    reached.update(pair)
            for key in reached & records.keys():
                self._records[key] = records[key].authority
                self._coauthors[key] = {t.detail: t.text for t in records[key].tallies(Element.COAUTHOR) if t.detail}
        return reached

    def components(self) -> list[Component]:
        clusters = placements(self._graph, (key for cited in self._coauthors.values() for key in cited))
        linked = {pair: self._linked_coauthors(pair, clusters) for pair in self.observed}
        return [
            Component(
                {key: self._records[key] for pair in pairs for key in pair},
                [Candidate(*pair, score=0) for pair in pairs],
                (),
                {pair: linked[pair] for pair in pairs if linked[pair]},
            )
            for pairs in _connected(self.observed)
        ]

    def _linked_coauthors(self, pair: Pair, clusters: Mapping[str, int]) -> list[tuple[str, str]]:
        ours, theirs = (self._coauthors[key] for key in pair)
        by_cluster = {clusters[key]: key for key in theirs if key in clusters}
        matched = ((key, by_cluster.get(clusters[key])) for key in ours if key in clusters)
        return [(ours[key], theirs[other]) for key, other in matched if other and other != key]


def _connected(pairs: Iterable[Pair]) -> Iterable[list[Pair]]:
    around: dict[str, list[Pair]] = defaultdict(list)
    for pair in pairs:
        for key in pair:
            around[key].append(pair)
    for start in sorted(around):
        found: set[Pair] = set()
        waiting = [start]
        while waiting:
            for pair in around.pop(waiting.pop(), ()):
                found.add(pair)
                waiting += pair
        if found:
            yield sorted(found)
