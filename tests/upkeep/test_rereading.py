"""Stored records are read again when the rules for reading change."""

import json

import pytest
from msgspec.structs import replace
from onomast.cypher.stored import records as stored
from onomast.linker import link
from onomast.loader.dialects.marc21 import headings
from onomast.loader.ingest import stored_records
from onomast.ontology.errors import UnusableRecordError
from onomast.workers.pool import Workers
from records import load_records, members, person, title

BROWN = "Brown, Sarah (Vocalist)"


@pytest.fixture
def old_store(store, monkeypatch):
    """Loaded and linked by rules that kept no written forms."""
    with monkeypatch.context() as earlier:
        earlier.setattr(stored, "fingerprint", lambda *_, **__: "earlier")
        earlier.setattr(headings, "as_written", lambda name, *_, **__: name)
        brown = "Brown, Sarah$c(Vocalist)"
        # The person 2 takes the number of a name-title record, and must outlive its being read again.
        load_records(store, "A", person("1", brown), person("2", "Vane, Hugo$tLetters"), person("3", "", status="d"))
        load_records(store, "A", person("2", "Vane, Hugo"), title("t", "Songs", f"{brown}$0(A)1"))
        load_records(store, "B", person("1", brown))
        link(store)
    return store


def reread(store):
    told = []
    with store.writing("test") as writer, Workers(1) as pool:
        return stored_records.reread(store, writer, pool, told.append), told


def test_link_reads_them_again_once_and_keeps_the_ids(old_store, onomast):
    ids, before = members(old_store), json.loads(onomast("status", "--json").stdout)
    assert not before["up_to_date"]
    assert "read again" in onomast("link").stderr
    assert onomast("export", "members").stdout.count(BROWN) == 2
    after = json.loads(onomast("status", "--json").stdout)
    assert (after["up_to_date"], after["sources"], after["loaded"]) == (True, before["sources"], before["loaded"])
    assert members(old_store) == ids
    assert reread(old_store) == (0, [])


@pytest.mark.one_engine
def test_a_load_reads_the_other_sources_again(old_store):
    assert load_records(old_store, "B", person("1", "Brown, Sarah$c(Vocalist)")).unchanged == 1
    with old_store.reading() as graph:
        assert stored.authorities(graph, ["A:1"])["A:1"].heading.text == BROWN
    assert link(old_store).updated >= 1


@pytest.mark.one_engine
def test_a_record_that_would_go_or_be_renumbered_stays(old_store, monkeypatch):
    extract = stored_records.extract

    def stricter(record, source, unread):
        facts = extract(record, source, unread)
        if facts.key == "A:1":
            raise UnusableRecordError("no longer usable")
        return replace(facts, id="other") if source == "B" else facts

    monkeypatch.setattr(stored_records, "extract", stricter)
    changed, (_, warning) = reread(old_store)
    assert (changed, warning[:24]) == (0, "2 of them, such as A:1, ")
    with old_store.reading() as graph:
        assert stored.authorities(graph, ["A:1", "B:1", "B:other"]).keys() == {"A:1", "B:1"}


@pytest.mark.one_engine
def test_a_new_store_is_not_read_again(store):
    load_records(store, "A", person("1", "Marlow, Ida"))
    assert reread(store) == (0, [])


@pytest.mark.one_engine
def test_two_sources_may_come_to_cite_one_record(old_store, monkeypatch):
    extract = stored_records.extract

    def with_another_number(*arguments):
        facts = extract(*arguments)
        return replace(facts, other_keys=("C:1",)) if hasattr(facts, "other_keys") else facts

    monkeypatch.setattr(stored_records, "extract", with_another_number)
    assert reread(old_store)[0] >= 3
    with old_store.reading() as graph:
        assert {row[0] for row in graph.each("reference_claims", ["C:1"])} == {"A:1", "A:2", "B:1"}
