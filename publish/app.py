"""The web application."""

import time
from typing import cast

from flask import Flask

from ..cypher.store import Store
from ..linker.pipeline.steps import complete_graph
from . import api, changes, cluster_routes, site, title_routes
from .dataset_routes import DatasetRoutes
from .indexes.updater import TaskRunner
from .rdf import routes as linked_data
from .sparql import routes as endpoint
from .sparql.pool import Limits
from .web import errors, health, openapi, pages, responses, time_limit
from .web.base_url import BaseUrlMiddleware
from .web.rate_limit import RateLimit
from .web.service import Service, release_graph
from .web.uris import DEFAULT_BASE, Uris, checked_base

LARGEST_BODY = 2 << 20
_PATIENCE = 10.0


def create_app(
    store: Store,
    base_url: str = "",
    *,
    rate_limit: int = 0,
    sparql: bool = True,
    sparql_limits: Limits | None = None,
    request_seconds: float = time_limit.REQUEST_SECONDS,
    dumps: bool = False,
    follow: bool = True,
    workers: int = 1,
) -> Flask:
    """The WSGI application for a store, with its indexes up to date. End it with `close_app`.

    `base_url` begins every URI; by default it is the store's setting. `rate_limit` is requests a minute for each
    address, and `request_seconds` the processor time that one request may take.
    With `dumps` it makes a dump on each day on which the data has changed.
    Without `follow` no thread is started, and the indexes move only by `catch_up`. More than one of `workers` are
    processes that build the indexes; they import the main module, as all of `multiprocessing`'s do.
    """
    base = checked_base(base_url or store.settings.base_url or DEFAULT_BASE)
    complete_graph(store, workers=workers)
    service = Service(store, Uris(base, store.settings.sources), workers)
    app = Flask(__name__, static_folder=None, instance_path=str(store.folder))
    app.extensions["onomast"] = service
    app.config.update(MAX_CONTENT_LENGTH=LARGEST_BODY, MAX_FORM_MEMORY_SIZE=LARGEST_BODY)  # pyright: ignore[reportUnknownMemberType]
    # A record's number may be a URI.
    app.url_map.merge_slashes = False
    app.teardown_appcontext(release_graph)
    responses.register(app)
    errors.register(app)
    time_limit.register(app, request_seconds)
    if rate_limit:
        RateLimit(rate_limit).register(app)
    cluster_routes.register(app)
    site.register(app, service)
    pages.set_frame(app, site.plain_page)
    linked_data.register(app, service)
    title_routes.register(app)
    api.register(app, service)
    endpoint.register(app, service, (sparql_limits or Limits()) if sparql else None)
    DatasetRoutes(service, dumps=dumps).register(app)
    changes.register(app)
    cluster_routes.describe_routes(app)
    openapi.register(app, service)
    runners = app.extensions["onomast.runners"] = [TaskRunner(task) for task in service.background_tasks]
    health.register(app, runners)
    app.wsgi_app = BaseUrlMiddleware(app, base)  # pyright: ignore[reportAttributeAccessIssue]
    try:
        for one in runners:
            if follow:
                one.attempt()
                one.start()
            else:
                one.catch_up()
    except BaseException:
        close_app(app)
        raise
    return app


def catch_up(app: Flask) -> None:
    """Bring every index up to date with the store now. Errors are raised, not logged."""
    for one in _runners(app):
        one.catch_up()


def close_app(app: Flask) -> bool:
    """Stop the background tasks, and return whether all have ended. The store stays open."""
    for one in _runners(app):
        one.stop()
    deadline = time.monotonic() + _PATIENCE
    ended = [one.close(deadline) for one in _runners(app)]
    return all(ended)


def _runners(app: Flask) -> list[TaskRunner]:
    return cast(list[TaskRunner], app.extensions["onomast.runners"])
