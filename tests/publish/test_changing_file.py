"""What is published while records come, merge, part and go."""

import gzip
import shutil
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib
import requests
from linked_data import FORMATS, ONO, SCHEMA, fetch, id_of, publish, titles_served, violations, writer
from lxml import etree
from onomast.linker.core.decisions import decide, withdraw
from onomast.linker.core.profile import LinkOptions
from onomast.linker.pipeline.steps import link
from onomast.publish import changes
from onomast.publish.app import catch_up
from onomast.publish.dumps.writer import save_dump
from onomast.publish.sparql import index
from onomast.publish.web.uris import Uris
from rdflib.namespace import FOAF, OWL, SKOS
from records import load_records, members, person
from running_server import BASE, application, running_server

IDENTITIES = (ONO.pseudonym, ONO.sharedPseudonym, ONO.realIdentity, ONO.otherIdentity)


def everything_in_sparql(client):
    found = client.get("/sparql?query=CONSTRUCT WHERE {?s ?p ?o}", headers={"Accept": "application/n-triples"})
    return set(rdflib.Graph().parse(data=found.data, format="nt"))


def everything_served(client, store):
    return {triple for number in members(store) for triple in fetch(client, f"/viaf/{number}/")}


def same(store, left, right, ruling="same"):
    decide(store, ruling, left, right)
    link(store)


@pytest.mark.slow
def test_merged_and_withdrawn_ids(store):
    publish(store, A=[person("1", "Aldous, Ann")], B=[person("2", "Brook, Bea")], C=[person("3", "Crane, Cy")])
    same(store, "B:2", "C:3")
    same(store, "A:1", "B:2")
    with application(store) as app:
        client = app.test_client()
        for ending in ("", "/", "/rdf.xml", "/viaf.xml?x=%0D%0A"):
            response = client.get(f"/viaf/3{ending}")
            assert (response.status_code, response.location) == (301, f"{BASE}/viaf/1{ending}")
        merged = fetch(client, "/viaf/3", status=301)
        assert (rdflib.URIRef(f"{BASE}/viaf/3"), OWL.sameAs, rdflib.URIRef(f"{BASE}/viaf/1")) in merged
        assert etree.fromstring(client.get("/viaf/3/viaf.xml").data).findtext(".//{*}directto") == "1"
        _, dump = save_dump(store, Uris(BASE, store.settings.sources), pytest.fail)
        name = next(file.name for file in dump.files if "persist" in file.name)
        lines = gzip.decompress(client.get(f"/viaf/data/{name}").data).splitlines()
        redirects = [tuple(etree.fromstring(line).xpath("//@*")) for line in lines]
        assert redirects == [(f"{BASE}/viaf/{old}", f"{BASE}/viaf/1") for old in (2, 3)]

        publish(store, **{source: [person(number, "", status="d")] for source, number in ("A1", "B2", "C3")})
        assert client.get("/viaf/3").location == client.get("/viaf/sourceID/C|3").location == f"{BASE}/viaf/1"
        for accept in ("text/html", "application/xml", "application/json", "text/turtle", "image/png"):
            response = client.get("/viaf/1", headers={"Accept": accept})
            assert response.status_code == 410
            assert "A:1" in response.text or "A|1" in response.text or "A%7C1" in response.text, accept
        assert violations(client, merged + fetch(client, "/viaf/1", status=410)) == ""


@pytest.mark.slow
def test_an_id_that_returns_is_live_again_for_every_kind_of_reader(store):
    publish(store, A=[person("1", "Aldous, Ann"), person("2", "Brook, Bea"), person("3", "Crane, Cy")])
    same(store, "A:2", "A:3")
    same(store, "A:1", "A:2")
    with application(store) as app:
        client = app.test_client()

        def harvested():
            page = etree.fromstring(client.get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").data)
            return {each.findtext("{*}identifier")[-1]: each.get("status") for each in page.iterfind(".//{*}header")}

        assert harvested() == {"1": None, "2": "deleted", "3": "deleted"}
        merged = client.get("/viaf/2")
        assert (merged.status_code, merged.headers["Cache-Control"]) == (301, "no-cache")
        logged = client.get("/changes").json["totalItems"]
        withdraw(store, 2)
        link(store)
        catch_up(app)

        assert [client.get(f"/viaf/{each}").location for each in ("2", "3")] == [f"{BASE}/viaf/2/", f"{BASE}/viaf/2"]
        activities = client.get(f"/changes?after={logged}").json["orderedItems"]
        assert [(each["type"], each["summary"]) for each in activities[1:]] == [
            ("Create", "Cluster 2 has returned"),
            ("Deprecate", "Cluster 3 was merged into 2"),
        ]
        assert harvested() == {"1": None, "2": None, "3": "deleted"}
        assert [each["viafid"] for each in client.get("/viaf/AutoSuggest?query=crane").json["result"]] == ["2"]
        assert everything_in_sparql(client) == everything_served(client, store)
        assert "Returned" in client.get("/overview").text
        _, dump = save_dump(store, Uris(BASE, store.settings.sources), pytest.fail)
        name = next(file.name for file in dump.files if "persist" in file.name)
        (line,) = gzip.decompress(client.get(f"/viaf/data/{name}").data).splitlines()
        assert etree.fromstring(line).xpath("//@*") == [f"{BASE}/viaf/3", f"{BASE}/viaf/2"]


@pytest.mark.one_engine
def test_numbers_in_each_of_their_spellings(store):
    lc = person("n  79021164", "Twain, Mark", "010  \\\\$an  79021164$zn  50000001")
    odd = ["a/b", "a b", "a+b", "a b+c", "x/rdf.xml", "x", "é#?%41", "a|b", "..", '<&">']
    gnd = person("040000001", "Hesse, Hermann", "035  \\\\$a(DE-588)11855042X")
    publish(store, LC=[lc], DNB=[gnd], ODD=[person(number, f"Name{'x' * at}, A.") for at, number in enumerate(odd)])
    with running_server(store) as server:

        def target(path):
            return requests.get(server.url + path, allow_redirects=False).headers.get("Location")

        twain = f"{server.url}/viaf/{id_of(store, 'LC:n79021164')}"
        for sid in ("LC|n79021164", "LC%7Cn++79021164", "LC|n%20%2079021164", "LC|n50000001"):
            assert target(f"/viaf/sourceID/{sid}") == twain
        for lccn in ("n79021164", "n+79021164", "n79-21164"):
            assert target(f"/viaf/lccn/{lccn}/viaf.xml") == f"{twain}/viaf.xml"
        hesse = f"{server.url}/viaf/{id_of(store, 'DNB:11855042X')}"
        for ending in ("", "/rdf.xml"):
            assert target(f"/viaf/sourceID/DNB|http://d-nb.info/gnd/11855042X{ending}") == hesse + ending
        for number in odd:
            uri = f"{server.url}/viaf/{id_of(store, f'ODD:{number}')}"
            concept = rdflib.Graph().parse(uri).value(None, FOAF.focus, rdflib.URIRef(uri))
            assert target(concept.removeprefix(server.url)) == uri, number


def test_odd_characters_break_no_document(store):
    name = "O'\"Hara ]]> & <b \\u0041 \x01\x7f\x85\u2028\ufffe 𠮷, A."
    records = [writer("1", name, "1901-1980", f"400  1\\$a{name}", f"678  \\\\$a{name}")]
    publish(store, A=records, B=records)
    same(store, "A:1", "B:1")
    with application(store) as app:
        client = app.test_client()
        first, *others = (fetch(client, "/viaf/1", media_type) for media_type in FORMATS)
        assert [set(other) for other in others] == [set(first)] * 3
        assert {label[:16] for label in first.objects(None, SCHEMA.familyName)} == {"O'\"Hara ]]> & <b"}
        assert violations(client, first) == ""
        assert everything_in_sparql(client) == set(first)
    folder, dump = save_dump(store, Uris(BASE, store.settings.sources), pytest.fail)
    for file in dump.files:
        text = gzip.decompress((folder / file.name).read_bytes()).decode()
        assert len(text.splitlines()) == text.count("\n") or ".iso" in file.name, file.name


@pytest.mark.one_engine
@pytest.mark.slow
def test_a_probable_link_is_a_close_match_and_marked_when_accepted(store):
    rare = [person("1", "Quillfeather-Ondaatje, Perpetua Zenobia")]
    publish(store, A=rare, B=rare)
    with application(store) as app:
        apart = fetch(app.test_client(), "/viaf/1")
        link(store, LinkOptions(accept_probable=True))
        joined = fetch(app.test_client(), "/viaf/1")
        same(store, "A:1", "B:1")
        decided = fetch(app.test_client(), "/viaf/1")
        assert [violations(app.test_client(), graph) for graph in (apart, joined, decided)] == [""] * 3

    def counts(graph):
        terms = (FOAF.focus, SKOS.closeMatch, SKOS.exactMatch, ONO.restsOnProbableLink)
        return [len(list(graph.subjects(term))) for term in terms]

    assert [counts(apart), counts(joined), counts(decided)] == [[1, 1, 0, 0], [2, 2, 0, 1], [2, 0, 2, 0]]
    assert set(joined.objects(None, ONO.verdict)) == {ONO.probable}
    assert set(decided.objects(None, rdflib.PROV.wasAttributedTo)) == {ONO.cataloguer}


class Mirror:
    """What docs/api.md tells a reader to do."""

    def __init__(self, base):
        manifest = requests.get(f"{base}/viaf/data/", headers={"Accept": "application/json"}).json()
        name = next(file["name"] for file in manifest["files"] if file["name"].endswith("clusters-rdf.nt.gz"))
        dump = gzip.decompress(requests.get(f"{base}/viaf/data/{name}").content)
        self.graph = rdflib.Graph().parse(data=dump, format="nt")
        self.base, self.sequence, self.seen = base, manifest["sequence"], []

    def follow(self):
        address, changed = f"{self.base}/changes?after={self.sequence}", set()
        while address:
            page = requests.get(address).json()
            for activity in page["orderedItems"]:
                assert activity["sequence"] == self.sequence + 1
                self.sequence += 1
                self.seen.append(activity["type"])
                changed.add(rdflib.URIRef(activity["object"]["id"]))
            address = page.get("next", {}).get("id")
        tracing = {one for term in IDENTITIES for one, other in self.graph.subject_objects(term) if other in changed}
        waiting = {one for term in IDENTITIES for one, other in self.graph.subject_objects(term) if "#" in other}
        changed |= tracing | waiting
        self.replace(changed)
        traced = {other for term in IDENTITIES for one, other in self.graph.subject_objects(term) if one in changed}
        self.replace({other for other in traced - changed if "#" not in other})

    def replace(self, changed):
        for uri in changed:
            concepts = set(self.graph.subjects(FOAF.focus, uri))
            for subject in {one for one in self.graph.subjects() if one == uri or one.startswith(uri + "/")} | concepts:
                self.graph.remove((subject, None, None))
        for uri in changed:
            response = requests.get(f"{uri}/viaf.nt", allow_redirects=False)
            if response.status_code == 200:
                self.graph.parse(data=response.content, format="nt")


@pytest.mark.parametrize("few", [500, 0], ids=["by transaction", "by bulk loader"])
@pytest.mark.slow
@pytest.mark.one_engine
def test_a_mirror_and_the_sparql_store_equal_the_server(sample, monkeypatch, few):
    monkeypatch.setattr(changes, "PAGE_SIZE", 4)
    monkeypatch.setattr(index, "_FEW", few)
    with running_server(sample) as server:
        save_dump(sample, Uris(server.url, sample.settings.sources), pytest.fail)
        mirror, client = Mirror(server.url), server.app.test_client()

        def check():
            link(sample)
            mirror.follow()
            server.catch_up()
            served = everything_served(client, sample)
            assert set(mirror.graph) == served
            served |= titles_served(client, sample)
            assert everything_in_sparql(client) == served
            assert f"are {len(served):,} triples" in client.get("/viaf/data/").text

        decide(sample, "different", "ELM:a102", "LINDE:a202")
        decide(sample, "same", "ELM:a109", "ELM:a110")
        load_records(sample, "ELM", person("a113", "", status="d"), person("a104", "", status="d"))
        check()
        decide(sample, "same", "ELM:a102", "LINDE:a202")
        load_records(sample, "ELM", person("a113", "Clemens, Samuel Langhorne", dates="1835-1910"))
        check()
        assert set(mirror.seen) == {"Create", "Update", "Deprecate", "Delete"}


@pytest.mark.one_engine
def test_the_feed_pages_through_the_log(sample, monkeypatch):
    monkeypatch.setattr(changes, "PAGE_SIZE", 10)
    with application(sample) as app:
        client = app.test_client()
        entry, pages = client.get("/changes").json, []
        following = entry["first"]
        while following:
            pages.append(client.get(following["id"]).json)
            following = pages[-1].get("next")
        total = entry["totalItems"]
        assert [item["sequence"] for page in pages for item in page["orderedItems"]] == list(range(1, total + 1))
        assert (pages[-1]["id"], pages[1]["prev"]) == (entry["last"]["id"], entry["first"])
        assert client.get(f"/changes?after={total}").json["orderedItems"] == []
        wrong = (f"?after={total + 1}", f"/{len(pages) + 1}", "?after=-1", "?after=²")
        assert [client.get(f"/changes{rest}").status_code for rest in wrong] == [404, 404, 400, 400]
        same(sample, "ELM:a109", "ELM:a110")
        assert client.get("/changes/1").json == pages[0]
        merge = next(one for one in client.get(f"/changes?after={total}").json["orderedItems"] if "target" in one)
        assert client.get(merge["object"]["id"]).location == merge["target"]["id"]


@pytest.mark.one_engine
def test_the_sparql_store_is_shared_and_survives_deletion(store):
    with application(store) as one, application(store) as two, application(store, "http://other.example") as other:
        assert everything_in_sparql(one.test_client()) == set()
        assert one.test_client().get("/changes/1").json["orderedItems"] == []
        publish(store, A=[person("1", "Aldous, Ann")])
        with ThreadPoolExecutor() as threads:
            list(threads.map(catch_up, (one, two, other)))
        expected = everything_served(one.test_client(), store)
        assert everything_in_sparql(two.test_client()) == expected
        assert everything_in_sparql(other.test_client()) == everything_served(other.test_client(), store) != expected
        assert len(list((store.folder / "indexes" / "sparql").iterdir())) == 2
        shutil.rmtree(store.folder / "indexes" / "sparql")
        assert one.test_client().get("/sparql?query=ASK{}").status_code == 503
        catch_up(one)
        assert everything_in_sparql(one.test_client()) == expected


@pytest.mark.one_engine
@pytest.mark.slow
def test_what_was_derived_from_a_log_that_is_rolled_back_is_dropped(store, tmp_path):
    publish(store, A=[person("1", "Aldous, Ann")])
    shutil.copytree(store.folder / "graph", tmp_path / "earlier")
    publish(store, A=[person("2", "Brook, Bea")])
    with application(store):
        save_dump(store, Uris(BASE, store.settings.sources), pytest.fail)
    store.close()
    shutil.rmtree(store.folder / "graph")
    shutil.move(tmp_path / "earlier", store.folder / "graph")
    publish(store, A=[person("3", "Crane, Cy")])
    with application(store) as app:
        assert everything_in_sparql(app.test_client()) == everything_served(app.test_client(), store)
        assert "There is no dump yet" in app.test_client().get("/viaf/data/").text


@pytest.mark.slow
def test_the_server_answers_throughout_a_load_and_a_link(store, onomast, tmp_path):
    names = [f"{a}{b}holm, Ida" for a in ("Al", "Ber", "Cor", "Dun", "Es") for b in ("ta", "vi", "ro", "ke", "mu")]
    records = [writer(at, name, f"19{at:02}-1999", work=f"Roads of {name}") for at, name in enumerate(names, 1)]
    publish(store, A=records)
    (tmp_path / "b.mrk").write_text("".join(records), encoding="utf-8")
    with running_server(store, follow=True) as server, ThreadPoolExecutor() as threads:

        def shape():
            graph = rdflib.Graph().parse(f"{server.url}/viaf/7/viaf.nt", format="nt")
            return tuple(
                len(list(graph.subjects(term))) for term in (FOAF.focus, SKOS.exactMatch, rdflib.PROV.generatedAtTime)
            )

        def matches():
            answer = requests.get(f"{server.url}/sparql", {"query": "SELECT * { ?a skos:exactMatch ?b }"})
            return len(answer.json()["results"]["bindings"])

        seen = {shape(), matches()}
        writing = threads.submit(lambda: (onomast("load", "--source", "B", "b.mrk"), onomast("link")))
        deadline = time.monotonic() + 300
        while not (writing.done() and (writing.exception() or 50 in seen)) and time.monotonic() < deadline:
            seen |= {shape(), matches()}
            time.sleep(0.02)
        writing.result()
        assert seen | {shape()} == {(1, 0, 0), (2, 2, 1), 0, 50}
