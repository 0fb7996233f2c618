"""Whether the service can answer, for monitors and container health checks."""

import logging
from collections.abc import Sequence

from flask import Flask, Response, jsonify

from ...cypher.state import LogState, read_state
from ...ontology.errors import StoreDamagedError
from ..indexes.updater import TaskRunner
from .openapi import describe, operation
from .service import graph, service

_log = logging.getLogger("onomast")


def register(app: Flask, runners: Sequence[TaskRunner]) -> None:
    def health() -> Response:
        try:
            service().store.verify(quick=True)
        except StoreDamagedError as damage:
            # The message names paths, which are the operator's business.
            _log.error("%s", damage)
            response = jsonify(status="damaged", detail="The store is damaged. Run `onomast check`.")
            response.status_code = 503
        else:
            log = read_state(graph(), LogState)
            behind = [one.name for one in runners if one.is_behind]
            status = "degraded" if behind else "ok"
            response = jsonify(status=status, behind=behind, events=log.events, changed=log.time)
        response.headers["Cache-Control"] = "no-store"
        return response

    app.add_url_rule("/health", "health", health)
    statuses = {503: "The store is damaged, or cannot be read."}
    describe(app, "/health", get=operation("The service's health", gives=["application/json"], statuses=statuses))
