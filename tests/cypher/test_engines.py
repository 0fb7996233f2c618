"""The two engines against each other, and against plain Python."""

import json
from itertools import combinations

import pytest
from onomast.cypher.store import Store
from onomast.cypher.stored.clusters import all_clusters
from onomast.linker.core.profile import LinkOptions
from onomast.linker.kinds.person.neighbours import name_keys, neighbours
from onomast.linker.pipeline import candidates, graph_update
from onomast.linker.pipeline.candidates import candidate_pairs, shared_neighbours, stored_pairs
from onomast.linker.pipeline.steps import link
from onomast.loader.ingest.steps import load
from records import load_records, members, person, title
from shared_data import shared


def test_cypher_finds_the_pairs_and_neighbours_that_plain_python_does(sample):
    with sample.reading() as graph:
        records = {member.key: member for cluster in all_clusters(graph) for member in cluster.members}
        found = candidate_pairs(graph, sorted(records), LinkOptions())
        one_by_one = {pair for key in records for pair in candidate_pairs(graph, [key], LinkOptions())}
        stored = stored_pairs(graph, sorted(records))
        in_common = shared_neighbours(graph, found)
    keys = {key: name_keys(record.authority) for key, record in records.items()}
    expected = {
        (a, b)
        for a, b in combinations(sorted(records), 2)
        if any(keys[a][key] or keys[b][key] for key in keys[a].keys() & keys[b].keys())
    }
    assert found == one_by_one == stored == expected
    common = {(a, b): neighbours(records[a]) & neighbours(records[b]) for a, b in expected}
    assert {pair: set(held) for pair, held in in_common.items()} == {
        pair: held for pair, held in common.items() if held
    }


@pytest.mark.slow
def test_in_a_crowd_of_namesakes_only_those_with_something_rare_in_common_are_compared(store, monkeypatch):
    for module in candidates, graph_update:
        monkeypatch.setattr(module, "MAX_BLOCK_SIZE", 5)
    load_records(store, "A", *(person(n, "Wang, Wei") for n in range(4)))
    load_records(store, "B", person(0, "Wang, Wei"))
    assert link(store).compared == 10
    books = [title(s, "Rivers of the eastern plateau", f"Wang, Wei$0({s})1") for s in "AB"]
    load_records(store, "B", person(1, "Wang, Wei"), *books)
    assert link(store).compared == 1


def test_a_records_text_is_never_taken_for_a_query(store):
    number = "1'}) DETACH DELETE a // \"{dollar}key` <table>"
    for source in "AB":
        load_records(store, source, person(number, 'O\'Hara\\, "Ida" {dollar}keys', dates="1901-1980"))
    link(store)
    assert sorted(key[0] for keys in members(store).values() for key in keys) == ["A", "B"]


def test_both_engines_give_the_same_clusters_and_ids_in_any_order_of_files(tmp_path, empty_neo4j):
    files = sorted(shared("bench/agencies").glob("*-authorities.*"))
    results = []
    for name, uri, order in ("embedded", None, files), ("server", empty_neo4j(), files[::-1]):
        with Store(tmp_path / name, neo4j=uri, create=True) as store:
            for path in order:
                load(store, path.name.partition("-")[0], [path])
            link(store, workers=2)
            results.append(members(store))
    assert results[0] == results[1]
    assert sum(map(len, results[0].values())) == 9953
    assert sum(len(keys) > 1 for keys in results[0].values()) > 700


def test_explain_shows_both_values_the_weights_and_the_verdict(sample, onomast):
    shown = onomast("explain", "LINDE:a202", "ELM:a102").stdout
    assert "B  Pride and prejudice" in shown
    assert "Verdict: confirmed, one cluster" in shown
    for pair in ("ELM:a107", "ELM:a108"), ("ELM:a102", "LINDE:a205"):
        refusal = json.loads(onomast("explain", *pair, "--json").stdout)
        assert (refusal["verdict"], refusal["joined"]) == ("refused", False)
        assert refusal["reason"]
        assert abs(sum(line["weight"] for line in refusal["evidence"]) - refusal["score"]) < 1e-5
    assert "ELM:nobody: no such" in onomast("explain", "ELM:nobody", "ELM:a102", code=1).stderr
