"""Turtle, N-Triples, RDF/XML and JSON-LD as triples.

The text is cut into pieces that can be parsed alone, so that a fault costs only its piece. Nothing is fetched.
"""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from ..dialects.vocabularies import NAMESPACES
from . import limits
from .encodings.charsets import UTF8
from .encodings.decoder import Decoder
from .items import DamagedError, Layout, Notice, Rejected
from .json_objects import JsonObject, objects
from .lines import pieces
from .xml import xml_documents, xml_framing, xml_records
from .xml.xml_elements import RawElement, elements, local_name

if TYPE_CHECKING:
    from pyoxigraph import Quad

BASE = "file:///"  # for relative URIs
_BATCH = 50

_SPACE = rb"(?:\s++|#[^\r\n]*+|\xef\xbb\xbf)*+"
_DIRECTIVE = re.compile(_SPACE + rb"(?:@?(?i:prefix)\s+([^\s:<]*):|@?(?i:base))\s*<[^<>\s]*>(?:[ \t]*\.)?")
_STATEMENT = re.compile(
    rb"""(?sx) %b@?(?i:prefix\s+[^\s:<]*:|base)\s*<[^<>\s]*>(?:[ \t]*\.)?
    | (?: [^"'<\#.]++ | <[^<>"\r\n]*+>
        | \"""(?:[^"\\]++|\\.|"(?!""))*+(?:\"""|\\?\Z) | "(?:[^"\\\r\n]++|\\.)*+"
        | '''(?:[^'\\]++|\\.|'(?!''))*+(?:'''|\\?\Z) | '(?:[^'\\\r\n]++|\\.)*+'
        | \#[^\r\n]*+ | ["'<] | \.(?![ \t]*+(?:\#[^\r\n]*+)?[\r\n])
      )++ (?:\.[^\r\n]*+[\r\n]*+)?
    | \.[^\r\n]*+[\r\n]*+"""
    % _SPACE.replace(b"#", rb"\#")
)
_FULL_STOP = re.compile(rb"\.[ \t]*(?:#[^\r\n]*)?[\r\n]+\Z")
_TRIPLE = re.compile(_SPACE + rb"(?:<[^<>\s]*:[^<>\s]*>|_:\S+)\s+(?:<[^<>\s]*:[^<>\s]*>|a)\s")
_XMLNS = re.compile(rb"""\s(xmlns(?::[\w.\-]+)?|xml:base|xml:lang)\s*=\s*("[^"]*"|'[^']*')""")
_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);|#)|[\x00-\x08\x0b\x0c\x0e-\x1f]")
_JSON_LD = re.compile(rb'"@(?:context|graph|id)"\s*:')
# A graph that is too long to parse at once. Its context must come first.
_LONG_GRAPH = re.compile(rb'(?s)\{.{0,60000}?"@graph"\s*:\s*\[')
_BULK_ACTION = re.compile(rb'\{\s*"(?:index|create)"\s*:\s*\{[^{}]*\}\s*\}')
_ALIASES = {"id": "@id", "type": "@type"}
_PREFIXES = {prefix: {"@id": uri, "@prefix": True} for prefix, uri in NAMESPACES.items()}


class Triples(NamedTuple):
    quads: "list[Quad]"
    scope: str = ""  # the names of blank nodes hold only within it


Parsed = Triples | Rejected | Notice


def layout_of(start: bytes) -> Layout | None:
    if xml_documents.first_sign(start) == b"RDF":
        return Layout("RDF/XML", "rdf", *xml_framing.declarations(start))
    if re.match(rb"[\[\s]*\{", start):
        is_marc = re.search(rb'"(?:leader|subfields)"\s*:', start[:4096])
        return Layout("JSON-LD", "rdf") if _JSON_LD.search(start) and not is_marc else None
    if _DIRECTIVE.match(start):
        return Layout("Turtle", "rdf")
    return Layout("N-Triples", "rdf") if _TRIPLE.match(start) else None


def triples(blocks: Iterable[bytes], layout: Layout) -> Iterator[Parsed]:
    """A piece that is rejected has no position yet."""
    return {"RDF/XML": _rdf_xml, "JSON-LD": _json_ld}.get(layout.container, _turtle)(blocks, layout)


def _parsed(text: str, syntax: str, lenient: bool = True) -> "list[Quad]":
    """Real files have URIs with spaces and language tags that are none. Leniency lets those through."""
    import pyoxigraph

    format_ = pyoxigraph.RdfFormat.from_extension(syntax)
    try:
        return list(pyoxigraph.parse(text, format_, base_iri=BASE, lenient=lenient))
    except (SyntaxError, ValueError) as error:
        cause = re.sub(r"^Parser error .*?: | \(line \d+\)$", "", str(error))
        raise DamagedError(f"not well-formed RDF ({' '.join(cause.split())[:120]})") from None


def _in_batches(raws: Iterable[bytes], parse: "Callable[[bytes], list[Quad]]") -> Iterator[Triples | Rejected]:
    source = iter(raws)
    while batch := list(islice(source, _BATCH)):
        try:
            yield Triples(parse(b"".join(batch)))
        except DamagedError:
            for raw in batch:
                try:
                    yield Triples(parse(raw))
                except DamagedError as error:
                    yield Rejected(0, raw, str(error))


def _cut(raw: bytes) -> Rejected:
    return Rejected(0, raw, "the file is cut short in this record", cut_short=True)


def _turtle(blocks: Iterable[bytes], layout: Layout) -> Iterator[Parsed]:
    directives: dict[bytes | None, bytes] = {}
    decoder = Decoder(layout.declared, library_sets=False)

    def parse(raw: bytes) -> "list[Quad]":
        text = decoder.decode(b"\n".join((*directives.values(), raw)), UTF8, [])[0]
        # In a batch, leniency would pair a stray quotation mark with one in a later statement.
        return _parsed(text.replace("\ufeff", ""), "ttl", lenient=_STATEMENT.fullmatch(raw) is not None)

    for is_directive, raws in groupby(_checked(pieces(blocks, _STATEMENT)), lambda raw: bool(_DIRECTIVE.match(raw))):
        if is_directive:
            directives.update((found[1], found[0]) for found in map(_DIRECTIVE.match, raws) if found)
            limits.check_size(16 * sum(map(len, directives.values())), 1)
            continue
        for found in _in_batches(raws, parse):
            unfinished = isinstance(found, Rejected) and not _FULL_STOP.search(found.raw[-2000:])
            yield _cut(found.raw) if isinstance(found, Rejected) and unfinished else found


def _checked(statements: Iterable[bytes]) -> Iterator[bytes]:
    for number, raw in enumerate(statements, 1):
        limits.check_size(len(raw), number, "statement")
        yield raw


def _is_description(_name: str, around: list[bytes]) -> bool:
    return bool(around) and local_name(around[-1]) == "RDF"


def _rdf_xml(blocks: Iterable[bytes], layout: Layout) -> Iterator[Parsed]:
    decoder = Decoder(library_sets=False)

    def parse(root: bytes, raw: bytes) -> "list[Quad]":
        text = decoder.decode(root + raw + b"</rdf:RDF>", layout.declared, [])[0]
        return _parsed(xml_records.repaired(text, layout, []) if _ENTITY.search(text) else text, "rdf")

    def whole_in(found: RawElement | Notice) -> tuple[bytes, ...]:
        return found.around if isinstance(found, RawElement) and not found.unfinished else ()

    for around, run in groupby(elements(blocks, _is_description), whole_in):
        if around:
            # An envelope such as OAI-PMH's may declare some of the namespaces.
            declared = {b"xmlns:rdf": b'"%b"' % NAMESPACES["rdf"].encode()} | dict(_XMLNS.findall(b"".join(around)))
            root = b"<rdf:RDF %b>" % b" ".join(b"%b=%b" % pair for pair in declared.items())
            yield from _in_batches((each.raw for each in run if isinstance(each, RawElement)), partial(parse, root))
        else:
            yield from (_cut(each.raw) if isinstance(each, RawElement) else each for each in run)


def _json_ld(blocks: Iterable[bytes], layout: Layout) -> Iterator[Parsed]:
    decoder = Decoder(layout.declared, library_sets=False)
    for number, found in enumerate(objects(blocks, _LONG_GRAPH, always=False)):
        if isinstance(found, Notice):
            yield found
        elif found.unfinished:
            yield _cut(found.raw)
        elif not _BULK_ACTION.fullmatch(found.raw):  # lobid's lines alternate with Elasticsearch's orders
            try:
                is_document = not found.wrapper and (b'"@context"' in found.raw or b'"@graph"' in found.raw)
                yield Triples(_parsed(_self_contained(found, decoder), "jsonld"), f"{number}." if is_document else "")
            except DamagedError as error:
                yield Rejected(0, found.raw, str(error))


def _self_contained(found: JsonObject, decoder: Decoder) -> str:
    """The object as a document whose contexts are all written out."""
    text = decoder.decode(found.wrapper + found.raw + b"]}" * bool(found.wrapper), UTF8, [])[0]
    try:
        document = json.loads(text, strict=False, object_hook=_with_local_context)
        if isinstance(document, dict) and "@context" not in document:
            document["@context"] = _PREFIXES
        return json.dumps(document)
    except (ValueError, RecursionError) as error:
        raise DamagedError(f"not well-formed JSON ({str(error).partition(':')[0]})") from None


def _with_local_context(members: dict[str, Any]) -> dict[str, Any]:
    if "@context" in members:
        given = members["@context"]
        contexts = cast(list[Any], given) if isinstance(given, list) else [given]
        members["@context"] = [_stand_in(each) if isinstance(each, str) else each for each in contexts]
    return members


def _stand_in(address: str) -> dict[str, object]:
    """What a context at this address says, as far as it matters here. LC's has only the usual prefixes."""
    if re.search(r"lobid\.org|culturegraph\.org|d-nb\.info", address):
        return {"@vocab": NAMESPACES["gnd"], **_ALIASES}
    return {"@vocab": NAMESPACES["schema"], **_ALIASES, **({} if "schema.org" in address else _PREFIXES)}
