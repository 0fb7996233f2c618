"""A store's clusters, blocking and scores, measured against labels."""

import math
from collections.abc import Sequence

from ...cypher.graph import LARGE_PAGE, Graph, batched
from ...cypher.stored.clusters import all_clusters
from ...ontology.errors import NotFoundError
from ...ontology.records import source_of
from ...ontology.value import Value
from ..core.profile import LinkOptions
from ..core.run import last_options
from ..pipeline.candidates import candidate_pairs
from .intervals import Share
from .labels import Accuracy, Labels, Pair, accuracy
from .published import scored_pairs
from .sweep import ThresholdStep, sweep


class Blocking(Value, frozen=True):
    kept: Share  # of the true pairs that have both records in the store
    lost: tuple[Pair, ...]
    examined: int  # pairs in the whole store, labelled or not
    examined_within_files: int
    matches: int


class Evaluation(Value, frozen=True):
    options: LinkOptions
    labelled: int
    absent: tuple[str, ...]  # labelled, but in no cluster; their pairs count as missed
    accuracy: Accuracy
    blocking: Blocking
    sweep: tuple[ThresholdStep, ...]


def evaluate(graph: Graph, labels: Labels) -> Evaluation:
    """Measure the published clusters, the blocking and each threshold against the labels."""
    clusters = [cluster.keys for cluster in all_clusters(graph)]
    keys = sorted(key for cluster in clusters for key in cluster)
    absent = labels.persons.keys() - keys
    if len(absent) == len(labels.persons):
        raise NotFoundError(
            f"None of the labelled records, such as {min(absent, default='')}, is in a cluster. Run `onomast link`, "
            "and write source and record as `onomast export members` does."
        )
    options = last_options(graph)
    wanted = {pair for pair in labels.true_pairs if absent.isdisjoint(pair)}
    examined, within_files, kept = _examined(graph, keys, options, wanted)
    matches = sum(math.comb(len(cluster), 2) for cluster in clusters)
    return Evaluation(
        options,
        len(labels.persons),
        tuple(sorted(absent)),
        accuracy(labels, clusters),
        Blocking(labels.share_found(kept, wanted), tuple(sorted(wanted - kept)), examined, within_files, matches),
        tuple(sweep(labels, (pair for pair, _ in scored_pairs(graph)))),
    )


def _examined(graph: Graph, keys: Sequence[str], options: LinkOptions, wanted: set[Pair]) -> tuple[int, int, set[Pair]]:
    """Count the candidate pairs by blocking again, since a run stores only the comparisons worth keeping."""
    examined = within_files = 0
    kept: set[Pair] = set()
    for batch in batched(keys, LARGE_PAGE):
        # Each pair is counted in the batch of its left end.
        pairs = [pair for pair in candidate_pairs(graph, batch, options) if pair[0] >= batch[0]]
        examined += len(pairs)
        within_files += sum(source_of(left) == source_of(right) for left, right in pairs)
        kept.update(wanted.intersection(pairs))
    return examined, within_files, kept
