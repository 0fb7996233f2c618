"""Linking authority records: finding candidate pairs, comparing them, and publishing clusters under lasting ids."""

from typing import TYPE_CHECKING

from ..ontology.lazy_exports import on_demand

if TYPE_CHECKING:
    from .core.decisions import decide, preview_decision
    from .core.profile import LinkOptions
    from .explanation import explain
    from .pipeline.steps import link

__all__ = ["LinkOptions", "decide", "explain", "link", "preview_decision"]
__getattr__ = on_demand(
    __name__,
    LinkOptions="core.profile",
    decide="core.decisions",
    explain="explanation",
    link="pipeline.steps",
    preview_decision="core.decisions",
)
