"""The SPARQL endpoint, through a real server."""

import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pyoxigraph
import pytest
import rdflib
import requests
from hypothesis import given, settings
from hypothesis import strategies as st
from onomast.publish.sparql.pool import Limits
from onomast.publish.sparql.worker import RefusalError, check_no_service
from records import members
from running_server import running_server
from SPARQLWrapper import CSV, JSON, POST, POSTDIRECTLY, TSV, XML, SPARQLWrapper

pytestmark = pytest.mark.one_engine
PERSONS = "SELECT ?person { ?person a <http://schema.org/Person> }"
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"


@pytest.fixture(scope="module")
def server(module_sample):
    with running_server(module_sample, sparql_limits=Limits(seconds=60, memory_mb=200, rows=1000, result_mb=1)) as one:
        yield one


def ask(server, query, accept="*/*", **more):
    return requests.post(f"{server.url}/sparql", {"query": query, **more}, headers={"Accept": accept})


@pytest.fixture(scope="module")
def listener():
    """Its address, and the connections that were made to it."""
    calls = []
    with socket.create_server(("127.0.0.1", 0)) as own:

        def listen():
            with suppress(OSError):
                while True:
                    with own.accept()[0] as connection:
                        calls.append(connection.recv(1000))

        threading.Thread(target=listen, daemon=True).start()
        yield f"http://127.0.0.1:{own.getsockname()[1]}/", calls


def test_sparqlwrapper_queries_in_each_way_and_format(server, module_sample):
    expected = {f"{server.url}/viaf/{number}" for number in members(module_sample)}

    def result(query, form, method="GET", directly=False):
        client = SPARQLWrapper(f"{server.url}/sparql", returnFormat=form)
        client.setQuery(query)
        client.setMethod(method)
        if directly:
            client.setRequestMethod(POSTDIRECTLY)
        return client.queryAndConvert()

    for way in [(), (POST,), (POST, True)]:
        assert {row["person"]["value"] for row in result(PERSONS, JSON, *way)["results"]["bindings"]} == expected
    assert {node.firstChild.data for node in result(PERSONS, XML).getElementsByTagName("uri")} == expected
    assert set(result(PERSONS, CSV).decode().split()[1:]) == expected
    assert set(result(PERSONS, TSV).decode().split()[1:]) == {f"<{uri}>" for uri in expected}
    assert result('ASK { ?s schema:name "Mark Twain"@en }', JSON)["boolean"] is True
    assert set(map(str, result("CONSTRUCT WHERE { ?s a schema:Person }", XML).subjects())) == expected


@pytest.mark.parametrize("accept", ["text/turtle", "application/n-triples", "application/ld+json"])
def test_graphs_in_other_formats(server, accept):
    response = ask(server, "DESCRIBE <viaf/1>", accept)
    assert response.headers["Content-Type"].startswith(accept)
    assert set(map(str, rdflib.Graph().parse(data=response.content, format=accept).subjects())) == {
        f"{server.url}/viaf/1"
    }


def test_values_survive(server):
    query = r"""SELECT * { VALUES (?a ?b) { ("tab\t\"line\n"@en UNDEF) (UNDEF UNDEF) ("" "x"^^<urn:t>) } }"""
    assert ask(server, query).json()["results"]["bindings"] == [
        {"a": {"type": "literal", "value": 'tab\t"line\n', "xml:lang": "en"}},
        {},
        {"a": {"type": "literal", "value": ""}, "b": {"type": "literal", "value": "x", "datatype": "urn:t"}},
    ]
    assert ask(server, "SELECT * {}").json()["results"]["bindings"] == [{}]
    assert ask(server, "SELECT ?x { VALUES ?x { UNDEF UNDEF } }").json()["results"]["bindings"] == [{}, {}]
    assert ask(server, PERSONS, **{"default-graph-uri": "urn:none"}).json()["results"]["bindings"] == []


def test_wrong_requests(server):
    address = f"{server.url}/sparql"
    assert "well-formed" in ask(server, "SELECT {", "application/json").json()["detail"]
    assert ask(server, "").status_code == 400
    assert ask(server, ["ASK {}", "ASK {}"]).status_code == 400
    assert ask(server, PERSONS, **{"default-graph-uri": "no iri"}).status_code == 400
    assert ask(server, "SELECT (<urn:unknown>(1) AS ?x) {}").status_code == 400
    assert ask(server, "CONSTRUCT { <urn:a> <urn:1> 1 } {}", "application/rdf+xml").status_code in (200, 400)
    assert ask(server, PERSONS, "text/turtle").status_code == 406
    assert ask(server, PERSONS + " " * 50_000).status_code == 413
    assert requests.post(address, json={"query": PERSONS}).status_code == 415
    assert requests.post(address, b"\xff", headers={"Content-Type": "application/sparql-query"}).status_code == 400


def test_updates_are_refused(server, listener):
    address, calls = listener
    for update in ("DELETE WHERE { ?s ?p ?o }", f"LOAD <{address}>", "ASK {} ; DROP ALL"):
        assert requests.post(f"{server.url}/sparql", {"update": update}).status_code == 403
        direct = {"Content-Type": "application/sparql-update"}
        assert requests.post(f"{server.url}/sparql", update, headers=direct).status_code == 403
        refused = ask(server, update)
        assert refused.status_code == 400
        assert "read-only" in refused.text
    assert ask(server, f"ASK FROM <{address}> {{ ?s ?p ?o }}").json()["boolean"] is False
    assert ask(server, "ASK { ?s ?p ?o }").json()["boolean"] is True
    assert calls == []


# Each makes pyoxigraph connect, and most mislead a scanner that skips comments, strings or IRIs.
CALLING = [
    "ASK { SERVICE <URL> {} }",
    "ASK{sErViCe silent<URL>{}}",
    "ASK { SERVICE # comment\n <URL> {} }",
    "ASK { # comment\rSERVICE <URL> {} }",
    "PREFIX a: <urn:a#> ASK { SERVICE <URL> {} }",
    "PREFIX a: <URL> ASK { SERVICEa:b {} }",
    "PREFIX : <URL> ASK { SERVICE:b {} }",
    "ASK { BIND('#' AS ?a) SERVICE <URL> {} }",
    r'ASK { BIND("\\" AS ?a) SERVICE <URL> {} BIND("" AS ?b) }',
    "ASK { BIND('''it's''' AS ?a) SERVICE <URL> {} BIND('' AS ?b) }",
    r"PREFIX a: <urn:a> ASK { BIND(a:\# AS ?a) SERVICE <URL> {} }",
    "PREFIX : <URL> ASK { FILTER(1<2)SERVICE:b#>\n{} }",
    "ASK { FILTER EXISTS { SELECT * { SERVICE <URL> {} } } }",
]


@pytest.mark.parametrize("query", CALLING)
def test_service_is_refused(server, listener, query):
    address, calls = listener
    query = query.replace("URL", address)
    with suppress(OSError, RuntimeError):
        pyoxigraph.Store().query(query)
    assert calls, "unguarded, the query must reach the listener"
    calls.clear()
    response = ask(server, query)
    assert (response.status_code, calls) == (400, [])
    assert "SERVICE" in response.text


@pytest.mark.parametrize("word", [r"\u0053ERVICE", r"serv\U00000069ce", r"\u005Cu0053ERVICE", "ſERVICE", "SERVİCE"])
def test_service_in_escapes_is_refused(server, listener, word):
    address, calls = listener
    assert (ask(server, f"ASK {{ {word} <{address}> {{}} }}").status_code, calls) == (400, [])


def test_the_word_alone_is_no_fault(server):
    query = """PREFIX service: <urn:service#> # SERVICE <urn:a> {}
        SELECT ?service ?Service { BIND("civil SERVICE <urn:a> {}" AS ?service) BIND(service:load AS ?Service) }"""
    (row,) = ask(server, query).json()["results"]["bindings"]
    assert (row["service"]["value"], row["Service"]["value"]) == ("civil SERVICE <urn:a> {}", "urn:service#load")


_BEFORE = ["?s ?p true", "?s ?p 1", "?s ?p ?o;", "?s ?p :", "?s ?p ?o.", "{}", "#", "\n", " ", "'", '"', "FILTER(1<2)"]


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    before=st.lists(st.sampled_from(_BEFORE), max_size=3),
    prefix=st.sampled_from(["a", "service", "trueservice", "servicesilent"]),
    rest=st.sampled_from([":a{}", " :a {}", "silent:a{}", ":{}", ":a ?x {}"]),
)
def test_what_the_guard_lets_pass_makes_no_call(listener, before, prefix, rest):
    address, calls = listener
    query = (
        f"PREFIX : <{address}> PREFIX {prefix}: <{address}> ASK {{ {{}} UNION {{}} {''.join(before)}service{rest}\n}}"
    )
    store = pyoxigraph.Store()
    store.update(f"INSERT DATA {{ <urn:s> <urn:p> true, 1, <{address}> }}")
    with suppress(RefusalError, SyntaxError):
        check_no_service(query, address)
        store.query(query)
    assert calls == []


@pytest.mark.slow
def test_limits_of_rows_size_and_memory(server):
    assert len(ask(server, "SELECT * { ?s ?p ?o } LIMIT 1000").json()["results"]["bindings"]) == 1000
    for query, word in [
        ("SELECT * { ?s ?p ?o } LIMIT 1001", "1,000 rows"),
        ("CONSTRUCT WHERE { ?s ?p ?o }", "1,000 rows"),
        ("SELECT (GROUP_CONCAT(STR(?s)) AS ?all) { ?s ?p ?o . ?t a schema:Person }", "1 MB"),
        ("SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c ?f", "200 MB"),
        ("ASK { FILTER" + "(" * 20_000 + "1" + ")" * 20_000 + "}", "nested"),
    ]:
        response = ask(server, query)
        assert response.status_code == 400
        assert word in response.text
    assert ask(server, "ASK {}").json()["boolean"] is True


@pytest.mark.slow
def test_a_runaway_query_is_killed_while_others_go_on(module_sample):
    with running_server(module_sample, sparql_limits=Limits(seconds=5)) as server, ThreadPoolExecutor() as threads:
        runaway, meanwhile = threads.submit(ask, server, RUNAWAY), 0
        while not runaway.done():
            assert requests.get(f"{server.url}/viaf/1/rdf.xml").ok
            assert ask(server, "ASK {}").ok
            meanwhile += 1
        assert meanwhile > 2
        assert runaway.result().status_code == 503
        assert "limit of 5 s" in runaway.result().text
        assert ask(server, PERSONS).ok


@pytest.mark.slow
def test_too_many_queries_are_turned_away(module_sample):
    limits = Limits(seconds=2, running=1, waiting=0)
    with running_server(module_sample, sparql_limits=limits) as server, ThreadPoolExecutor() as threads:
        answers = list(threads.map(ask, [server] * 2, [RUNAWAY] * 2))
    assert sorted(answer.headers.get("Retry-After", "") for answer in answers) == ["", "5"]


def test_the_service_describes_itself(server):
    graph = rdflib.Graph().parse(f"{server.url}/sparql")
    sd, endpoint = (
        rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#"),
        rdflib.URIRef(f"{server.url}/sparql"),
    )
    assert graph.value(endpoint, sd.endpoint) == endpoint
    assert "60 seconds" in graph.value(endpoint, rdflib.RDFS.comment)
