import time
from datetime import datetime, timedelta

import pytest
from api_support import eventful_store, id_of, valid_xml
from onomast.cypher.store import Store
from onomast.linker.core.decisions import decide
from onomast.linker.pipeline import steps
from onomast.linker.pipeline.steps import link
from onomast.publish.api.oai import repository
from records import load_records, members, person
from running_server import BASE, application, running_server
from sickle import Sickle

LIST = "verb=ListIdentifiers&metadataPrefix=oai_dc"


@pytest.fixture(autouse=True)
def small_pages(monkeypatch):
    monkeypatch.setattr(repository, "PAGE_SIZES", {"ListRecords": 2, "ListIdentifiers": 2})
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture(scope="module")
def past(tmp_path_factory):
    store, *ids = eventful_store(tmp_path_factory.mktemp("past"))
    with store, application(store) as app:
        yield app.test_client(), store, *ids


def ask(client, arguments):
    response = client.get(f"/oai?{arguments}")
    assert (response.status_code, response.content_type) == (200, "text/xml; charset=utf-8")
    return valid_xml(response.data)


def harvest(client, arguments, between=lambda: None):
    """Whether each id is live, by its last header."""
    found = {}
    while True:
        root = ask(client, arguments)
        for header in root.iter("{*}header"):
            found[int(header[0].text.rpartition("/")[2])] = header.get("status") != "deleted"
        if not (token := root.findtext(".//{*}resumptionToken")):
            return found
        between()
        arguments = f"{arguments.partition('&')[0]}&resumptionToken={token}"


@pytest.mark.one_engine
def test_sickle_harvests_every_cluster_and_every_set(sample):
    clusters = members(sample)
    with running_server(sample) as server:
        sickle = Sickle(f"{server.url}/oai")
        assert sickle.Identify().deletedRecord == "persistent"
        for prefix in [each.metadataPrefix for each in sickle.ListMetadataFormats()]:
            harvested = [record.header.identifier for record in sickle.ListRecords(metadataPrefix=prefix)]
            assert sorted(harvested) == sorted(f"{server.url}/viaf/{number}" for number in clusters)
        assert [each.setSpec for each in sickle.ListSets()] == ["ELM", "LINDE", "SAULE"]
        posted = Sickle(f"{server.url}/oai", http_method="POST").ListIdentifiers(metadataPrefix="marc21", set="SAULE")
        wanted = {number for number, keys in clusters.items() if any(key.startswith("SAULE:") for key in keys)}
        assert {int(header.identifier.rpartition("/")[2]) for header in posted} == wanted
        record = sickle.GetRecord(identifier=f"{server.url}/viaf/{id_of(sample, 'ELM:a112')}", metadataPrefix="oai_dc")
        assert record.metadata["title"] == ["Twain, Mark, 1835-1910"]


@pytest.mark.parametrize("verb", ["ListRecords", "ListIdentifiers"])
@pytest.mark.parametrize("prefix", ["oai_dc", "marc21"])
def test_deletions_are_kept(past, verb, prefix):
    client, store, merged, _, withdrawn = past
    live = dict.fromkeys(members(store), True)
    assert harvest(client, f"verb={verb}&metadataPrefix={prefix}") == live | {merged: False, withdrawn: False}
    assert harvest(client, f"verb={verb}&metadataPrefix={prefix}&set=LC")[withdrawn] is False
    gone = ask(client, f"verb=GetRecord&metadataPrefix={prefix}&identifier={BASE}/viaf/{withdrawn}")
    assert (gone.find(".//{*}header").get("status"), gone.find(".//{*}metadata")) == ("deleted", None)


def test_the_last_page_has_an_empty_token(past):
    counts, arguments = [], LIST
    while arguments:
        token = ask(past[0], arguments).find(".//{*}resumptionToken")
        counts.append((token.get("cursor"), token.get("completeListSize")))
        arguments = token.text and f"verb=ListIdentifiers&resumptionToken={token.text}"
    assert counts == [("0", "5"), ("2", "5"), ("4", "5")]


def test_days_and_seconds_include_their_ends(past):
    client = past[0]
    stamp = ask(client, LIST).findtext(".//{*}datestamp")
    assert ask(client, "verb=Identify").findtext(".//{*}earliestDatestamp") <= stamp
    for moment in stamp, stamp[:10]:
        assert ask(client, f"{LIST}&from={moment}&until={moment}").findtext(".//{*}datestamp") == stamp
    before = (datetime.fromisoformat(stamp) - timedelta(seconds=1)).strftime("%Y-%m-%dT%H:%M:%SZ")
    assert harvest(client, f"{LIST}&until={before}") == {}


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("", "badVerb"),
        ("verb=Nothing", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&set=LC", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=GetRecord&metadataPrefix=oai_dc", "badArgument"),
        (f"{LIST}&metadataPrefix=oai_dc", "badArgument"),
        (f"{LIST}&resumptionToken=x", "badArgument"),
        (f"{LIST}&from=2020-02-30", "badArgument"),
        (f"{LIST}&from=0000-01-01", "badArgument"),
        (f"{LIST}&from=2020-01-01T00:00:00", "badArgument"),
        (f"{LIST}&from=2020-01-01&until=2030-01-01T00:00:00Z", "badArgument"),
        (f"{LIST}&from=2030-01-01&until=2020-01-01", "badArgument"),
        (f"{LIST}&set=a%20%3C%00", "badArgument"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=in%22valid%25", "badArgument"),
        (f"{LIST}&from=9999-12-31&until=9999-12-31", "noRecordsMatch"),
        (f"{LIST}&until=0001-01-01", "noRecordsMatch"),
        (f"{LIST}&set=BNF", "noRecordsMatch"),
        ("verb=ListRecords&metadataPrefix=mods", "cannotDisseminateFormat"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:example.org:1", "idDoesNotExist"),
        (f"verb=ListMetadataFormats&identifier={BASE}/viaf/999", "idDoesNotExist"),
        ("verb=ListRecords&resumptionToken=j%C3%BCnk%00", "badResumptionToken"),
        ("verb=ListRecords&resumptionToken=WyJvdGhlciIsIm9haV9kYyJd", "badResumptionToken"),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
    ],
)
def test_errors(past, arguments, code):
    root = ask(past[0], arguments)
    assert root.find("{*}error").get("code") == code
    assert bool(root.find("{*}request").attrib) == (code not in ("badVerb", "badArgument"))


def test_an_empty_store_answers_too(tmp_path):
    with Store(tmp_path, create=True) as store, application(store) as app:
        assert ask(app.test_client(), "verb=Identify").findtext(".//{*}baseURL") == f"{BASE}/oai"
        assert ask(app.test_client(), "verb=ListSets")[2].get("code") == "noSetHierarchy"
        assert ask(app.test_client(), LIST)[2].get("code") == "noRecordsMatch"


@pytest.mark.slow
def test_a_harvest_loses_nothing_while_the_data_changes(store):
    names = ["Abel", "Brandt", "Cortez", "Dunn", "Eco", "Frisch"]
    load_records(store, "A", *(person(name, f"{name}, Ida") for name in names))
    load_records(store, "B", person("1", "Quill, Ann"), person("2", "Abel, Ida", dates="1901-1980"))
    link(store)
    changes = [
        lambda: load_records(store, "A", person("Abel", "Abel, Ida", dates="1901-1980"), person("New", "New, Ida")),
        lambda: load_records(store, "A", person("Brandt", "", status="d"), person("Frisch", "Frisch, Max")),
    ]

    def change():
        if changes:
            changes.pop(0)()
            link(store)

    with application(store) as app:
        found = harvest(app.test_client(), LIST, change)
    assert not changes
    assert {number for number, live in found.items() if live} == members(store).keys()
    assert list(found.values()).count(False) == 2


@pytest.mark.slow
def test_a_later_harvest_gets_what_a_run_was_still_working_on(store, monkeypatch):
    load_records(store, "A", person("1", "Marlow, Ida", dates="1901-1980"), person("2", "Quill, Ann"))
    load_records(store, "B", person("1", "Marlow, Ida", dates="1901-1980"))
    link(store)
    number = id_of(store, "A:1")
    with application(store) as app:
        client = app.test_client()
        run_began = ask(client, LIST).findtext("{*}responseDate")
        time.sleep(1.1)
        harvested = ask(client, LIST).findtext("{*}responseDate")
        monkeypatch.setattr(steps, "now", lambda: run_began)
        decide(store, "different", "A:1", "B:1")
        link(store)
        assert harvest(client, f"{LIST}&from={harvested}") == {id_of(store, key): True for key in ("A:1", "B:1")}
        left = next(key for key in ("A:1", "B:1") if id_of(store, key) != number)
        assert harvest(client, f"{LIST}&from={harvested}&set={left[0]}") == {number: False, id_of(store, left): True}
