"""What things are: typed values, the rules for names and dates, and the registry of sources."""

from .errors import OnomastError

__all__ = ["OnomastError"]
