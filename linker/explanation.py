"""The `explain` command: the evidence for and against two records being one person."""

from collections.abc import Mapping

from ..cypher.graph import Graph
from ..cypher.state import LoadState, read_state
from ..cypher.store import Store
from ..cypher.stored.clusters import placements
from ..cypher.stored.neighbours import holder_counts
from ..cypher.stored.records import enhanced_authorities
from ..ontology.enhanced import EnhancedAuthority
from ..ontology.errors import NotFoundError
from ..ontology.links import Link, Verdict
from ..ontology.records import source_of
from ..ontology.value import Value
from .core.credits import enhanced_now
from .core.lookup import cluster_of, current_key
from .core.profile import Comparison
from .core.rarity import Counts, with_terms
from .core.run import LinkState, profile_for
from .kinds.person.neighbours import MAX_NEIGHBOUR_HOLDERS, neighbours
from .pipeline.candidates import candidate_pairs
from .pipeline.comparisons import score_of


class Explanation(Value, frozen=True, omit_defaults=False):
    """The records are in the order of their keys, as the link has them."""

    left: EnhancedAuthority
    right: EnhancedAuthority
    link: Link  # as published; or, with no date, worked out for this question
    clusters: tuple[int | None, int | None]
    behind: bool  # records were loaded after the last run of `link`


def explain(store: Store, left: str, right: str) -> Explanation:
    """Compare any two records, written `SOURCE:ID`."""
    sources = store.settings.sources
    with store.reading() as graph:
        left, right = sorted(current_key(graph, sources, key) for key in (left, right))
        if left == right:
            raise NotFoundError(f"Both names mean {left}. Give two records.")
        state = read_state(graph, LinkState)
        stored = enhanced_authorities(graph, (left, right))
        ours, theirs = (stored.get(key) or enhanced_now(graph, sources, key) for key in (left, right))
        if not ours or not theirs:
            raise NotFoundError(f"{left} or {right} has just been deleted.")
        placed = placements(graph, stored)
        return Explanation(
            ours,
            theirs,
            link_between(graph, ours, theirs, placed),
            (placed.get(left), placed.get(right)),
            state.serial != read_state(graph, LoadState).serial,
        )


def link_between(graph: Graph, left: EnhancedAuthority, right: EnhancedAuthority, placed: dict[str, int]) -> Link:
    """Return the published link of two records, or else compare them now.

    `placed` has the clusters of those that `link` has seen.
    """
    published = (link for key in placed if (found := cluster_of(graph, [key])) for link in found.links)
    link = next((link for link in published if (link.left, link.right) == (left.key, right.key)), None)
    return link or _unpublished(graph, read_state(graph, LinkState), left, right, placed)


def contrast(graph: Graph, left: EnhancedAuthority, right: EnhancedAuthority) -> Comparison:
    """Compare any two records, stored or not, by the rules of the last run."""
    state, left, right = read_state(graph, LinkState), left.evidence, right.evidence
    common = neighbours(left) & neighbours(right)
    stored = holder_counts(graph, common)
    # Records that `link` has not seen are not counted yet.
    shared = {key: max(stored.get(key, 0), 2) for key in common if stored.get(key, 0) <= MAX_NEIGHBOUR_HOLDERS}
    profile = profile_for(state.options)

    def work(terms: Mapping[str, int]) -> tuple[Comparison, set[str]]:
        rarity = Counts(state.census, terms)
        rarity.turn_to(shared)
        return profile.contrast(left, right, sorted(shared), rarity), rarity.asked

    return with_terms(graph, work)


def _unpublished(
    graph: Graph, state: LinkState, left: EnhancedAuthority, right: EnhancedAuthority, placed: dict[str, int]
) -> Link:
    found = contrast(graph, left, right)
    joined = len(placed) == 2 and placed[left.key] == placed[right.key]
    if joined:
        reason = "not linked to each other, but in one cluster through other links"
    elif found.conflict:
        reason = found.conflict
    elif len(placed) < 2:
        reason = "not judged yet: run `onomast link`"
    elif source_of(left.key) == source_of(right.key):
        reason = "two records of one file are never joined by the machine"
    elif (left.key, right.key) not in candidate_pairs(graph, [left.key], state.options):
        reason = "never compared: they share no name key, or only a very common one"
    else:
        reason = "too little speaks for them"
    score = score_of(found.evidence)
    probability = profile_for(state.options).probability(score)
    method = state.options.profile
    return Link(
        left.key, right.key, Verdict.REFUSED, score, method, found.evidence, probability, reason, found.finding, joined
    )
