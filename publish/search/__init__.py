"""Finding clusters by name or number, in an index that follows the log."""

from .index import SearchIndex, search_index
from .view import Results

__all__ = ["Results", "SearchIndex", "search_index"]
