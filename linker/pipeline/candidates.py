"""The second step of `link`, blocking: find the pairs worth comparing, and store them as CANDIDATE edges."""

import sys
from collections.abc import Iterable, Sequence
from operator import itemgetter

from ...cypher.changes import Changes
from ...cypher.graph import LARGE_PAGE, Graph, batched
from ...cypher.model import CANDIDATE
from ...cypher.stored.neighbours import shared_by_candidates
from ..core.profile import LinkOptions
from ..core.run import Run
from ..kinds.person.neighbours import MAX_BLOCK_SIZE, MAX_NEIGHBOUR_HOLDERS

Pair = tuple[str, str]

# A neighbour (an ISBN, title, publisher, ...) is rare if at most this many authorities have it.
MAX_RARE_HOLDERS = 32


def write_candidates(run: Run, changes: Changes, touched: set[str]) -> list[str]:
    """Replace the candidate pairs of the `touched` records, those whose data or weights have changed.

    Returns the touched records that own a pair, ordered so that namesakes stand together.
    """
    graph, keys = run.graph, sorted(touched)
    if run.full:
        changes.clear(CANDIDATE)
    else:
        changes.cut_from(CANDIDATE, keys)
        changes.cut_to(CANDIDATE, keys)
    blocks = [
        row for batch in batched(keys, LARGE_PAGE) for row in graph.each("first_block", batch, preferred="initial:")
    ]
    owners: list[str] = []
    for batch in batched([sys.intern(key) for key, _ in sorted(blocks, key=itemgetter(1, 0))], LARGE_PAGE // 2):
        inside = set(batch)
        pairs = [pair for pair in candidate_pairs(graph, batch, run.options) if owner(pair, touched) in inside]
        changes.put(CANDIDATE, sorted(pairs))
        owners += filter({owner(pair, touched) for pair in pairs}.__contains__, batch)
    return owners


def owner(pair: Pair, touched: set[str]) -> str:
    """Return the record that a pair is processed under, so that it is processed only once.

    That is its left record, unless only the right one was touched.
    """
    return pair[0] if pair[0] in touched else pair[1]


def candidate_pairs(graph: Graph, keys: Sequence[str], options: LinkOptions) -> set[Pair]:
    """Find every candidate pair that contains one of these records, the smaller key first.

    Two records are a candidate pair if they share a name key (a blocking key) under which at least one of them seeks
    partners. If more than MAX_BLOCK_SIZE records have that key, the two must also share a rare neighbour.
    """
    hidden = "id:" if options.ignore_identifiers or options.profile == "2006" else "\n"
    pairs = graph.each("candidates", keys, max_block_size=MAX_BLOCK_SIZE, hidden=hidden)
    crowded = _common_name_keys(graph, keys, hidden)
    near = graph.each("rare_neighbours", list(crowded), max_holders=MAX_RARE_HOLDERS)
    crowded |= _common_name_keys(graph, list({other for _, other in near} - crowded.keys()), hidden)
    for own, other in near:
        theirs = crowded.get(other, {})
        if any(key in theirs and (seeks or theirs[key]) for key, seeks in crowded[own].items()):
            pairs.append((own, other))
    return {(a, b) if a < b else (b, a) for a, b in pairs}


def _common_name_keys(graph: Graph, keys: Sequence[str], hidden: str) -> dict[str, dict[str, bool]]:
    found: dict[str, dict[str, bool]] = {}
    for own, key, seeks in graph.each("common_name_keys", keys, max_block_size=MAX_BLOCK_SIZE, hidden=hidden):
        found.setdefault(own, {})[key] = seeks
    return found


def stored_pairs(graph: Graph, keys: Sequence[str]) -> set[Pair]:
    """The candidate pairs that the last run found for these records, the smaller key first."""
    return {(a, b) if a < b else (b, a) for a, b in graph.each("stored_candidates", keys)}


def shared_neighbours(graph: Graph, pairs: Iterable[Pair]) -> dict[Pair, dict[str, int]]:
    """Map each of these stored pairs to the neighbours that it shares, if any, and their number of holders."""
    wanted = set(pairs)
    shared = shared_by_candidates(graph, list({left for left, _ in wanted}), MAX_NEIGHBOUR_HOLDERS)
    return {pair: neighbours for pair, neighbours in shared.items() if pair in wanted}
