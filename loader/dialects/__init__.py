"""From a record in any dialect to the same typed facts."""

from .dispatch import dialect_of, extract, kind_of

__all__ = ["dialect_of", "extract", "kind_of"]
