"""The second step of a run: compare the touched records with their candidates."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import pyarrow as pa

from ..cypher.changes import Changes, columnar
from ..cypher.graph import PAGE, SWEEP, Graph, Row, batched
from ..cypher.records import decode_enhanced
from ..cypher.schema import COMPARED, PAIR, WEIGHS
from ..ontology.links import Evidence
from ..ontology.value import to_json
from .candidates import Pair, candidate_pairs, shared_neighbours
from .profile import LinkOptions
from .rarity import Counts
from .run import Census, Run, profile_for

_REMEMBERED_COUNTS = 500_000
_profile = lru_cache(maxsize=2)(profile_for)


@dataclass(frozen=True)
class Batch:
    pairs: list[tuple[Pair, str]]  # with the end that was touched
    records: dict[str, tuple[str, list[str]]]  # the enhanced record as JSON, and its terms
    shared: dict[Pair, dict[str, int]]
    counts: dict[str, int]
    census: Census
    options: LinkOptions


def pair_key(left: str, right: str) -> str:
    return f"{left}\t{right}"


def score_of(evidence: tuple[Evidence, ...]) -> float:
    return round(sum(line.weight for line in evidence), 6)


def compare(run: Run, changes: Changes, touched: set[str], census: Census) -> tuple[set[str], int]:
    """Returns the records at the other end of a pair that came or went, and the number of pairs compared."""
    keys = sorted(touched)
    partners = set[str]() if run.full else {row[1] for row in run.graph.each("compared", keys)}
    for edges in COMPARED, WEIGHS:
        changes.cut_from(edges, keys)
    changes.cut_to(COMPARED, keys)
    compared = 0
    for pairs, edges, weighs, count in run.workers.map(_compare, _batches(run, keys, touched, census)):
        changes.put(PAIR, pairs)
        changes.put(COMPARED, edges)
        changes.put(WEIGHS, weighs)
        if not run.full:
            partners.update(key for row in edges for key in row[:2])
        compared += count
    return partners, compared


def _batches(run: Run, keys: list[str], touched: set[str], census: Census) -> Iterator[Batch]:
    counts: dict[str, int] = {}
    for number, sweep in enumerate(batched(keys, SWEEP)):
        own = set(sweep)
        # A pair with both ends touched belongs to the sweep of its left end.
        pairs = sorted(p for p in candidate_pairs(run.graph, sweep, run.options) if p[0] in own or p[0] not in touched)
        shared = shared_neighbours(run.graph, pairs)
        for place, page in enumerate(batched(pairs, PAGE)):
            if len(counts) > _REMEMBERED_COUNTS:
                counts.clear()
            records = records_with_terms(run.graph, [key for pair in page for key in pair])
            wanted = {term for _, terms in records.values() for term in terms}
            counts.update((row[0], row[1]) for row in run.graph.each("feature_count", list(wanted - counts.keys())))
            yield Batch(
                [(pair, pair[0] if pair[0] in own else pair[1]) for pair in page],
                records,
                {pair: shared[pair] for pair in page if pair in shared},
                {term: counts[term] for term in wanted},
                census,
                run.options,
            )
            run.progress("Comparing", number * SWEEP + len(sweep) * place * PAGE // len(pairs), len(keys))


def records_with_terms(graph: Graph, keys: list[str]) -> dict[str, tuple[str, list[str]]]:
    rows = graph.each("enhanced_terms", list(set(keys)))
    return {key: (facts, terms.split("\n") if terms else []) for key, facts, terms in rows if facts}


def _compare(batch: Batch) -> tuple[pa.Table, list[Row], pa.Table, int]:
    comparer = _profile(batch.options).comparer()
    records = {key: (decode_enhanced(text), set(terms)) for key, (text, terms) in batch.records.items()}
    counts = batch.counts | {key: count for shared in batch.shared.values() for key, count in shared.items()}
    rarity = Counts(batch.census, counts)
    pairs: list[Row] = []
    edges: list[Row] = []
    weighs: set[tuple[str, str]] = set()
    for pair, touched in batch.pairs:
        (left, left_terms), (right, right_terms) = records[pair[0]], records[pair[1]]
        shared = batch.shared.get(pair, {})
        rarity.turn_to(shared, left_terms, right_terms)
        found = comparer(left, right, sorted(shared), rarity)
        weighs.update((touched, key) for key in rarity.asked)
        if found:
            pairs.append((pair_key(*pair), to_json(found.evidence)))
            edges.append((*pair, score_of(found.evidence), found.conflict, found.corroborated, found.finding.value))
    return columnar(PAIR.columns, pairs), edges, columnar(WEIGHS.columns, list(weighs)), len(batch.pairs)
