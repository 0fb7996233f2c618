"""Pruning for `load --replace`: deleting the stored records that a complete file no longer has."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ...cypher.changes import Changes, Spool
from ...cypher.graph import Graph
from ...cypher.stored.records import Kind, record_keys
from ...ontology.errors import OnomastError
from ...ontology.records import split_key
from .incoming import as_table, fingerprint, tombstone
from .versions import among

_KINDS: tuple[Kind, ...] = ("authority", "title")


def pruned_rows(
    graph: Graph,
    changes: Changes,
    source: str,
    given: Spool,
    prints: NDArray[np.uint64],
    spared: set[bytes],
    *,
    force: bool,
) -> Iterator[pa.Table]:
    """Yield deletions for the source's stored records that the load lacks.

    Only the kinds of record in the load are pruned: a file of authorities deletes no titles, nor the other way round.
    `prints` are the fingerprints of the loaded keys. `spared` are the words in rejected records, so that a record which
    is in the file but damaged is kept. Without `force`, deleting a large part of the source is an error.
    """
    covered, present = _covered(given), np.sort(prints)
    for kind in _KINDS:
        held = 0
        missing = changes.spool({"key": str})
        for rows in record_keys(graph, kind):
            own = [key for key, live, work in rows if live and (kind, work) in covered and key.startswith(f"{source}:")]
            held += len(own)
            found = among(np.frombuffer(b"".join([fingerprint(kind, key) for key in own]), np.uint64), present)
            absent = (key for key, is_present in zip(own, found.tolist(), strict=True) if not is_present)
            missing.add((key,) for key in absent if split_key(key)[1].encode() not in spared)
        missing.finish()
        if not force and (2 * missing.count > held or missing.count > max(100, held // 10)):
            raise OnomastError(
                f"{source}: --replace would delete {missing.count:,} of {held:,} {kind} records, so nothing was "
                "loaded. Check that the files are complete; if they are, add --force."
            )
        for keys in missing.pieces(1 << 19):
            stored = graph.each(f"{kind}_version", [str(key) for key in keys["key"].to_pylist()])
            yield as_table([tombstone(kind, key, changed) for key, _, changed, _ in stored])


def _covered(given: Spool) -> set[tuple[str, bool]]:
    """The kinds of live record, and whether they are name-titles: a file of persons may have those in another."""
    found: set[tuple[str, bool]] = set()
    for piece in given.pieces():
        sorts = piece.select(["kind", "name_title", "live"]).group_by(["kind", "name_title", "live"]).aggregate([])
        found.update((sort["kind"], sort["name_title"]) for sort in sorts.to_pylist() if sort["live"])
    return found
