"""Title records as linked data: their addresses, their dump, and how SPARQL follows them."""

import gzip

import pytest
import rdflib
import requests
from linked_data import FORMATS, ONO, SCHEMA, fetch, id_of, publish, titles_served, violations
from onomast.linker.core.decisions import decide
from onomast.linker.pipeline.steps import link
from onomast.publish.app import catch_up
from onomast.publish.dumps import schedule, writer
from onomast.publish.dumps.folder import DumpFolder
from onomast.publish.site.examples import EXAMPLES
from onomast.publish.web.uris import Uris
from rdflib import Literal, URIRef
from rdflib.namespace import DCTERMS, RDF, VOID
from records import load_records, person, title
from running_server import BASE, application, running_server

ANN, BEA, CY = "Aldous, Ann$4aut$0(A)1", "Brook, Bea$4trl$0(A)2", "Crane, Cy$0(A)3"
PERSONS = [person("1", "Aldous, Ann"), person("2", "Brook, Bea"), person("3", "Crane, Cy")]
FIELDS = [
    "008  " + f"990101s1999{'':24}eng  ".replace(" ", "\\"),
    "020  \\\\$a0-14-143951-3",
    "264  \\1$aLeeds :$bMarsh & Fen,$c1999.",
    f"600  10$a{CY}",
]
WORK = title("t1", 'Salt <roads> :$ba "life" /$cby Ann Aldous.', ANN, BEA, "Nobody, Known", fields=FIELDS)


def cluster_of(store, key):
    return URIRef(f"{BASE}/viaf/{id_of(store, key)}")


def in_sparql(app):
    catch_up(app)
    query = f"CONSTRUCT {{ ?s ?p ?o }} {{ ?s ?p ?o FILTER STRSTARTS(STR(?s), '{BASE}/title/') }}"
    found = app.test_client().get("/sparql", query_string={"query": query}, headers={"Accept": "text/turtle"})
    return set(rdflib.Graph().parse(data=found.data, format="turtle"))


def test_a_title_is_a_creative_work_with_its_persons(store, onomast):
    publish(store, A=[*PERSONS, WORK])
    uri = URIRef(f"{BASE}/title/A:t1")
    ann, bea, cy = (cluster_of(store, f"A:{number}") for number in "123")
    with application(store) as app:
        client = app.test_client()
        first, *others = (fetch(client, uri, media_type) for media_type in FORMATS)
        assert set(first.predicate_objects(uri)) == {
            (RDF.type, SCHEMA.CreativeWork),
            (ONO.source, Literal("A")),
            (DCTERMS.identifier, Literal("t1")),
            (SCHEMA.name, Literal("Salt <roads>")),
            (SCHEMA.alternativeHeadline, Literal('a "life"')),
            (ONO.responsibility, Literal("by Ann Aldous")),
            (SCHEMA.datePublished, Literal("1999")),
            (SCHEMA.isbn, Literal("9780141439518")),
            (SCHEMA.publisher, Literal("Marsh & Fen")),
            (DCTERMS.language, URIRef("http://id.loc.gov/vocabulary/languages/eng")),
            *[(SCHEMA.contributor, ann), (SCHEMA.author, ann), (SCHEMA.contributor, bea), (SCHEMA.translator, bea)],
            (SCHEMA.about, cy),
        }
        assert [set(other) for other in others] == [set(first)] * 3
        assert violations(client, first) == ""
        assert violations(client, first + rdflib.Graph().add((uri, SCHEMA.contributor, Literal("Ann"))))
        assert in_sparql(app) == set(others[0])

        for address in "/title/A:t1", "/record?title=A:t1":
            page = client.get(address).text
            assert all(f'href="{one.removeprefix(BASE)}/"' in page for one in (ann, bea, cy))
            assert f"<code>{uri}</code>" in page
        assert "Accept" in client.get("/title/A:t1").vary
        assert client.get("/title/A:t1", headers={"Accept": "image/png"}).status_code == 406
        assert [client.get(f"/title/{key}").status_code for key in ("A:1", "A:t2", "t1", "%00")] == [404] * 4

        folder, dump = writer.save_dump(store, Uris(BASE, store.settings.sources), pytest.fail)
        (name,) = (file.name for file in dump.files if file.name.endswith("-titles-rdf.nt.gz"))
        lines = gzip.decompress((folder / name).read_bytes()).decode()
        assert lines == client.get("/title/A:t1?httpAccept=application/n-triples").text
        assert lines == onomast("export", "rdf", "--titles", "--base-url", BASE).stdout
        dataset = fetch(client, "/viaf/data/")
        assert URIRef(f"{BASE}/viaf/data/{name}") in dataset.objects(None, VOID.dataDump)
        assert dataset.value(dataset.value(None, VOID["class"], SCHEMA.CreativeWork), VOID.entities).value == 1


@pytest.mark.slow
def test_sparql_follows_titles_and_their_persons(store):
    publish(store, A=[*PERSONS[:2], WORK, title("t2", "Fens", ANN, BEA), title("t3", "Anonymous")])
    with application(store) as app:
        client = app.test_client()

        def contributors(number):
            served = titles_served(client, store)
            assert in_sparql(app) == served
            total = client.get("/sparql", query_string={"query": "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"}).json
            stated = next(fetch(client, "/viaf/data/").objects(None, VOID.triples))
            assert str(stated) == total["results"]["bindings"][0]["n"]["value"]
            return {o for s, p, o in served if (s, p) == (URIRef(f"{BASE}/title/A:{number}"), SCHEMA.contributor)}

        publish(store, A=[title("t3", "Still anonymous")])
        assert contributors("t3") == set()
        publish(store, A=[PERSONS[2], title("t2", "Fens", ANN, CY)])
        assert contributors("t2") == {cluster_of(store, "A:1"), cluster_of(store, "A:3")}
        decide(store, "same", "A:1", "A:2")
        link(store)
        assert contributors("t1") == {cluster_of(store, "A:2")}
        publish(store, A=[title("t1", "Gone", status="d"), person("3", "", status="d")])
        assert (contributors("t1"), contributors("t2")) == (set(), {cluster_of(store, "A:1")})
        assert client.get("/title/A:t1").status_code == 410


@pytest.mark.one_engine
def test_a_link_that_onomast_made_is_marked(store):
    provenance = "883  0\\$81\\p$aonomast-titles"
    publish(store, A=[*PERSONS, title("t1", "Fens", ANN, f"{BEA}$81\\p", fields=[provenance])])
    with application(store) as app:
        found = fetch(app.test_client(), "/title/A:t1")
        assert list(found.objects(None, ONO.linkedByMachine)) == [cluster_of(store, "A:2")]
        assert violations(app.test_client(), found) == ""


@pytest.mark.one_engine
@pytest.mark.slow
def test_sparql_follows_the_machines_and_the_cataloguers_title_links(sample, onomast):
    bare, misfiled = URIRef(f"{BASE}/title/ELM:t104"), URIRef(f"{BASE}/title/ELM:t133")
    verne, westmacott = cluster_of(sample, "ELM:a101"), cluster_of(sample, "ELM:a117")
    with application(sample) as app:

        def persons(uri, *command):
            onomast("titles", *command)
            found = {triple for triple in in_sparql(app) if triple[0] == uri}
            assert found == set(fetch(app.test_client(), uri))
            return [[o for _, p, o in found if p == term] for term in (SCHEMA.contributor, ONO.linkedByMachine)]

        assert persons(bare, "link", "--source", "ELM") == [[verne], [verne]]
        assert persons(misfiled, "pseudonyms") == [[westmacott], [westmacott]]
        assert persons(bare, "decide", "same", "ELM:t104", "Verne, Jules", "ELM:a101") == [[verne], []]
        assert persons(bare, "decide", "different", "ELM:t104", "Verne, Jules", "ELM:a101") == [[], []]


@pytest.mark.one_engine
@pytest.mark.slow
def test_titles_can_be_left_out_of_sparql(store):
    publish(store, A=[*PERSONS, WORK])
    with application(store) as app:
        assert in_sparql(app)
    store.settings_path.write_text("sparql_titles = false")
    with type(store)(store.folder) as again, application(again) as app:
        publish(again, A=[title("t2", "Fens", ANN)])
        assert in_sparql(app) == set()
        assert app.test_client().get("/sparql?query=ASK{?s a schema:Person}").json["boolean"]
        assert titles_served(app.test_client(), again)


@pytest.mark.one_engine
def test_any_number_makes_an_address(store):
    numbers = ["a/b", "a b+c", "é#?%41", "x/../y", '<&">', "http://example.org//1"]
    publish(store, A=[PERSONS[0], *(title(number, "Fens", ANN) for number in numbers)])
    with running_server(store, "/names") as server:
        query = "SELECT * { ?uri a schema:CreativeWork ; dcterms:identifier ?number }"
        rows = requests.get(f"{server.url}/sparql", {"query": query}).json()["results"]["bindings"]
        assert sorted(row["number"]["value"] for row in rows) == sorted(numbers)
        for row in rows:
            uri = URIRef(row["uri"]["value"])
            assert rdflib.Graph().parse(uri).value(uri, DCTERMS.identifier) == Literal(row["number"]["value"])
        assert "Fens" in requests.get(f"{server.url}/viaf/1/titles").text, "these titles have no publisher"


@pytest.mark.one_engine
def test_a_changed_title_alone_makes_the_next_days_dump_due(store, monkeypatch):
    publish(store, A=PERSONS)
    uris = Uris(BASE, store.settings.sources)
    monkeypatch.setattr(writer, "now", lambda: "2020-01-01T00:00:00Z")
    writer.save_dump(store, uris, pytest.fail)

    def is_due():
        with store.reading() as graph:
            return schedule.is_due(DumpFolder(store, uris), graph)

    load_records(store, "A", title("t1", "Anonymous"))
    assert not is_due()
    link(store)
    assert is_due()


@pytest.mark.one_engine
def test_who_wrote_with_whom(sample):
    with application(sample) as app:
        answer = app.test_client().get("/sparql", query_string={"query": dict(EXAMPLES)["Who wrote with whom"]})
    rows = answer.json["results"]["bindings"]
    found = {frozenset((row["name"]["value"], row["otherName"]["value"])): row["titles"]["value"] for row in rows}
    assert found[frozenset(("Jules Verne", "Robert Baldick"))] == "1"
    assert int(found[frozenset(("Lewis Carroll", "John Tenniel"))]) >= 2
