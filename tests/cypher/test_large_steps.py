"""What only a large run does, with the thresholds lowered."""

from collections import Counter
from random import Random

import pytest
from onomast.cypher import changes as spooling
from onomast.cypher.bookkeeping import TERM
from onomast.cypher.columns import rows_of
from onomast.cypher.embedded import blob_file, bulk
from onomast.cypher.graph import batched, on
from onomast.cypher.stored.clusters import all_clusters
from onomast.linker.pipeline import comparisons, graph_update
from sample_store import load_sample


def test_totals_that_do_not_fit_in_memory_are_dealt_out(tmp_path, monkeypatch):
    monkeypatch.setattr(spooling, "_PIECE_BYTES", 20_000)
    random = Random(1)
    rows = [("é" * random.randrange(3) + str(random.randrange(900)), random.randint(-2, 3)) for _ in range(12_000)]
    expected = Counter()
    for key, amount in rows:
        expected[key] += amount
    with spooling.Changes(tmp_path) as changes:
        spool = changes.spool(TERM.columns)
        spool.add(rows)
        pieces = list(changes.totals(spool))
        assert len(pieces) > 3
        assert sorted(row for piece in pieces for row in rows_of(piece)) == sorted(expected.items())
        keys = changes.spool({"key": str})
        keys.add(row[:1] for row in rows)
        assert sorted(key for piece in changes.totals(keys) for (key,) in rows_of(piece)) == sorted(expected)


@pytest.mark.slow
def test_many_sweeps_and_an_emptied_buffer_change_nothing(tmp_path, monkeypatch):
    def linked(folder):
        with load_sample(tmp_path / folder, None) as store, store.reading() as graph:
            return [
                (each.id, each.members, [(link.left, link.right, link.evidence) for link in each.links])
                for each in all_clusters(graph)
            ]

    expected = linked("whole")
    monkeypatch.setattr(bulk, "_MANY_ROWS", 400)
    monkeypatch.setattr(blob_file, "_CACHED", 0)
    monkeypatch.setattr(comparisons, "large_batches", lambda keys: batched(keys, 20))
    monkeypatch.setattr(graph_update, "LARGE_PAGE", 40)
    assert linked("in parts") == expected


def test_many_keys_may_hold_any_character(store):
    keys = [f"term:{number}" for number in range(20)] + ["term:a\\n'b", "term:x\ny"]
    with store.writing("a test") as writer, store.changes() as changes:
        changes.put(TERM, [(key, 1) for key in keys])
        writer.apply(changes)
        for asked in keys, keys[:-1]:
            assert sorted(key for key, _ in writer.each(on(TERM, "nodes"), asked)) == sorted(asked)
