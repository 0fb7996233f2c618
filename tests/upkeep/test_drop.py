import json

import pytest
from oai_feed import OaiFeed
from onomast.cypher.settings import Feed
from onomast.cypher.stored.clusters import cluster
from onomast.linker.core.decisions import decide
from onomast.linker.pipeline.steps import link
from onomast.linker.status import status
from onomast.loader.harvest.harvester import harvest
from onomast.loader.ingest.removal import drop
from onomast.loader.ingest.steps import load
from records import load_records, members, person, title
from sample_store import SAMPLE


@pytest.mark.slow
def test_a_load_under_the_wrong_code_is_undone_with_every_id_in_its_place(sample, onomast):
    before, sources = members(sample), status(sample).sources
    load(sample, "AAA", sorted(SAMPLE.glob("LINDE-*.mrk")))
    link(sample)
    assert any(keys[0].startswith("AAA:") and number in before for number, keys in members(sample).items())
    decision = decide(sample, "same", "AAA:a224", "ELM:a130")
    link(sample)
    report = json.loads(onomast("drop", "--source", "AAA", "--yes", "--json").stdout)
    assert (report["persons"], report["titles"]) == (sources["LINDE"].persons, sources["LINDE"].titles)
    assert report["sleeping_decisions"] == [decision.number]
    assert (members(sample), status(sample).sources) == (before, sources)
    assert "the store has: ELM, LINDE, SAULE" in onomast("drop", "--source", "AAA", "--yes", code=1).stderr


@pytest.mark.one_engine
@pytest.mark.slow
def test_it_asks_first_takes_one_kind_and_publishes_no_waiting_load(store, onomast):
    work = person("2", "Marlow, Ida$tPoems")
    load_records(store, "A", person("1", "Marlow, Ida"), work, title("1", "Tides", "Marlow, Ida$0(A)1"))
    link(store)
    for answer in "n\n", "":
        refused = onomast("drop", "--source", "A", input=answer, code=1)
        assert "Drop 1 persons, 1 name-titles and 1 titles of A?" in refused.stderr and "--yes" in refused.stderr
    onomast("drop", "--source", "A", "--titles", input="y\n")
    with store.reading() as graph:
        assert cluster(graph, 1).members[0].records == ("A:2#name-title",)
    load_records(store, "AB", person("1", "Quill, Otto"))
    assert "nothing was published" in onomast("drop", "--source", "A", "--authorities", "--yes").stdout
    assert (members(store), list(status(store).sources)) == ({1: ["A:1"]}, ["AB"])


@pytest.mark.slow
def test_a_dropped_source_can_be_loaded_again_in_any_version(store):
    old = person("1", "Marlow, Ida", changed="20010101"), person("2", "Quill, Otto", changed="20010101")
    load_records(store, "A", *old)
    link(store)
    # Another library's file has the same numbers.
    wrong = person("1", "Renn, Ada", changed="20240101"), person("2", "", status="d", changed="20240101")
    load_records(store, "A", *wrong, person("3", "Sole, Max"))
    link(store)
    drop(store, "A")
    link(store)
    assert load_records(store, "A", *old, person("3", "Thorn, Eva")).stored == 3
    link(store)
    assert members(store) == {1: ["A:1"], 2: ["A:2"], 4: ["A:3"]}


@pytest.mark.one_engine
def test_the_feed_of_a_dropped_source_is_harvested_from_its_beginning(store):
    with OaiFeed() as feed:
        feed.put("1", "Marlow, Ida")
        feed.clock = "2024-03-05T12:30:00Z"
        assert [harvest(store, Feed(source, feed.url)).stored for source in "AB"] == [1, 1]
        drop(store, "A")
        assert [harvest(store, Feed(source, feed.url)).read for source in "AB"] == [1, 0]
        assert status(store).sources["A"].persons == 1
