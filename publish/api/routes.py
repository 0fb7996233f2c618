"""Adding this package's routes to the application."""

from flask import Flask

from ..search import search_index
from ..web.service import Service
from . import identity_titles, translation_route
from .oai import repository
from .reconciliation import service_routes
from .viaf import cluster_forms, processed, sru, suggest


def register(app: Flask, service: Service) -> None:
    search_index(service)
    for part in (
        cluster_forms,
        identity_titles,
        suggest,
        sru,
        processed,
        translation_route,
        repository,
        service_routes,
    ):
        part.register(app)
