"""Search for clusters by name or number, in a Tantivy index that is updated from the log of changes."""

from .index import SearchIndex, search_index
from .view import Results

__all__ = ["Results", "SearchIndex", "search_index"]
