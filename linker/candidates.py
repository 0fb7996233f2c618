"""The pairs worth comparing, and the neighbours that they share, as Cypher finds them."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter

from ..cypher.graph import SWEEP, Graph, batched
from .neighbours import CROWD, HUB
from .profile import LinkOptions

Pair = tuple[str, str]

# Under a crowded name key, a pair must share a neighbour that has at most this many holders.
RARE = 32


def in_blocks(graph: Graph, keys: Sequence[str]) -> list[str]:
    """Those of the records that share a name key with any other, ordered so that namesakes stand together."""
    rows = [row for sweep in batched(keys, SWEEP) for row in graph.each("first_block", sweep, preferred="initial:")]
    return [sys.intern(key) for key, _ in sorted(rows, key=itemgetter(1, 0))]


def candidate_pairs(graph: Graph, keys: Sequence[str], options: LinkOptions) -> set[Pair]:
    """Every candidate pair that has one of these records in it, the smaller key first."""
    hidden = "id:" if options.ignore_identifiers or options.profile == "2006" else "\n"
    pairs = graph.each("candidates", keys, crowd=CROWD, hidden=hidden)
    crowded = _crowded_keys(graph, keys, hidden)
    near = graph.each("rare_neighbours", list(crowded), rare=RARE)
    crowded |= _crowded_keys(graph, list({other for _, other in near} - crowded.keys()), hidden)
    for own, other in near:
        theirs = crowded.get(other, {})
        if any(key in theirs and (seeks or theirs[key]) for key, seeks in crowded[own].items()):
            pairs.append((own, other))
    return {(a, b) if a < b else (b, a) for a, b in pairs}


def _crowded_keys(graph: Graph, keys: Sequence[str], hidden: str) -> dict[str, dict[str, bool]]:
    found: dict[str, dict[str, bool]] = {}
    for own, key, seeks in graph.each("crowded_keys", keys, crowd=CROWD, hidden=hidden):
        found.setdefault(own, {})[key] = seeks
    return found


def shared_neighbours(graph: Graph, pairs: Sequence[Pair]) -> dict[Pair, dict[str, int]]:
    """For each pair that shares any: the neighbours, with the number of their holders."""
    common: dict[str, dict[str, int]] = defaultdict(dict)
    for own, key, holders in graph.each("common_neighbours", list({key for pair in pairs for key in pair}), hub=HUB):
        common[own][key] = holders
    shared: dict[Pair, dict[str, int]] = {}
    for pair in pairs:
        ours = common[pair[0]]
        if keys := ours.keys() & common[pair[1]].keys():
            shared[pair] = {key: ours[key] for key in keys}
    return shared
