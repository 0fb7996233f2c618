"""The RDF of the sample."""

import pyoxigraph
import pytest
import rdflib
from linked_data import FORMATS, ONO, SCHEMA, fetch, id_of, titles_served, violations
from onomast.linker.status import status
from rdflib.namespace import DCTERMS, FOAF, OWL, PROV, RDF, RDFS, SKOS, VOID
from records import members
from running_server import BASE, application

DCAT = rdflib.Namespace("http://www.w3.org/ns/dcat#")


@pytest.fixture(scope="module")
def client(module_sample):
    with application(module_sample) as app:
        yield app.test_client()


@pytest.fixture(scope="module")
def everything(client, module_sample):
    graph = rdflib.Graph()
    for number in members(module_sample):
        graph += fetch(client, f"/viaf/{number}", "application/n-triples")
    for path in ("/viaf/data", "/sparql", "/authorityScheme/ELM"):
        graph += fetch(client, path)
    for triple in titles_served(client, module_sample):
        graph.add(triple)
    return graph


def person_of(store, key):
    return rdflib.URIRef(f"{BASE}/viaf/{id_of(store, key)}")


def concept(sid):
    return rdflib.URIRef(f"{BASE}/viaf/sourceID/{sid.replace('|', '%7C')}#skos:Concept")


@pytest.mark.one_engine
def test_the_four_serialisations_are_one_graph(client, module_sample):
    paths = [f"/viaf/{id_of(module_sample, key)}/" for key in ("ELM:a112", "ELM:a130", "SAULE:a301", "SAULE:a316")]
    for path in [*paths, "/viaf/data/", "/sparql", "/ontology"]:
        first, *others = (set(fetch(client, path, media_type)) for media_type in FORMATS)
        assert len(first) > 10
        assert others == [first] * 3
        for media_type in FORMATS:
            data = client.get(path, headers={"Accept": media_type}).data
            assert len(set(pyoxigraph.parse(data, pyoxigraph.RdfFormat.from_media_type(media_type)))) == len(first)


def test_a_person_has_viafs_shape(everything, module_sample):
    twain, record = person_of(module_sample, "ELM:a112"), concept("ELM|a112")
    for triple in [
        (twain + "/", FOAF.primaryTopic, twain),
        (twain, RDF.type, SCHEMA.Person),
        (twain, SKOS.prefLabel, rdflib.Literal("Mark Twain", lang="de")),
        (twain, SCHEMA.birthDate, rdflib.Literal("1835-11-30")),
        (twain, SCHEMA.sameAs, rdflib.URIRef("https://elm.example.org/authorities/a112")),
        (record, FOAF.focus, twain),
        (record, SKOS.prefLabel, rdflib.Literal("Twain, Mark, 1835-1910")),
        (record, SKOS.exactMatch, concept("LINDE|a209")),
    ]:
        assert triple in everything


def test_a_pseudonym_is_related_and_not_the_same(everything, module_sample):
    twain, clemens = person_of(module_sample, "ELM:a112"), person_of(module_sample, "ELM:a113")
    assert set(everything.predicates(twain, clemens)) == {ONO.realIdentity}
    assert set(everything.predicates(clemens, twain)) == {ONO.pseudonym}
    for same in (SCHEMA.sameAs, OWL.sameAs):
        assert not set(everything.objects(twain, same)) & set(everything.objects(clemens, same))


def test_a_link_has_its_grounds(everything):
    links = list(everything.subjects(RDF.type, ONO.Link))
    assert len(links) > 20
    for link in links:
        weights = [everything.value(piece, ONO.weight).value for piece in everything.objects(link, ONO.evidence)]
        assert float(sum(weights)) == pytest.approx(float(everything.value(link, ONO.score)), abs=0.011)
        assert everything.value(link, PROV.generatedAtTime).value.tzinfo
    by_title = everything.objects(everything.value(None, ONO.left, concept("ELM|a112")), ONO.evidence)
    assert "The adventures of Tom Sawyer" in {str(everything.value(piece, ONO.leftValue)) for piece in by_title}


@pytest.mark.one_engine
def test_all_of_it_conforms_to_the_shapes(client, everything):
    assert violations(client, everything) == ""


@pytest.mark.parametrize(
    "fault",
    [
        lambda graph, person: graph.add((person, SKOS.prefLabel, rdflib.Literal("Another", lang="en"))),
        lambda graph, _: graph.add((concept("ELM|a112"), SKOS.altLabel, rdflib.Literal("Twain, Mark, 1835-1910"))),
        lambda graph, person: graph.add((person, OWL.sameAs, graph.value(person, ONO.realIdentity))),
        lambda graph, _: graph.remove((None, ONO.weight, None)),
        lambda graph, _: graph.remove((None, PROV.generatedAtTime, None)),
    ],
)
@pytest.mark.one_engine
def test_the_shapes_notice_faults(client, module_sample, fault):
    person = person_of(module_sample, "ELM:a112")
    graph = fetch(client, person)
    fault(graph, person)
    assert violations(client, graph)


@pytest.mark.slow
def test_every_uri_that_is_minted_dereferences(client, everything):
    endpoints = set(everything.objects(None, DCAT.endpointURL | DCAT.endpointDescription))
    documents = {}
    for uri in {term for triple in everything for term in triple} - endpoints:
        if isinstance(uri, rdflib.URIRef) and uri.startswith(BASE):
            documents.setdefault(uri.defrag(), []).append(uri)
    assert len(documents) > 150
    for document, uris in documents.items():
        assert set(uris) <= set(fetch(client, document, "application/n-triples").subjects()), document
    for endpoint in endpoints:
        assert client.get(endpoint.removeprefix(BASE)).status_code in (200, 400)


@pytest.mark.one_engine
def test_the_vocabulary_explains_every_term(client):
    vocabulary, page = fetch(client, "/ontology"), client.get("/ontology").text
    used = {term for triple in fetch(client, "/shapes") for term in triple if term.startswith(str(ONO))}
    assert len(used) > 20
    for term in used:
        assert vocabulary.value(term, RDFS.comment)
        assert f'id="{term.fragment}"' in page


def test_the_dataset_has_counts_endpoints_and_licences(client, module_sample):
    graph, dataset, counts = (
        fetch(client, "/.well-known/void"),
        rdflib.URIRef(f"{BASE}/viaf/data"),
        status(module_sample),
    )
    assert graph.value(dataset, VOID.entities).value == counts.clusters
    assert graph.value(dataset, VOID.sparqlEndpoint) == rdflib.URIRef(f"{BASE}/sparql")
    total = client.get("/sparql", query_string={"query": "SELECT (COUNT(*) AS ?n) {?s ?p ?o}"}).json
    assert str(graph.value(dataset, VOID.triples)) == total["results"]["bindings"][0]["n"]["value"]
    for code, own in counts.sources.items():
        scheme = rdflib.URIRef(f"{BASE}/authorityScheme/{code}")
        assert graph.value(scheme, VOID.entities).value == own.persons
        assert list(graph.objects(scheme, DCTERMS.license | DCTERMS.rights))
    assert client.get("/authorityScheme/NONE").status_code == 404
