"""The four serialisations. Text must have passed through `clean`."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import msgspec

from .terms import IRI, TERM, Resource, names

XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_REFERENCES = frozenset({IRI, TERM})


def n_triples(resources: Sequence[Resource], base: str) -> bytes:
    full = names(base)
    lines: list[str] = []
    for subject, statements in resources:
        for predicate, value, kind in statements:
            if kind in _REFERENCES:
                lines.append(f"<{subject}> <{full[predicate]}> <{value if kind == IRI else full[value]}> .\n")
            else:
                mark = kind if not kind or kind[0] == "@" else f"^^<{full[kind]}>"
                lines.append(f'<{subject}> <{full[predicate]}> "{_quoted(value)}"{mark} .\n')
    return "".join(lines).encode()


def turtle(resources: Sequence[Resource], base: str) -> bytes:
    parts = [f"@prefix {prefix}: <{namespace}> .\n" for prefix, namespace in names(base).prefixes.items()]
    for subject, statements in resources:
        lines = [
            f"{'a' if predicate == 'rdf:type' else predicate} "
            + ", ".join([_turtle_object(value, kind) for _, value, kind in same])
            for predicate, same in groupby(statements, itemgetter(0))
        ]
        parts += (f"\n<{subject}>\n    ", " ;\n    ".join(lines), " .\n")
    return "".join(parts).encode()


def _turtle_object(value: str, kind: str) -> str:
    if kind in _REFERENCES:
        return f"<{value}>" if kind == IRI else value
    return f'"{_quoted(value)}"{kind if not kind or kind[0] == "@" else "^^" + kind}'


def _quoted(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')


def rdf_xml(resources: Sequence[Resource], base: str) -> bytes:
    """Flat descriptions, as VIAF writes them: some clients read this as plain XML."""
    full = names(base)
    lines = [XML_DECLARATION + _xml_root(base)]
    for subject, statements in resources:
        lines.append(f'  <rdf:Description rdf:about="{_escaped(subject)}">')
        for predicate, value, kind in statements:
            if kind in _REFERENCES:
                lines.append(f'    <{predicate} rdf:resource="{_escaped(value if kind == IRI else full[value])}"/>')
            else:
                mark = kind and (f' xml:lang="{kind[1:]}"' if kind[0] == "@" else f' rdf:datatype="{full[kind]}"')
                lines.append(f"    <{predicate}{mark}>{_escaped(value)}</{predicate}>")
        lines.append("  </rdf:Description>")
    lines.append("</rdf:RDF>\n")
    return "\n".join(lines).encode()


def rdf_xml_line(resources: Sequence[Resource], base: str) -> bytes:
    """The same document on one line, for the dumps."""
    return b"".join(line.lstrip() for line in rdf_xml(resources, base).split(b"\n")[1:]) + b"\n"


@lru_cache(maxsize=16)
def _xml_root(base: str) -> str:
    prefixes = names(base).prefixes.items()
    return "<rdf:RDF" + "".join(f' xmlns:{prefix}="{_escaped(namespace)}"' for prefix, namespace in prefixes) + ">"


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def json_ld(resources: Sequence[Resource], base: str) -> bytes:
    """With its context inline, so that reading it takes no second request."""
    nodes: list[dict[str, object]] = []
    for subject, statements in resources:
        values: dict[str, list[object]] = {}
        for predicate, value, kind in statements:
            if predicate == "rdf:type":
                values.setdefault("@type", []).append(value)
            else:
                values.setdefault(predicate, []).append(_json_object(value, kind) if kind else value)
        nodes.append({"@id": subject, **{key: many if many[1:] else many[0] for key, many in values.items()}})
    return msgspec.json.encode({"@context": names(base).prefixes, "@graph": nodes}) + b"\n"


def _json_object(value: str, kind: str) -> dict[str, str]:
    if kind in _REFERENCES:
        return {"@id": value}
    return {"@value": value, "@language": kind[1:]} if kind[0] == "@" else {"@value": value, "@type": kind}


class Serialisation(NamedTuple):
    suffix: str
    media_types: tuple[str, ...]
    write: Callable[[Sequence[Resource], str], bytes]


SERIALISATIONS = (
    Serialisation("rdf.xml", ("application/rdf+xml",), rdf_xml),
    Serialisation("viaf.ttl", ("text/turtle", "application/x-turtle", "text/n3"), turtle),
    Serialisation("viaf.nt", ("application/n-triples", "text/plain"), n_triples),
    Serialisation("viaf.jsonld", ("application/ld+json",), json_ld),
)
BY_MEDIA_TYPE = {media_type: one for one in SERIALISATIONS for media_type in one.media_types}
