"""What a complete file no longer holds."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from ..cypher.changes import Spool
from ..cypher.columns import columnar, rows_of, split
from ..cypher.graph import Graph
from ..cypher.records import Kind, record_keys
from ..ontology.errors import OnomastError
from ..ontology.records import split_key
from .staging import Incoming, tombstone

_KINDS: tuple[Kind, ...] = ("authority", "title")


def swept(graph: Graph, source: str, spool: Spool, spared: set[bytes], *, force: bool) -> Iterator[Incoming]:
    """Tombstones for the missing records. A file of authorities says nothing of titles, nor the other way round.

    `spared` are the words of rejected records: a record that is in the file but damaged stays as it was.
    """
    pieces = [piece.select(["kind", "key", "name_title", "live"]) for piece in spool.pieces()]
    if not pieces:
        return
    given = pa.concat_tables(pieces)
    live = given.filter(pc.field("live"))
    has_persons = live.filter(pc.field("kind") == "authority").num_rows > 0
    has_titles = live.filter((pc.field("kind") == "title") & ~pc.field("name_title")).num_rows > 0
    # A file of persons alone may have its name-titles in another.
    has_works = live.filter(pc.field("name_title")).num_rows > 0
    for kind in _KINDS:
        covered = {False: has_persons} if kind == "authority" else {False: has_titles, True: has_works}
        present = given.filter(pc.field("kind") == kind)
        held = 0
        missing: list[str] = []
        for rows in record_keys(graph, kind):
            own = [key for key, is_live, work in rows if is_live and covered[work] and key.startswith(f"{source}:")]
            held += len(own)
            _, absent = split(columnar({"key": str}, [(key,) for key in own]), "key", present)
            missing += (key for (key,) in rows_of(absent))
        missing = [key for key in missing if split_key(key)[1].encode() not in spared]
        if not force and (2 * len(missing) > held or len(missing) > max(100, held // 10)):
            raise OnomastError(
                f"{source}: --replace would delete {len(missing):,} of {held:,} {kind} records, so nothing was "
                "loaded. Check that the files are complete; if they are, add --force."
            )
        for key, _, changed, _ in graph.each(f"{kind}_version", missing):
            yield tombstone(kind, key, changed)
