"""Reconciliation: matching a person that a client describes against the clusters, as if it were a new record."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from ..cypher.graph import Graph, on
from ..cypher.model import NAME_KEY
from ..cypher.state import read_state
from ..cypher.stored.clusters import clusters, placements
from ..cypher.stored.neighbours import holder_counts, holders_of
from ..ontology.clusters import Cluster
from ..ontology.enhanced import EnhancedAuthority
from ..ontology.links import Decision, Evidence, Verdict
from ..ontology.references import LONGEST_KEY
from .core.profile import Candidate, Comparison, Component, Profile, Ruling
from .core.rarity import Counts, with_terms
from .core.run import LinkState, profile_for
from .kinds.person.neighbours import MAX_BLOCK_SIZE, MAX_NEIGHBOUR_HOLDERS, name_keys, neighbours, terms
from .pipeline.candidates import MAX_RARE_HOLDERS
from .pipeline.comparisons import score_of

# No library can have this code, and it sorts before all that they can have.
OUTSIDE = "#"


class Question(NamedTuple):
    record: EnhancedAuthority  # of the source OUTSIDE
    further: Sequence[int] = ()  # clusters to weigh too, such as those that a search found


class ClusterMatch(NamedTuple):
    """A cluster as an answer, with the verdict on its best-fitting member."""

    cluster: Cluster
    confirmed: bool
    score: float
    probability: float | None
    reason: str
    evidence: tuple[Evidence, ...]


def reconcile(
    graph: Graph, questions: Sequence[Question], check: Callable[[], None] = lambda: None
) -> list[list[ClusterMatch]]:
    """Return each question's matches, best first. At most one is confirmed, and the questions are independent.

    `check` is called before each comparison, and may raise to stop the work.
    """
    state = read_state(graph, LinkState)
    profile = profile_for(replace(state.options, accept_probable=False))
    identifiers = not state.options.ignore_identifiers and state.options.profile != "2006"
    candidates = _candidates(graph, [question.record for question in questions], identifiers)
    placed = placements(graph, (key for keys in candidates for key in keys))
    answers: list[list[ClusterMatch]] = []
    for question, keys in zip(questions, candidates, strict=True):
        found = clusters(graph, [*(placed[key] for key in keys if key in placed), *question.further])
        live = [cluster for _, cluster in sorted(found.items()) if cluster.members]
        compared = _compare(graph, state, profile, question.record, live, check)
        answers.append(_settle(profile, question.record, live, compared, keys))
    return answers


def _candidates(graph: Graph, records: Sequence[EnhancedAuthority], identifiers: bool) -> list[set[str]]:
    """The records that `link` would compare each with. The engine follows edges once for the whole batch."""
    own = [
        {key: seeks for key, seeks in name_keys(record.authority).items() if identifiers or not key.startswith("id:")}
        for record in records
    ]
    counts: dict[str, int] = {row[0]: row[1] for row in graph.each(on(NAME_KEY, "nodes"), list({*_all(own)}))}
    holders: dict[str, list[tuple[str, bool]]] = defaultdict(list)
    for key, other, seeks in graph.each(
        "name_key_holders", [key for key, n in counts.items() if 0 < n < MAX_BLOCK_SIZE]
    ):
        holders[key].append((other, seeks))
    found = [
        {other for key, seeks in keys.items() for other, theirs in holders[key] if seeks or theirs} for keys in own
    ]
    crowded = [{key: seeks for key, seeks in keys.items() if counts.get(key, 0) >= MAX_BLOCK_SIZE} for keys in own]
    shared = [neighbours(record) if keys else set[str]() for record, keys in zip(records, crowded, strict=True)]
    rare = [key for key, count in holder_counts(graph, _all(shared)).items() if 0 < count < MAX_RARE_HOLDERS]
    near: dict[str, set[str]] = defaultdict(set)
    for feature, other in holders_of(graph, rare):
        near[feature].add(other)
    held: dict[str, dict[str, bool]] = defaultdict(dict)
    for other, key, seeks in graph.each(
        "common_name_keys", list({*_all(near.values())}), max_block_size=MAX_BLOCK_SIZE - 1, hidden="\n"
    ):
        held[other][key] = seeks
    for keys, features, others in zip(crowded, shared, found, strict=True):
        for other in _all(near[feature] for feature in features):
            if any(key in held[other] and (seeks or held[other][key]) for key, seeks in keys.items()):
                others.add(other)
    return found


def _all(groups: Iterable[Iterable[str]]) -> Iterable[str]:
    return (each for group in groups for each in group)


def _compare(
    graph: Graph,
    state: LinkState,
    profile: Profile,
    asked: EnhancedAuthority,
    found: Sequence[Cluster],
    check: Callable[[], None],
) -> dict[str, Comparison]:
    """With each count as it would be if the asked record were stored too. Records of unlike names are left out."""
    members = [member.evidence for cluster in found for member in cluster.members]
    own_terms, own = dict.fromkeys((term[:LONGEST_KEY] for term in terms(asked)), 1), neighbours(asked)
    common = {member.key: own & neighbours(member) if own else set[str]() for member in members}
    holders = {key: count + 1 for key, count in holder_counts(graph, _all(common.values())).items()}
    comparer = profile.comparer()

    def work(stored: Mapping[str, int]) -> tuple[dict[str, Comparison], set[str]]:
        rarity = Counts(state.census, own_terms | {key: n + own_terms.get(key, 0) for key, n in stored.items()})
        compared: dict[str, Comparison] = {}
        needed: set[str] = set()
        for member in members:
            check()
            shared = {
                key: count for key in common[member.key] if (count := holders.get(key, 2)) <= MAX_NEIGHBOUR_HOLDERS
            }
            rarity.turn_to(shared)
            if comparison := comparer(asked, member, sorted(shared), rarity):
                compared[member.key] = comparison
            needed |= rarity.asked - shared.keys()
        return compared, needed

    return with_terms(graph, work)


def _settle(
    profile: Profile,
    asked: EnhancedAuthority,
    found: Sequence[Cluster],
    compared: Mapping[str, Comparison],
    candidates: set[str],
) -> list[ClusterMatch]:
    """The published clusters stand as decided, so that one person's records are not each other's rivals."""
    records = {member.key: member.authority for cluster in found for member in cluster.members}
    pairs = [
        Candidate(asked.key, key, score_of(each.evidence), each.conflict, each.corroborated, each.finding)
        for key, each in sorted(compared.items())
    ]
    standing = [Decision(0, cluster.keys[0], key, "same", "") for cluster in found for key in cluster.keys[1:]]
    records[asked.key] = asked.authority
    # What only a search has found is no rival, since `link` would not see it.
    seen = [each for each in pairs if each.right in candidates]
    outcome = profile.settle(Component(records, seen, standing, {}))
    further = profile.settle(Component(records, pairs, standing, {})).rulings if len(seen) < len(pairs) else ()
    rulings = {each.right: each for each in (*further, *outcome.rulings)}
    matches = [_match(cluster, rulings, compared, candidates) for cluster in found]
    # The linker would merge two clusters that it is sure of. An answer cannot, so it names neither.
    group = next(group for group in outcome.groups if asked.key in group)
    if sum(cluster.keys[0] in group for cluster in found) > 1:
        reason = "another cluster fits too"
        matches = [each._replace(confirmed=False, reason=reason) if each.confirmed else each for each in matches]
    return sorted(matches, key=lambda each: (not each.confirmed, each.probability == 0, -each.score))


def _match(
    cluster: Cluster, rulings: Mapping[str, Ruling], compared: Mapping[str, Comparison], candidates: set[str]
) -> ClusterMatch:
    each: list[ClusterMatch] = []
    for key in cluster.keys:
        if ruling := rulings.get(key):
            evidence = compared[key].evidence + ruling.context
            confirmed = ruling.verdict is Verdict.CONFIRMED
            reason = "only a search finds it" if confirmed and key not in candidates else ruling.reason
            likelihood = 0.0 if compared[key].conflict else ruling.probability
            each.append(
                ClusterMatch(cluster, confirmed and key in candidates, score_of(evidence), likelihood, reason, evidence)
            )
    unlike = ClusterMatch(cluster, False, 0.0, 0.0, "the names are unlike", ())
    # A conflict with one record, such as other life dates, speaks against the whole cluster.
    return max(each, key=lambda match: (match.confirmed, match.probability == 0, match.score), default=unlike)
