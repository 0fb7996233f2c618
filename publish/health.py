"""Whether the service can answer, for monitors and container health checks."""

from collections.abc import Sequence

from flask import Flask, Response, jsonify

from ..cypher.state import LogState, read_state
from .following import Following
from .openapi import describe, operation
from .service import graph


def register(app: Flask, following: Sequence[Following]) -> None:
    def health() -> Response:
        log = read_state(graph(), LogState)
        behind = [one.name for one in following if one.failure]
        response = jsonify(status="degraded" if behind else "ok", behind=behind, events=log.events, changed=log.time)
        response.headers["Cache-Control"] = "no-store"
        return response

    app.add_url_rule("/health", "health", health)
    statuses = {503: "The store cannot be read."}
    describe(app, "/health", get=operation("The service's health", gives=["application/json"], statuses=statuses))
