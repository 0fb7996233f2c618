"""The third step of `link`: score the candidate pairs of the changed records, and store the evidence.

The comparisons themselves are in the profile; see `linker/kinds/person/`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial

import msgspec
import pyarrow as pa

from ...cypher.bookkeeping import COMPARED, PAIR, TERM, WEIGHS
from ...cypher.changes import Changes
from ...cypher.columns import columnar
from ...cypher.graph import PAGE, batched, large_batches
from ...cypher.stored.records import decode_enhanced
from ...cypher.tables import Row
from ...ontology.links import Evidence
from ...ontology.value import to_json
from ...workers.pool import one_ahead
from ...workers.shared_bytes import Shared
from ..core.profile import Comparer, LinkOptions
from ..core.rarity import Counts, with_terms
from ..core.run import Run, SourceCounts, profile_for
from .candidates import Pair, owner, shared_neighbours, stored_pairs

# If fewer than 1 in this many records are touched, looking up their terms is quicker than reading all terms.
_FEW = 200


@dataclass(frozen=True)
class Batch:
    """The pairs that one task compares, with all that it needs for that."""

    pairs: list[tuple[Pair, str]]  # with the end that was touched
    records: dict[str, bytes]  # enhanced, as JSON
    shared: dict[Pair, dict[str, int]]
    source_counts: SourceCounts
    options: LinkOptions


@dataclass(frozen=True)
class Compared:
    """The rows that one batch yields. `terms` are WEIGHS edges, and `unheld` the terms that no authority has."""

    count: int
    pairs: pa.Table
    edges: list[Row]
    terms: pa.Table
    unheld: set[str]


def pair_key(left: str, right: str) -> str:
    return f"{left}\t{right}"


def score_of(evidence: tuple[Evidence, ...]) -> float:
    return round(sum(line.weight for line in evidence), 6)


def compare(
    run: Run, changes: Changes, touched: set[str], owners: list[str], source_counts: SourceCounts
) -> tuple[set[str], int]:
    """Compare the candidate pairs of `owners`, and delete all other stored comparisons of the touched records.

    Returns the records at the other end of a pair that came or went, and the number of pairs compared.
    """
    keys = sorted(touched)
    partners: set[str] = set()
    if run.full:
        changes.clear(COMPARED)
        changes.clear(WEIGHS)
    else:
        partners.update(row[1] for row in run.graph.each("compared", keys))
        changes.cut_from(WEIGHS, keys)
        changes.cut_from(COMPARED, keys)
        changes.cut_to(COMPARED, keys)
    batches = _batches(run, owners, touched, source_counts)
    if len(keys) * _FEW < sum(source_counts.sources.values()):
        results = (with_terms(run.graph, partial(_compare, batch, _comparer(batch))) for batch in batches)
    else:
        terms = run.workers.share(msgspec.msgpack.encode(dict(run.graph.read("term_counts"))))
        results = run.workers.map(partial(_compare_in_worker, terms), batches)
    compared = 0
    unheld: set[str] = set()
    for result in results:
        changes.put(PAIR, result.pairs)
        changes.put(COMPARED, result.edges)
        changes.put(WEIGHS, result.terms)
        if not run.full:
            partners.update(key for row in result.edges for key in row[:2])
        compared += result.count
        unheld |= result.unheld
    # A score can depend on a count of 0. The term needs a node, so that the pair is found when the count changes.
    changes.put(TERM, ((key, 0) for key in unheld))
    return partners, compared


def _batches(run: Run, keys: list[str], touched: set[str], source_counts: SourceCounts) -> Iterator[Batch]:
    done = 0
    for size, pairs, shared in one_ahead(partial(_read_pairs, run, touched), large_batches(keys)):
        for place, page in enumerate(batched(pairs, PAGE)):
            yield Batch(
                [(pair, owner(pair, touched)) for pair in page],
                run.enhanced.texts(run.graph, (key for pair in page for key in pair)),
                {pair: shared[pair] for pair in page if pair in shared},
                source_counts,
                run.options,
            )
            run.progress("Comparing", done + size * place * PAGE // len(pairs), len(keys))
        done += size


def _read_pairs(run: Run, touched: set[str], keys: list[str]) -> tuple[int, list[Pair], dict[Pair, dict[str, int]]]:
    own: dict[str, list[Pair]] = {key: [] for key in keys}
    for pair in stored_pairs(run.graph, keys):
        if (end := owner(pair, touched)) in own:
            own[end].append(pair)
    pairs = [pair for each in own.values() for pair in sorted(each)]
    return len(keys), pairs, shared_neighbours(run.graph, pairs)


def _comparer(batch: Batch) -> Comparer:
    return profile_for(batch.options).comparer()


@lru_cache(maxsize=1)
def _all_terms(terms: Shared) -> dict[str, int]:
    return msgspec.msgpack.decode(terms.read(), type=dict[str, int])


def _compare_in_worker(terms: Shared, batch: Batch) -> Compared:
    return _compare(batch, _comparer(batch), _all_terms(terms))[0]


def _compare(batch: Batch, comparer: Comparer, terms: Mapping[str, int]) -> tuple[Compared, set[str]]:
    records = {key: decode_enhanced(text).evidence for key, text in batch.records.items()}
    rarity = Counts(batch.source_counts, terms)
    pairs: list[Row] = []
    edges: list[Row] = []
    on_terms: set[tuple[str, str]] = set()
    for pair, touched in batch.pairs:
        shared = batch.shared.get(pair, {})
        rarity.turn_to(shared)
        found = comparer(records[pair[0]], records[pair[1]], sorted(shared), rarity)
        on_terms.update([(touched, key) for key in rarity.asked if key not in shared])
        if found:
            pairs.append((pair_key(*pair), to_json(found.evidence)))
            edges.append((*pair, score_of(found.evidence), found.conflict, found.corroborated, found.finding.value))
    asked = {key for _, key in on_terms}
    compared = Compared(
        len(batch.pairs),
        columnar(PAIR.columns, pairs),
        edges,
        columnar(WEIGHS.columns, list(on_terms)),
        {key for key in asked if not terms.get(key)},
    )
    return compared, asked
