"""The columns that OpenRefine can add to reconciled names."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import msgspec
from werkzeug.exceptions import BadRequest

from ....cypher.stored.clusters import clusters, survivor
from ....ontology.clusters import Cluster
from ....ontology.dates import dates_text, span_text
from ....ontology.enhanced import Element
from ....ontology.sources import Sources
from ...search import search_index
from ...search.numbers import cluster_id
from ...web.service import graph, service
from ...web.time_limit import check_time
from ..persons import OWN_TITLES, gender, holders, life_dates, main_heading, standard_numbers, tallied
from ..translation import records_in
from .questions import PROPERTIES, SCHEMES, property_named

Column = tuple[str, Callable[[Cluster], Iterable[str]]]

MOST_VALUES = 100


class Wanted(msgspec.Struct):
    id: str


class Extension(msgspec.Struct):
    ids: list[str]
    properties: list[Wanted]


def columns(codes: Sequence[str], sources: Sources) -> dict[str, Column]:
    """The columns that can be added, by id, the most useful first."""
    found: dict[str, Column] = {}
    for code in codes:
        name = sources.get(code).name
        found[code] = f"{name}: number", lambda cluster, code=code: (each.id for each in records_in(cluster, code))
        found[f"heading:{code}"] = (
            f"{name}: heading",
            lambda cluster, code=code: (each.heading.text for each in records_in(cluster, code)),
        )
    values: dict[str, Callable[[Cluster], Iterable[str]]] = {
        "birth": lambda cluster: [span_text(life_dates(cluster).born)],
        "death": lambda cluster: [span_text(life_dates(cluster).died)],
        "dates": lambda cluster: [dates_text(life_dates(cluster))],
        "variant": lambda cluster: holders(cluster, lambda each: (name.text for name in each.variants)),
        "title": _tallied(*OWN_TITLES),
        "coauthor": _tallied(Element.COAUTHOR),
        "isbn": _tallied(Element.ISBN),
        "publisher": _tallied(Element.PUBLISHER),
        "subject": _tallied(Element.SUBJECT),
        "year": lambda cluster: sorted({str(each.first_published or "") for each in cluster.members} - {""})[:1],
        "occupation": lambda cluster: holders(cluster, lambda each: each.occupations),
        "affiliation": lambda cluster: holders(cluster, lambda each: each.affiliations),
        "place": lambda cluster: holders(cluster, lambda each: each.places),
        **{scheme: _numbers(scheme) for scheme in SCHEMES},
        "source": lambda cluster: (member.authority.source for member in cluster.members),
    }
    found["name"] = "Heading", lambda cluster: [main_heading(cluster).text]
    found["uri"] = "URI", lambda cluster: [service().uris.person(cluster.id)]
    found["gender"] = "Gender", lambda cluster: [gender(cluster)]
    return found | {name: (PROPERTIES[name], value) for name, value in values.items()}


def extended(asked: Extension) -> dict[str, Any]:
    """The answer to an `extend` request. A merged id gets its survivor's values, an unknown or withdrawn one none."""
    codes, uris = search_index(service()).view.sources(), service().uris
    known = columns(codes, uris.sources)
    chosen: dict[str, Column] = {}
    for wanted in asked.properties:
        if not (column := known.get(wanted.id) or known.get(property_named(wanted.id[:200], codes))):
            raise BadRequest(f"There is no property {wanted.id[:200]!r}. Choose from: {', '.join(known)}.")
        chosen[wanted.id] = column
    numbers = {text: cluster_id(text, uris.base) or 0 for text in asked.ids}
    found = {number: survivor(graph(), each) for number, each in clusters(graph(), numbers.values()).items()}

    def cells(cluster: Cluster | None, column: Column) -> list[dict[str, str]]:
        check_time()
        texts = list(dict.fromkeys(column[1](cluster))) if cluster and cluster.members else []
        return [{"str": text} for text in texts[:MOST_VALUES] if text]

    rows = {
        text: {name: cells(found.get(number), column) for name, column in chosen.items()}
        for text, number in numbers.items()
    }
    return {"meta": [{"id": name, "name": label} for name, (label, _) in chosen.items()], "rows": rows}


def _tallied(*elements: Element) -> Callable[[Cluster], Iterable[str]]:
    return lambda cluster: (text for text, _, _ in tallied(cluster, *elements))


def _numbers(scheme: str) -> Callable[[Cluster], Iterable[str]]:
    return lambda cluster: (each.value for each in standard_numbers(cluster) if each.scheme == scheme)
