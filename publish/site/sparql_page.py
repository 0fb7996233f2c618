"""The SPARQL page: examples that run, and their results as a table."""

from collections.abc import Sequence
from typing import NamedTuple

from flask import Response, request
from pyoxigraph import (
    Literal,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    RdfFormat,
    parse,
    parse_query_results,
)
from werkzeug.exceptions import NotFound

from ..rdf.terms import names
from ..sparql.index import TripleIndex
from ..sparql.routes import triple_index
from ..web.service import service
from .addresses import outside, root
from .examples import EXAMPLES
from .languages import gettext
from .pages import page

_MOST_ROWS = 500
_TABLE, _GRAPH = "application/sparql-results+json", "application/n-triples"


class Term(NamedTuple):
    text: str
    href: str = ""


class ResultTable(NamedTuple):
    columns: list[str]
    rows: list[list[Term]]
    total: int
    download: str  # a media type


def query_page() -> Response:
    if not (index := triple_index()):
        raise NotFound(gettext("This service runs without SPARQL. All linked data is among the downloads."))
    text = request.args.get("query", "").replace("\r\n", "\n")
    status, answer, problem = _ask(index, text) if text.strip() else (200, None, "")
    return page(
        "query.html",
        status=status,
        text=text or EXAMPLES[0][1],
        examples=EXAMPLES,
        answer=answer,
        problem=problem,
        endpoint=service().uris.sparql,
        prefixes=names(service().uris.base).prefixes,
    )


def _ask(index: TripleIndex, text: str) -> tuple[int, ResultTable | None, str]:
    uris = service().uris
    if len(text) > index.pool.limits.query_characters:
        return 413, None, gettext("The query is too long.")
    if (generation := index.generation()) is None:
        return 503, None, gettext("The SPARQL store is being built. Try again shortly.")
    job: dict[str, object] = {"query": text, "base": uris.sparql, "prefixes": names(uris.base).prefixes}
    job |= {"default_graphs": [], "named_graphs": [], "table": (_TABLE, _TABLE), "graph": (_GRAPH, _GRAPH)}
    reply = index.pool.ask(generation.path, job | {"table_offer": "", "graph_offer": ""})
    if reply.status != 200:
        return reply.status, None, reply.body.decode()
    rows: Sequence[Sequence[object]]
    if reply.media_type == _GRAPH:
        columns = [gettext("Subject"), gettext("Property"), gettext("Value")]
        rows = [[each.subject, each.predicate, each.object] for each in parse(reply.body, RdfFormat.N_TRIPLES)]
    elif isinstance(results := parse_query_results(reply.body, QueryResultsFormat.JSON), QueryBoolean):
        columns, rows = [gettext("Answer")], [[gettext("yes") if results else gettext("no")]]
    else:
        columns = [variable.value for variable in results.variables]
        rows = [[solution[name] for name in columns] for solution in results]
    shown = [list(map(_term, row)) for row in rows[:_MOST_ROWS]]
    return 200, ResultTable(columns, shown, len(rows), "text/turtle" if reply.media_type == _GRAPH else "text/csv"), ""


def _term(term: object) -> Term:
    if not isinstance(term, NamedNode):
        return Term(term.value if isinstance(term, Literal) else "" if term is None else str(term))
    base = service().uris.base
    address = root() + term.value.removeprefix(base) if term.value.startswith(f"{base}/") else outside(term.value)
    for prefix, namespace in names(base).prefixes.items():
        if (rest := term.value.removeprefix(namespace)) != term.value and rest.isalnum():
            return Term(f"{prefix}:{rest}", address)
    return Term(term.value, address)
