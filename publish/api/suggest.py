"""VIAF's AutoSuggest."""

from flask import Flask, Response

from ...ontology.clusters import Cluster
from ..openapi import Parameter, describe, operation
from ..search import search_index
from ..search.entries import renown
from ..service import service
from .answers import CALLBACK, json_answer, live_clusters, text_parameter
from .persons import main_heading


def register(app: Flask) -> None:
    app.add_url_rule("/viaf/AutoSuggest", "auto_suggest", _suggest)
    query = Parameter("query", "A name, or its beginning, with the words in any order.", "twain")
    describe(app, "/viaf/AutoSuggest", get=operation("Suggest ten names", query, CALLBACK, gives=["application/json"]))


def _suggest() -> Response:
    query = text_parameter("query")
    found = live_clusters(search_index(service()).suggest(query))
    # Clients may sort by score, so an exact heading gets at least the score of those below it.
    scores = [max(map(renown, found[place:])) for place in range(len(found))]
    return json_answer({"query": query, "result": list(map(_row, found, scores)) or None})


def _row(cluster: Cluster, score: int) -> dict[str, str]:
    heading, number = main_heading(cluster).text, str(cluster.id)
    row = {"term": heading, "displayForm": heading, "nametype": "personal"}
    for member in cluster.members:
        row.setdefault(member.authority.source.lower(), member.authority.id)
    return row | {"viafid": number, "score": str(score), "recordID": number}
