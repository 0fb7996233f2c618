"""Answers to a batch of reconciliation queries."""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import msgspec

from ....linker.reconciliation import ClusterMatch, Question, reconcile
from ....ontology.clusters import Cluster
from ...search import search_index
from ...search.conditions import Closeness, Holds, Joined
from ...search.index import LONGEST_QUERY
from ...search.numbers import cluster_id
from ...web.service import graph, service
from ...web.time_limit import check_time
from ..answers import live_clusters
from ..persons import description, main_heading
from .questions import Facts, facts_of, identifiers_in, record_of

PERSON = {"id": "Person", "name": "Person"}
MOST_RESULTS = 50
MOST_VALUES = 200

_PERSON_TYPE = re.compile(r"(?i)(?:.*[/#:])?(?:person|personal|personalnames|differentiatedperson|q5)")
_FROM_SEARCH = 25


class Entity(msgspec.Struct):
    id: str
    name: str = ""


Single = str | int | float | bool | Entity | None


class Property(msgspec.Struct):
    pid: str
    v: Single | list[Single] = None


class Query(msgspec.Struct):
    query: str | int | float | None = None
    type: str | list[str] | None = None
    limit: float | None = None
    properties: list[Property] | None = None


def is_person_type(name: str) -> bool:
    return not name or bool(_PERSON_TYPE.fullmatch(name[:200]))


def answers(queries: Mapping[str, Query]) -> dict[str, dict[str, Any]]:
    index, sources = search_index(service()), service().uris.sources
    codes = index.view.sources()
    results: dict[str, list[dict[str, Any]]] = {name: [] for name in queries}
    asked: dict[str, tuple[Question, Facts]] = {}
    warnings: dict[str, dict[str, Any]] = {}
    for name, query in queries.items():
        types = [query.type] if isinstance(query.type, str) else query.type or [""]
        if not any(map(is_person_type, types)):
            continue
        values = list(islice(_properties(query), MOST_VALUES + 1))
        if values[MOST_VALUES:]:
            warnings[name] = {"warning": f"Only the first {MOST_VALUES} values of the properties were used."}
        text, facts = _text(query.query).strip(), facts_of(values[:MOST_VALUES], codes)
        files = [Holds("source", [code]) for code in facts.get("source", ())]
        numbers = [f"{each.scheme}:{each.value}" for each in identifiers_in(facts, sources)]
        named = index.numbered(text) if text else Holds("number", numbers)
        total, ids, _ = index.view.find(Joined("and", [named, *files]), [Closeness.WORDS], 0, MOST_RESULTS)
        if total:
            # Digits that are both an id of ours and some library's number most likely mean the id.
            own = cluster_id(text)
            ids = [own, *(number for number in ids if number != own)] if own in ids and own else ids
            results[name] = [_candidate(cluster, 100 / total, total == 1) for cluster in live_clusters(ids)]
        elif text:
            record = record_of(text, facts, sources)
            heading = record.authority.heading.plain
            further = index.search(heading, sources=facts.get("source", ()), limit=_FROM_SEARCH).ids
            asked[name] = Question(record, further), facts
    weighed = reconcile(graph(), [question for question, _ in asked.values()], check_time) if asked else []
    for (name, (question, facts)), matches in zip(asked.items(), weighed, strict=True):
        results[name] = list(map(_weighed, _shown(matches, question, facts)[: _limit(queries[name])]))
    return {
        name: {"result": found[: _limit(queries[name])]} | warnings.get(name, {}) for name, found in results.items()
    }


def _limit(query: Query) -> int:
    return 10 if query.limit is None or query.limit < 1 else int(min(query.limit, MOST_RESULTS))


def _text(value: Single) -> str:
    if isinstance(value, Entity):
        value = value.name or value.id
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value)[:LONGEST_QUERY]


def _properties(query: Query) -> Iterator[tuple[str, str]]:
    for each in query.properties or ():
        for value in each.v if isinstance(each.v, list) else [each.v]:
            yield each.pid[:200], _text(value)


def _shown(matches: list[ClusterMatch], question: Question, facts: Facts) -> list[ClusterMatch]:
    """The matches to return, the best known first among equals. Clusters that only share a name key are left out."""
    wanted = {code.casefold() for code in facts.get("source", ())}
    places = {number: place for place, number in enumerate(question.further)}
    kept = [
        match
        for match in matches
        if (match.evidence or match.cluster.id in places)
        and wanted <= {member.authority.source.casefold() for member in match.cluster.members}
    ]
    return sorted(
        kept, key=lambda match: (not match.confirmed, -_score(match), places.get(match.cluster.id, len(places)))
    )


def _score(match: ClusterMatch) -> float:
    """The probability in per cent. The 2006 rules give none, so there it is a measure of the points."""
    if match.probability is None:
        return round(100 * (1 - math.exp(-max(match.score, 0) / 8)), 1)
    return round(100 * match.probability, 1)


def _candidate(cluster: Cluster, score: float, match: bool) -> dict[str, Any]:
    name, about = main_heading(cluster).text, description(cluster)
    return {"id": str(cluster.id), "name": name, "description": about, "score": score, "match": match, "type": [PERSON]}


def _weighed(match: ClusterMatch) -> dict[str, Any]:
    weights: dict[str, float] = {}
    for line in match.evidence:
        name = re.sub(r"\W+", "_", line.kind.replace("-", "")).lower()
        weights[name] = weights.get(name, 0) + line.weight
    features = [{"id": name, "value": round(weight, 2)} for name, weight in weights.items()]
    return _candidate(match.cluster, _score(match), match.confirmed) | {"features": features}
