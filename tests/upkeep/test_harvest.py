import pytest
from oai_feed import DAYS, SECONDS, OaiFeed
from onomast.linker.linking import link
from onomast.linker.profile import LinkOptions
from onomast.linker.status import status
from onomast.loader.harvesting import harvest
from onomast.ontology.errors import OnomastError, StoreBusyError
from onomast.ontology.settings import Feed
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
def test_a_later_harvest_asks_only_for_changes_and_applies_deletions(store, feed, granularity, since):
    feed.granularity = granularity
    assert harvest(store, Feed("A", feed.url)).stored == 5
    assert harvest(store, Feed("A", feed.url)).read == 0
    feed.clock = "2024-03-05T18:00:00Z"
    feed.put("12", None)
    feed.put("20", "Newcomer, Nina")
    report = harvest(store, Feed("A", feed.url))
    assert (report.read, report.stored, report.deleted) == (2, 1, 1)
    assert feed.lists()[-1] == {"verb": "ListRecords", "metadataPrefix": "m21", "from": since}
    assert live(store) == ["A:10", "A:11", "A:13", "A:14", "A:20"]
    feed.put("12", "Writer12, Anne")
    harvest(store, Feed("A", feed.url))
    assert "A:12" in live(store)


def test_each_set_has_a_bookmark_of_its_own(store, feed):
    feed.put("30", "Painter, Paul", spec="artists")
    assert harvest(store, Feed("A", feed.url, "m21", "artists")).stored == 1
    assert harvest(store, Feed("A", feed.url, "m21", "persons")).stored == 5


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
