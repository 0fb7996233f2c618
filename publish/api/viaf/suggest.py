"""VIAF's AutoSuggest."""

from flask import Flask, Response

from ....ontology.records import split_key
from ...search import search_index
from ...search.entries import Summary
from ...web.openapi import Parameter, describe, operation
from ...web.service import service
from ..answers import CALLBACK, json_answer, text_parameter


def register(app: Flask) -> None:
    app.add_url_rule("/viaf/AutoSuggest", "auto_suggest", _suggest)
    query = Parameter("query", "A name, or its beginning, with the words in any order.", "twain")
    describe(app, "/viaf/AutoSuggest", get=operation("Suggest ten names", query, CALLBACK, gives=["application/json"]))


def _suggest() -> Response:
    query, index = text_parameter("query"), search_index(service())
    found = index.view.summaries(index.suggest(query))
    # Clients may sort by score, so an exact heading gets at least the score of those below it.
    scores = [max(each.renown for each in found[place:]) for place in range(len(found))]
    return json_answer({"query": query, "result": list(map(_row, found, scores)) or None})


def _row(person: Summary, score: int) -> dict[str, str]:
    row = {"term": person.heading, "displayForm": person.heading, "nametype": "personal"}
    for source, number in map(split_key, person.keys):
        row.setdefault(source.lower(), number)
    return row | {"viafid": str(person.id), "score": str(score), "recordID": str(person.id)}
