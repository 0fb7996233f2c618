"""Adding this package's routes to the application."""

from flask import Flask

from ..search import search_index
from ..service import Service
from . import cluster_forms, identity_titles, oai, processed, reconciliation, sru, suggest, translation_route


def register(app: Flask, service: Service) -> None:
    search_index(service)
    for part in (cluster_forms, identity_titles, suggest, sru, processed, translation_route, oai, reconciliation):
        part.register(app)
