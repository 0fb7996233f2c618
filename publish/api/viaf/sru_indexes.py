"""Translate VIAF's SRU indexes and relations into search conditions."""

from typing import Literal

from ....ontology.sources import record_key
from ...search import SearchIndex
from ...search.conditions import Condition, Holds, Joined, Scope, Words
from ...search.numbers import cluster_id
from .cql import Clause, DiagnosticError

_EVERYTHING: tuple[Scope, ...] = ("name", "related", "title")
_WORD_INDEXES: dict[str, tuple[Scope, ...]] = {
    "local.personalNames": ("name",),
    "local.mainHeadingEl": ("heading",),
    "local.names": ("name", "related"),
    "local.title": ("title",),
    "cql.any": _EVERYTHING,
    "cql.serverChoice": _EVERYTHING,
}
_NOT_PERSONS = (
    "local.corporateNames",
    "local.geographicNames",
    "local.uniformTitleWorks",
    "local.uniformTitleExpressions",
)
INDEXES = (
    *_WORD_INDEXES,
    *("local.sources", "local.source", "local.viafID", "local.LCCN", "cql.allRecords"),
    *_NOT_PERSONS,
)
_BY_SPELLING = {spelling.lower(): name for name in INDEXES for spelling in (name, name.partition(".")[2])}
_RELATIONS: dict[str, Literal["all", "any", "exact"]] = {
    "all": "all", "=": "all", "adj": "all", "scr": "all", "any": "any", "exact": "exact", "==": "exact",
}  # fmt: skip


def meaning(index: SearchIndex, clause: Clause) -> Condition:
    if not (name := _BY_SPELLING.get(clause.index_name.lower())):
        raise DiagnosticError(16, "Unsupported index", clause.index_name)
    if not (relation := _RELATIONS.get(clause.relation)):
        raise DiagnosticError(19, "Unsupported relation", clause.relation)
    term = clause.term
    match name:
        case "cql.any" | "cql.serverChoice":
            return Joined("or", [Words(term, _EVERYTHING, relation), index.numbered(term)])
        case "cql.allRecords":
            return Joined("and", ())
        case "local.sources":
            codes = [Holds("source", [code]) for code in term.split() or [""]]
            return Joined("or" if relation == "any" else "and", codes)
        case "local.source":
            return Holds("number", index.numbers_in(term))
        case "local.LCCN":
            return Holds("number", [record_key("LC", term)])
        case "local.viafID":
            return Holds("id", [index.view.survivor(number) for number in map(cluster_id, term.split()) if number])
        case _:
            return Words(term, _WORD_INDEXES[name], relation) if name in _WORD_INDEXES else Joined("or", ())
