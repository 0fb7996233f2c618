"""A cluster's four RDF representations, the vocabulary and its shapes."""

from dataclasses import dataclass
from functools import partial
from importlib.resources import files

import pyoxigraph
from flask import Flask, Response

from ...ontology.clusters import Cluster
from ..web.negotiation import content_type, negotiate
from ..web.openapi import describe, operation
from ..web.pages import MEDIA_TYPES, page
from ..web.representations import Representation, add_representation
from ..web.service import Service, graph
from ..web.uris import Uris
from .identities import stated_identities
from .person import describe_cluster
from .serialisations import BY_MEDIA_TYPE, SERIALISATIONS, Serialisation
from .terms import names


def register(app: Flask, service: Service) -> None:
    uris = service.uris
    for form in SERIALISATIONS:
        render = partial(_cluster, form, uris)
        add_representation(app, Representation(form.suffix, form.media_types, render, render))
    vocabulary, shapes = _Document("vocabulary.ttl", uris.vocabulary, uris), _Document("shapes.ttl", uris.shapes, uris)

    def terms() -> Response:
        if (media_type := negotiate(MEDIA_TYPES)) != "text/html":
            return vocabulary.serve(media_type)
        return page("Vocabulary", "vocabulary.html", uris=uris, terms=vocabulary.terms())

    rdf_types = sorted(BY_MEDIA_TYPE, key=lambda name: name != "text/turtle")
    app.add_url_rule("/ontology", "vocabulary", terms)
    app.add_url_rule("/shapes", "shapes", lambda: shapes.serve(negotiate(rdf_types)))
    describe(app, "/ontology", get=operation("The vocabulary of links and identities", gives=MEDIA_TYPES))
    describe(app, "/shapes", get=operation("The SHACL shapes of the linked data", gives=rdf_types))


def _cluster(form: Serialisation, uris: Uris, cluster: Cluster) -> bytes:
    identities = stated_identities(graph(), uris, [cluster]).get(cluster.id, ())
    return form.write(describe_cluster(cluster, uris, identities), uris.base)


@dataclass(frozen=True)
class _Term:
    name: str
    label: str
    comment: str


class _Document:
    """A Turtle file of `ontology/`. Its IRIs are relative, so its terms dereference wherever it is served."""

    def __init__(self, name: str, address: str, uris: Uris) -> None:
        text = (files("onomast.ontology") / name).read_bytes()
        self._names = names(uris.base)
        self._triples = [quad.triple for quad in pyoxigraph.parse(text, pyoxigraph.RdfFormat.TURTLE, base_iri=address)]

    def serve(self, media_type: str) -> Response:
        form = pyoxigraph.RdfFormat.from_media_type(BY_MEDIA_TYPE[media_type].media_types[0])
        prefixes = self._names.prefixes | {"sh": "http://www.w3.org/ns/shacl#"}
        body = pyoxigraph.serialize(self._triples, format=form, prefixes=prefixes)
        return Response(body, content_type=content_type(media_type))

    def terms(self) -> list[_Term]:
        said: dict[str, dict[str, str]] = {}
        for triple in self._triples:
            if isinstance(triple.subject, pyoxigraph.NamedNode) and isinstance(triple.object, pyoxigraph.Literal):
                said.setdefault(triple.subject.value, {})[triple.predicate.value] = triple.object.value
        label, comment = self._names["rdfs:label"], self._names["rdfs:comment"]
        return [_Term(uri.partition("#")[2], own[label], own[comment]) for uri, own in said.items() if "#" in uri]
