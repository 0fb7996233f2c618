"""A feed's deleted header ends only a record that this feed delivers."""

import pytest
from oai_feed import OaiFeed
from onomast.cypher.bookkeeping import FEED_ITEM
from onomast.cypher.settings import Feed
from onomast.cypher.stored.records import record_keys
from onomast.linker.pipeline.steps import link
from onomast.loader.harvest.harvester import harvest
from onomast.loader.ingest.steps import Listener, load
from records import load_records, members, person, title

PERSONS = [person(number, f"Writer{number}, Anne", changed="20200101") for number in (1, 2, 3)]


@pytest.fixture
def feed():
    with OaiFeed() as server:
        yield server


def live(store, kind):
    with store.reading() as graph:
        return sorted(key for rows in record_keys(graph, kind) for key, is_live, _ in rows if is_live)


def koha(feed, number, name, spec="titles"):
    """Koha counts titles and authorities from 1, and gives both the same identifiers."""
    feed.put(str(number), name, spec, f"KOHA:{number}")


def next_harvest(store, feed, **options):
    feed.clock = feed.clock.replace("2024", "2025", 1) if "2024" in feed.clock else "2026-01-01T00:00:00Z"
    return harvest(store, Feed("A", feed.url), **options)


def test_each_feed_deletes_its_own_kind_of_record(store, feed):
    with OaiFeed() as names:
        for number in 1, 2:
            koha(feed, number, "A title")
            koha(names, number, f"Writer{number}, Anne", "persons")
        next_harvest(store, feed), next_harvest(store, names)
        koha(feed, 1, None)
        koha(names, 2, None)
        koha(names, 3, "Writer3, Anne", "persons")
        assert next_harvest(store, names).deleted == 1
        koha(feed, 3, None)
        next_harvest(store, feed)
    assert (live(store, "authority"), live(store, "title")) == (["A:1", "A:3"], ["A:2"])


def test_a_header_that_was_never_delivered_deletes_nothing_and_is_reported(store, feed):
    load_records(store, "A", *PERSONS, title(2, "From a file"))
    feed.put("77", "From the feed", "titles", "KOHA:1")
    koha(feed, 2, None)
    said = []
    report = next_harvest(store, feed, listener=Listener(warned=said.append))
    assert (report.read, report.stored, report.deleted, sum(report.warnings.values())) == (2, 1, 0, 1)
    assert "KOHA:2" in said[0]
    assert (len(live(store, "authority")), live(store, "title")) == (3, ["A:2", "A:77"])


def test_a_feed_whose_identifiers_are_numbers_deletes_records_of_a_dump(store, feed):
    load_records(store, "A", *PERSONS, title(2, "From a file"))
    koha(feed, 1, "Writer1, Anne", "persons")
    feed.clock = "2024-06-01T00:00:00Z"
    koha(feed, 2, None)
    # The period holds only the header, so the harvester has to look at what else the feed has.
    report = next_harvest(store, feed, since="2024-05-01")
    assert (report.read, report.deleted) == (1, 1)
    assert (live(store, "authority"), live(store, "title")) == (["A:1", "A:3"], ["A:2"])


def test_items_of_the_first_release_still_lead_to_their_records(store, feed):
    load_records(store, "A", *PERSONS, title(1, "One"), title(2, "Two"))
    with store.writing("load") as writer, store.changes() as changes:
        changes.put(FEED_ITEM, [("A KOHA:51", "1"), ("A KOHA:52", "2")])
        writer.apply(changes)
    feed.put("2", "Two", "titles", "KOHA:52")
    feed.clock = "2024-06-01T00:00:00Z"
    koha(feed, 51, None)
    assert next_harvest(store, feed, since="2024-05-01").deleted == 1
    assert (len(live(store, "authority")), live(store, "title")) == (3, ["A:2"])


def test_saved_responses_delete_what_earlier_ones_delivered(store, feed, tmp_path):
    load_records(store, "A", *PERSONS)
    for name in "A title", None:
        koha(feed, 1, name)
        (tmp_path / "page.xml").write_text(feed.answer({"verb": "ListRecords", "metadataPrefix": "m21"})[2])
        load(store, "A", [tmp_path / "page.xml"])
        assert (len(live(store, "authority")), live(store, "title")) == (3, ["A:1"] if name else [])


@pytest.mark.slow
def test_a_record_that_was_deleted_by_mistake_is_loaded_again_at_its_id(store):
    load_records(store, "A", *PERSONS)
    link(store)
    before = members(store)
    load_records(store, "A", person(1, "", changed="20240101", status="d"))
    link(store)
    report = load_records(store, "A", *PERSONS)
    assert report.stored == 0
    assert "--undelete" in "".join(report.warnings)
    older = person(2, "Outdated, Otto", changed="20100101")
    assert load_records(store, "A", PERSONS[0], older, undelete=True).stored == 1
    link(store)
    assert members(store) == before
