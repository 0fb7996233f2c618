"""The matching rules of Bennett et al. (2006), the first VIAF: the baseline for every other profile."""

from .rules import Paper2006

__all__ = ["Paper2006"]
