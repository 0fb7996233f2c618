"""RDF as plain tuples, which are several times quicker to make and write than a library's objects."""

import re
from functools import lru_cache

# A prefixed predicate, a value, and what the value is: IRI, PLAIN, a language tag after `@`, or a prefixed datatype.
Statement = tuple[str, str, str]
# A subject's IRI, and what is said about it. There are no blank nodes, so every triple is the same in every copy.
Resource = tuple[str, list[Statement]]

IRI = "iri"
PLAIN = ""
TERM = "term"  # an IRI that is written as a prefixed name
TIME = "xsd:dateTime"
INTEGER = "xsd:integer"
BOOLEAN = "xsd:boolean"

_NAMESPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "schema": "http://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "prov": "http://www.w3.org/ns/prov#",
    "void": "http://rdfs.org/ns/void#",
    "genont": "http://www.w3.org/2006/gen/ont#",
    "dcat": "http://www.w3.org/ns/dcat#",
    "spdx": "http://spdx.org/rdf/terms#",
    "sd": "http://www.w3.org/ns/sparql-service-description#",
}
_BREAKS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_NOT_CHARACTERS = re.compile("[\ud800-\udfff\ufffe\uffff]")


class PrefixedNames(dict[str, str]):
    """The full IRI of each prefixed name."""

    def __init__(self, base: str) -> None:
        self.prefixes = _NAMESPACES | {"ono": f"{base}/ontology#"}

    def __missing__(self, name: str) -> str:
        prefix, _, local = name.partition(":")
        full = self[name] = self.prefixes[prefix] + local
        return full


@lru_cache(maxsize=8)
def names(base: str) -> PrefixedNames:
    return PrefixedNames(base)


def clean(text: str) -> str:
    """The text on one line and without characters that XML forbids, so that all serialisations carry the same text."""
    return text if text.isprintable() else _NOT_CHARACTERS.sub("\ufffd", _BREAKS.sub(" ", text))


def is_a(name: str) -> Statement:
    return "rdf:type", name, TERM


def decimal(predicate: str, number: float) -> Statement:
    """A statement with a number, in the form that a SPARQL store returns, so that query results equal the document."""
    digits = f"{number:.6f}".rstrip("0").rstrip(".")
    return predicate, "0" if digits == "-0" else digits, "xsd:decimal"
