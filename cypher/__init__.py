"""The graph: its queries, its two engines, and the store that holds it."""

from typing import TYPE_CHECKING

from ..ontology.lazy_exports import on_demand

if TYPE_CHECKING:
    from .store import Store
    from .user_queries.queries import query

__all__ = ["Store", "query"]
__getattr__ = on_demand(__name__, Store="store", query="user_queries.queries")
