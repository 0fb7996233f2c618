"""The Flask app: URIs, RDF, pages, APIs and dumps."""

from typing import TYPE_CHECKING

from ..ontology.lazy_exports import on_demand

if TYPE_CHECKING:
    from .app import close_app, create_app

__all__ = ["close_app", "create_app"]
__getattr__ = on_demand(__name__, close_app="app", create_app="app")
