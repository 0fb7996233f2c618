import json

import pytest
from oai_feed import DAYS, SECONDS, OaiFeed
from onomast.cypher.bookkeeping import STATE
from onomast.cypher.settings import Feed, read_settings
from onomast.cypher.store import Store
from onomast.linker.core.profile import LinkOptions
from onomast.linker.pipeline.steps import link
from onomast.linker.status import status
from onomast.loader.harvest.harvester import harvest
from onomast.loader.ingest.steps import LoadReport
from onomast.ontology.errors import OnomastError, StoreBusyError
from records import members


@pytest.fixture
def feed():
    with OaiFeed() as server:
        for number in range(10, 15):
            server.put(str(number), f"Writer{number}, Anne")
        server.clock = "2024-03-05T12:30:00Z"
        yield server


def live(store):
    link(store)
    return sorted(key for keys in members(store).values() for key in keys)


@pytest.mark.parametrize(("granularity", "since"), [(SECONDS, "2024-03-05T12:30:00Z"), (DAYS, "2024-03-05")])
@pytest.mark.one_engine
@pytest.mark.slow
def test_a_later_harvest_asks_only_for_changes_and_applies_deletions(store, feed, granularity, since):
    feed.granularity = granularity
    assert harvest(store, Feed("A", feed.url)).stored == 5
    assert harvest(store, Feed("A", feed.url)).read == 0
    feed.clock = "2024-03-05T18:00:00Z"
    feed.put("12", None)
    feed.put("20", "Newcomer, Nina")
    report = harvest(store, Feed("A", feed.url))
    assert (report.read, report.stored, report.deleted) == (2, 1, 1)
    until = feed.clock[: len(granularity)]
    assert feed.lists()[-1] == {"verb": "ListRecords", "metadataPrefix": "m21", "from": since, "until": until}
    assert live(store) == ["A:10", "A:11", "A:13", "A:14", "A:20"]
    feed.put("12", "Writer12, Anne")
    harvest(store, Feed("A", feed.url))
    assert "A:12" in live(store)


@pytest.mark.one_engine
def test_each_set_has_a_bookmark_of_its_own(store, feed):
    feed.put("30", "Painter, Paul", spec="artists")
    assert harvest(store, Feed("A", feed.url, "m21", "artists")).stored == 1
    assert harvest(store, Feed("A", feed.url, "m21", "persons")).stored == 5


@pytest.mark.one_engine
@pytest.mark.slow
def test_a_busy_slow_or_broken_answer_is_asked_for_again(store, feed):
    feed.faults = {1: 503, 3: "slow", 5: "cut"}
    assert harvest(store, Feed("A", feed.url), timeout=1.5).stored == 5


@pytest.mark.parametrize("expired", [False, True])
def test_an_interrupted_harvest_keeps_its_pages_and_goes_on(store, feed, expired):
    feed.faults = dict.fromkeys(range(2, 7), 503)
    with pytest.raises(OnomastError, match=r"HTTP 503 \(attempt 5\)"):
        harvest(store, Feed("A", feed.url))
    assert status(store).persons == 2
    if expired:
        feed.tokens.clear()
    feed.clock = "2024-03-09T00:00:00Z"
    report = harvest(store, Feed("A", feed.url))
    assert (report.stored, report.unchanged) == (3, 2 if expired else 0)
    harvest(store, Feed("A", feed.url))
    # What changed while the list was being read must come with the next one.
    assert feed.lists()[-1]["from"] == ("2024-03-09T00:00:00Z" if expired else "2024-03-05T12:30:00Z")


def test_the_bookmark_stays_when_the_records_could_not_be_stored(store, feed):
    with store.writing("load"), pytest.raises(StoreBusyError):
        harvest(store, Feed("A", feed.url))
    assert harvest(store, Feed("A", feed.url)).stored == 5


@pytest.mark.one_engine
def test_errors_name_the_feed_and_the_cause(store, feed):
    with pytest.raises(OnomastError, match=r"/oai: .*cannotDisseminateFormat"):
        harvest(store, Feed("A", feed.url, "mods"))
    feed.faults = {2: 404}
    with pytest.raises(OnomastError, match="HTTP 404"):
        harvest(store, Feed("A", feed.url))
    with pytest.raises(OnomastError, match="not a feed's address"):
        harvest(store, Feed("A", "records.xml"))


def test_update_harvests_every_feed_and_links_as_last_time(store, feed, onomast):
    link(store, LinkOptions(accept_probable=True))
    store.settings_path.write_text(
        f'[[feeds]]\nsource = "A"\nurl = "{feed.url}"\nprefix = "mods"\n[[feeds]]\nsource = "B"\nurl = "{feed.url}"\n'
    )
    assert "cannotDisseminateFormat" in onomast("update", code=1).stderr
    found = status(store)
    assert (found.clusters, found.up_to_date, found.options.accept_probable) == (5, True, True)


@pytest.fixture
def embedded(tmp_path):
    """For what lies between the harvester and the feed, where the engine plays no part."""
    with Store(tmp_path / "store", create=True) as opened:
        yield opened


@pytest.fixture
def busy_feed():
    """Has twelve records, changed on twelve days, and lists three at most."""
    with OaiFeed() as server:
        for day in range(10, 22):
            server.clock = f"2024-02-{day}T23:59:59Z"
            server.put(str(day), f"Writer{day}, Anne")
        server.clock, server.most_hits = "2024-03-05T12:30:00Z", 3
        yield server


@pytest.mark.parametrize("granularity", [SECONDS, DAYS])
def test_a_refused_period_is_halved_and_each_record_comes_once(embedded, busy_feed, granularity):
    busy_feed.granularity = granularity
    report = harvest(embedded, Feed("A", busy_feed.url))
    assert (report.read, report.stored) == (12, 12)
    assert all("until" in request or "resumptionToken" in request for request in busy_feed.lists())
    assert len(busy_feed.lists()) < 60
    harvest(embedded, Feed("A", busy_feed.url))
    assert busy_feed.lists()[-1]["from"] == busy_feed.clock[: len(granularity)]


@pytest.mark.one_engine
def test_a_split_harvest_that_was_interrupted_goes_on_with_the_same_command(store, busy_feed):
    busy_feed.faults = {6: 404}
    with pytest.raises(OnomastError, match="HTTP 404"):
        harvest(store, Feed("A", busy_feed.url), since="2024-02-12")
    kept = status(store).persons
    report = harvest(store, Feed("A", busy_feed.url), since="2024-02-12")
    assert 0 < kept < 10
    assert (report.read, report.stored) == (10 - kept, 10 - kept)


def test_a_moment_with_too_many_changes_is_named_and_what_came_before_is_kept(embedded, busy_feed):
    for number in range(30, 34):
        busy_feed.put(str(number), "Batch, Bea")
    with pytest.raises(OnomastError, match=r"changes of 2024-03-05T12:30:00Z alone .* --from"):
        harvest(embedded, Feed("A", busy_feed.url))
    assert status(embedded).persons == 12


def test_from_and_until_bound_a_harvest_and_a_look_back_leaves_the_bookmark(embedded, busy_feed):
    url = busy_feed.url
    assert harvest(embedded, Feed("A", url, until="2024-02-16"), since="2024-02-14").read == 3
    assert harvest(embedded, Feed("A", url, until="2024-02-16")).read == 0
    assert harvest(embedded, Feed("A", url)).read == 5
    assert harvest(embedded, Feed("A", url, until="2024-02-11"), since="2024-02-01").stored == 2
    assert harvest(embedded, Feed("A", url)).read == 0


def test_from_in_the_settings_is_where_the_first_harvest_begins(embedded, busy_feed):
    embedded.settings_path.write_text(f'[[feeds]]\nsource = "A"\nurl = "{busy_feed.url}"\nfrom = 2024-02-20\n')
    [feed] = read_settings(embedded.settings_path).feeds
    assert [harvest(embedded, feed, full=full).read for full in (False, False, True)] == [2, 0, 2]


@pytest.mark.parametrize(
    "lines", ['from = "last week"', 'until = "2024-02-30"', "from = 2024-03-02\nuntil = 2024-03-01"]
)
def test_a_period_that_cannot_be_is_refused(tmp_path, lines):
    (tmp_path / "onomast.toml").write_text(f'[[feeds]]\nsource = "A"\nurl = "http://127.0.0.1/oai"\n{lines}\n')
    with pytest.raises(OnomastError, match=r"number 1: (from|until)"):
        read_settings(tmp_path / "onomast.toml")


@pytest.mark.parametrize("http_status", [422, 404, 500])
def test_an_error_of_the_protocol_is_read_whatever_its_status(embedded, feed, http_status):
    feed.error_status, feed.faults = http_status, {2: 403}
    with pytest.raises(OnomastError, match="HTTP 403"):
        harvest(embedded, Feed("A", feed.url))
    feed.tokens.clear()
    assert harvest(embedded, Feed("A", feed.url)).stored == 3
    assert harvest(embedded, Feed("A", feed.url)).read == 0


@pytest.mark.parametrize("metadata", ["<metadata/>", "<metadata> </metadata>", "<metadata><a><b/></a></metadata>"])
@pytest.mark.parametrize("numbers", [("10", "11"), ("12", "13")])
def test_a_page_without_a_usable_record_is_reported_and_passed(embedded, feed, metadata, numbers):
    for number in numbers:
        feed.put(number, metadata)
    feed.clock = "2024-03-06T00:00:00Z"
    report = harvest(embedded, Feed("A", feed.url))
    assert (report.stored, report.warnings) == (3, {"empty slot": 2})
    assert harvest(embedded, Feed("A", feed.url)) == LoadReport("A")


def test_a_bookmark_of_the_first_release_is_taken_up(store, feed):
    feed.tokens["old"] = ["13", "14"]
    key = f'{{"source":"A","url":"{feed.url}"}}'
    bookmarks = {key: {"since": "2024-01-01T00:00:00Z", "token": "old", "begun": "2024-03-02T00:00:00Z"}}
    with store.writing("load") as writer, store.changes() as changes:
        changes.put(STATE, [("HarvestState", json.dumps({"bookmarks": bookmarks}))])
        writer.apply(changes)
    assert harvest(store, Feed("A", feed.url)).stored == 2
    harvest(store, Feed("A", feed.url))
    assert feed.lists()[-1]["from"] == "2024-03-02T00:00:00Z"


def test_a_format_that_is_not_marc_is_an_error_and_no_empty_harvest(embedded, feed, monkeypatch):
    monkeypatch.setattr("oai_feed.MARC", "http://example.org/books")
    feed.items.clear()
    feed.put("10", "<metadata><book><title>A title</title></book></metadata>")
    with pytest.raises(OnomastError, match="neither MARC nor PICA"):
        harvest(embedded, Feed("A", feed.url, "m21"))
