"""From a record in any dialect to the same typed facts."""

from .dispatch import dialect_of, extract, kind_of
from .fields import Unread

__all__ = ["Unread", "dialect_of", "extract", "kind_of"]
