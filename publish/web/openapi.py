"""The OpenAPI description. Each package describes its routes where it registers them:

query = Parameter("query", "The start of a name.", "twain", required=True)
describe(app, "/viaf/AutoSuggest", get=operation("Suggest names", query, gives=["application/json"]))
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from types import MappingProxyType
from typing import Any, Literal

from flask import Flask, Response, jsonify

from .service import Service

Json = dict[str, Any]

_PROBLEM: Json = {
    "type": "object",
    "required": ["status", "title", "detail"],
    "properties": {"status": {"type": "integer"}, "title": {"type": "string"}, "detail": {"type": "string"}},
}


@dataclass(frozen=True)
class Parameter:
    name: str
    description: str
    example: object = None
    schema: Mapping[str, object] = field(default_factory=lambda: {"type": "string"})
    where: Literal["query", "path", "form"] = "query"
    required: bool = False


def operation(
    summary: str,
    *parameters: Parameter,
    gives: Sequence[str] = (),
    statuses: Mapping[int, str] = MappingProxyType({}),
    description: str = "",
) -> Json:
    """`gives` has the media types of a 200, and `statuses` the meaning of other answers."""
    answers: Json = {"200": {"description": summary, "content": {name: {} for name in gives}}} if gives else {}
    answers |= {str(status): {"description": meaning} for status, meaning in sorted(statuses.items())}
    result: Json = {"summary": summary, "responses": answers | {"default": {"$ref": "#/components/responses/Error"}}}
    if description:
        result["description"] = description
    if plain := [parameter for parameter in parameters if parameter.where != "form"]:
        result["parameters"] = [
            {"name": one.name, "in": one.where, "required": one.required or one.where == "path", "schema": _schema(one)}
            for one in plain
        ]
    if fields := [parameter for parameter in parameters if parameter.where == "form"]:
        form = {"type": "object", "properties": {one.name: _schema(one) for one in fields}}
        required = [one.name for one in fields if one.required]
        content = {"application/x-www-form-urlencoded": {"schema": form | ({"required": required} if required else {})}}
        result["requestBody"] = {"required": bool(required), "content": content}
    return result


def _schema(parameter: Parameter) -> Json:
    examples = {} if parameter.example is None else {"examples": [parameter.example]}
    return {**parameter.schema, "description": parameter.description, **examples}


def describe(app: Flask, path: str, **methods: Json) -> None:
    """`path` is written OpenAPI's way, with `{name}`; each of `get` and `post` is an Operation Object."""
    app.extensions.setdefault("onomast.openapi", {}).setdefault(path, {}).update(methods)


def register(app: Flask, service: Service) -> None:
    def description() -> Response:
        settings = service.store.settings
        error = {"description": "What went wrong, in the format asked for: JSON, XML, HTML or plain text."}
        content: Json = {"application/json": {"schema": _PROBLEM}, "*/*": {}}
        return jsonify(
            openapi="3.1.0",
            info={
                "title": settings.name,
                "version": version("onomast"),
                "description": "Linked authority records for persons. The ids are this service's own, not viaf.org's.",
            },
            servers=[{"url": service.uris.base}],
            paths=app.extensions["onomast.openapi"],
            components={"responses": {"Error": error | {"content": content}}},
        )

    app.add_url_rule("/openapi.json", "openapi", description)
    describe(app, "/openapi.json", get=operation("This description", gives=["application/json"]))
