"""From files and feeds to the graph."""

from typing import TYPE_CHECKING

from ..ontology.lazy_exports import on_demand

if TYPE_CHECKING:
    from .ingest.steps import load

__all__ = ["load"]
__getattr__ = on_demand(__name__, load="ingest.steps")
