"""An upgrade from format 1 can be stopped at any point, and ends in the graph that a fresh store has."""

import zlib
from itertools import count

import msgspec
import pytest
from graph_model import check_model, rows
from onomast.cypher import model
from onomast.cypher.bookkeeping import FEED_ITEM
from onomast.cypher.embedded.generations import GraphGenerations
from onomast.cypher.schema import TABLES
from onomast.cypher.server import bulk
from onomast.linker.pipeline.steps import complete_graph, link
from releases import neo4j_dump
from releases.user import kept_store, read_json


class Killed(BaseException):
    """Nothing in the product catches it, as nothing catches a kill."""


def stop_at(patch, owner, method, call):
    calls, original = count(1), getattr(owner, method)

    def stopping(*arguments, **options):
        if next(calls) == call:
            raise Killed
        return original(*arguments, **options)

    patch.setattr(owner, method, stopping)


@pytest.mark.slow
def test_an_upgrade_that_is_stopped_again_and_again_loses_nothing(tmp_path, neo4j_uri, monkeypatch):
    user = kept_store(tmp_path, neo4j_uri)
    monkeypatch.setattr(bulk, "_BATCH_ROWS", 2000)
    # Before the conversion is committed, halfway through applying it, and while the graph is being completed.
    writes = (bulk.BatchWriter, "_stage", 2), (bulk.BatchWriter, "_apply_batch", 2), (bulk.BatchWriter, "apply", 2)
    for stop in writes if neo4j_uri else [(GraphGenerations, "publish", 1), (GraphGenerations, "publish", 2)]:
        with monkeypatch.context() as patch, pytest.raises(Killed):
            stop_at(patch, *stop)
            with user.open() as store:
                complete_graph(store)

    recorded = read_json(f"{'neo4j' if neo4j_uri else 'embedded'}-contents.json.xz")["before"]
    members = {f"{row['source']} {row['record']}" for row in user.table("export", "members")}
    assert members == set(recorded["members"])
    with user.open() as store:
        assert not store.is_incomplete()
        with store.reading() as graph:
            assert {row[2] for row in rows(graph, model.CONTRIBUTED_TO)} == {"library", "machine", "cataloguer"}
            assert len(rows(graph, model.MEMBER_OF)) == len(members)
        link(store)
        with store.reading() as graph:
            check_model(graph)
    if neo4j_uri:
        with neo4j_dump.connect(neo4j_uri) as driver:
            labels = {row[0] for row in driver.execute_query("CALL db.labels()").records}
        assert {label for label in labels if not label.startswith("Onomast")} <= {table.name for table in TABLES}


def test_a_write_that_the_first_release_committed_on_neo4j_is_finished_first(tmp_path, empty_neo4j):
    user = kept_store(tmp_path, uri := empty_neo4j())
    steps = zlib.compress(msgspec.msgpack.encode([("FeedItem", "put", [("A oai:last", "7")])]))
    with neo4j_dump.connect(uri) as driver:
        driver.execute_query("CREATE (:OnomastBatch {key: 1, steps: $steps})", steps=steps)
        driver.execute_query("MATCH (h:OnomastLock {key: 'holder'}) SET h.committed = true")
    with user.open() as store, store.reading() as graph:
        assert ("A oai:last", "7") in rows(graph, FEED_ITEM)
