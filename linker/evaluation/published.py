"""The scores of the published links and near matches."""

from collections.abc import Iterator

from ...cypher.graph import LARGE_PAGE, Graph, batched
from ...cypher.state import read_state
from ...cypher.stored.clusters import links
from ...ontology.links import Finding, Verdict
from ...ontology.records import source_of
from ..core.run import LinkState, profile_for
from .sweep import Scored

_GUARDS = (Finding.AMBIGUOUS, Finding.DUPLICATE, Finding.UNDIFFERENTIATED)


def scored_pairs(graph: Graph) -> Iterator[tuple[Scored, bool]]:
    """The pairs that their score decides, and whether each is in one cluster.

    A pair that a cataloguer decided, or that a conflict or a guard refuses, stays as it is at any threshold.
    """
    state = read_state(graph, LinkState)
    probability = profile_for(state.options).probability
    decided = {(each.left, each.right) for each in state.decisions if each.ruling in ("same", "different")}
    for batch in batched(links(graph, list(Verdict)), LARGE_PAGE):
        refused = list({link.left for link in batch if link.verdict is Verdict.REFUSED})
        conflicts = {(left, right) for left, right, _, conflict, *_ in graph.each("compared", refused) if conflict}
        for left, right, verdict, finding, score, joined in batch:
            guarded = verdict is Verdict.REFUSED and (finding in _GUARDS or source_of(left) == source_of(right))
            if not (guarded or (left, right) in decided or (left, right) in conflicts):
                yield Scored(score, left, right, probability(score)), joined
