"""Adding this package's routes to the application."""

from flask import Flask

from ..search import search_index
from ..service import Service
from . import cluster_forms


def register(app: Flask, service: Service) -> None:
    search_index(service)
    for part in (cluster_forms,):
        part.register(app)
