"""The pairs that wait for a cataloguer, the most useful first."""

import threading
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ....cypher.graph import Graph
from ....cypher.state import LogState, read_state
from ....cypher.stored.clusters import LinkSummary, clusters, events, links, placements
from ....linker.core.run import last_options, profile_for
from ....ontology.links import Decision, Finding, Verdict
from ...web.time_limit import shared_work

_KINDS = {
    Finding.NONE: "probable",
    Finding.AMBIGUOUS: "ambiguous",
    Finding.DUPLICATE: "duplicate",
    Finding.DATE_CONFLICT: "conflict",
    Finding.IDENTIFIER_CONFLICT: "conflict",
}
_FINDINGS = [finding for finding in _KINDS if finding]
_WRONG_IS_WORSE = 5  # than missing
_RIVALS_SETTLED = 1.5
_MOST_EVENTS = 2_000  # beyond these, reading all links again is quicker


class Item(NamedTuple):
    left: str
    right: str
    kind: str
    usefulness: float


# Whether two clusters are one; or whether a record belongs in its own, named by the most doubted ends of a link.
Question = tuple[int, int] | tuple[str, ...]


def _between(ours: int, theirs: int) -> Question:
    return min(ours, theirs), max(ours, theirs)


class Queue:
    """It follows the log, so that a decision costs the next page only the clusters that it changed."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._events = -1
        self._links: dict[tuple[str, str], LinkSummary] = {}
        self._placed: dict[str, int] = {}
        self._ranked: list[tuple[Item, Question]] = []

    def items(self, graph: Graph, standing: Sequence[Decision]) -> list[Item]:
        """One for each two clusters. A decision takes its clusters' item away at once, applied or not."""
        with shared_work(), self._lock:
            self._follow(graph)
            ranked = self._ranked
        placed = placements(graph, (key for each in standing for key in (each.left, each.right)))
        settled: set[Question | str | int] = set()
        for each in standing:
            if (ours := placed.get(each.left)) and (theirs := placed.get(each.right)):
                settled.update((each.left, each.right) if ours == theirs else (_between(ours, theirs),))
        return [item for item, question in ranked if question not in settled and settled.isdisjoint(question)]

    def _follow(self, graph: Graph) -> None:
        reached = read_state(graph, LogState).events
        if reached <= self._events:
            return
        if self._events < 0 or reached - self._events > _MOST_EVENTS:
            self._links, self._placed = {}, {}
            self._add(links(graph, [Verdict.PROBABLE], _FINDINGS))
        else:
            log = list(events(graph, self._events, reached))
            changed = clusters(graph, (event.cluster for event in log)).values()
            keys = {key for each in changed for key in each.keys} | {move.record for each in log for move in each.moves}
            self._links = {pair: link for pair, link in self._links.items() if keys.isdisjoint(pair)}
            for key in keys:
                self._placed.pop(key, None)
            self._add(
                LinkSummary(link.left, link.right, link.verdict, link.finding, link.score, link.joined)
                for cluster in changed
                for link in cluster.links
            )
        self._placed |= placements(graph, {key for pair in self._links for key in pair} - self._placed.keys())
        self._ranked, self._events = self._rank(graph), reached

    def _add(self, found: Iterable[LinkSummary]) -> None:
        for link in found:
            if link.finding in _FINDINGS or (link.verdict is Verdict.PROBABLE and not link.finding):
                self._links[link.left, link.right] = link

    def _rank(self, graph: Graph) -> list[tuple[Item, Question]]:
        """By what a decision is expected to put right: the chance that the machine erred, times the links at stake."""
        options = last_options(graph)
        profile = profile_for(options)
        questions: dict[Question, list[LinkSummary]] = defaultdict(list)
        # Without --accept-probable, a probable link inside a cluster holds nothing together.
        open_links = [
            each for each in self._links.values() if not each.joined or each.finding or options.accept_probable
        ]
        doubts = Counter(key for link in open_links if link.joined for key in (link.left, link.right))
        for link in open_links:
            if (ours := self._placed.get(link.left)) and (theirs := self._placed.get(link.right)):
                most = max(doubts[link.left], doubts[link.right])
                odd = tuple(key for key in (link.left, link.right) if doubts[key] == most)
                questions[odd if ours == theirs else _between(ours, theirs)].append(link)
        ranked: list[tuple[Item, Question]] = []
        for question, own in questions.items():
            best = max(own, key=lambda link: (-link.score if link.joined else link.score, link.left, link.right))
            chance = profile.probability(best.score)
            chance = 0.5 if chance is None else chance
            worth = (1 - chance) * _WRONG_IS_WORSE if best.joined else chance * len(own) ** 0.5
            worth *= _RIVALS_SETTLED if best.finding is Finding.AMBIGUOUS else 1
            ranked.append((Item(best.left, best.right, _KINDS[best.finding], worth), question))
        return sorted(ranked, key=lambda each: (-each[0].usefulness, each[0]))
