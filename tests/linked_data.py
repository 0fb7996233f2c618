"""Reading and validating what the publisher serves."""

import pyshacl
import rdflib
from onomast.cypher.stored.records import record_keys
from onomast.linker.pipeline.steps import link
from records import load_records, members, person
from running_server import BASE

SCHEMA = rdflib.Namespace("http://schema.org/")
ONO = rdflib.Namespace(f"{BASE}/ontology#")
FORMATS = {
    "application/rdf+xml": "xml",
    "text/turtle": "turtle",
    "application/n-triples": "nt",
    "application/ld+json": "json-ld",
}


def fetch(client, address, media_type="text/turtle", status=200):
    response = client.get(
        BASE + address.removeprefix(BASE), headers={"Accept": media_type}, follow_redirects=status == 200
    )
    assert (response.status_code, response.mimetype) == (status, media_type), address
    return rdflib.Graph().parse(data=response.data, format=FORMATS[media_type])


def titles_served(client, store):
    """The triples at the addresses of all live title records."""
    with store.reading() as graph:
        keys = [
            key for rows in record_keys(graph, "title") for key, live, name_title in rows if live and not name_title
        ]
    return {triple for key in keys for triple in fetch(client, f"/title/{key}", "application/n-triples")}


def violations(client, graph):
    conforms, _, report = pyshacl.validate(graph, shacl_graph=fetch(client, "/shapes"))
    return "" if conforms else report


def id_of(store, key):
    return next(number for number, keys in members(store).items() if key in keys)


def writer(number, name, dates, *fields, work="Salt roads of the northern marshes", **more):
    """A record with enough in it for its twin in another source to be linked."""
    return person(number, name, f"672  \\0$a{work}", *fields, dates=dates, **more)


def publish(store, **records):
    for source, own in records.items():
        load_records(store, source, *own)
    link(store)
