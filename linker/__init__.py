"""From candidates to clusters with lasting ids."""

from typing import TYPE_CHECKING

from ..ontology.offering import on_demand

if TYPE_CHECKING:
    from .decisions import decide, preview_decision
    from .explaining import explain
    from .linking import link
    from .profile import LinkOptions

__all__ = ["LinkOptions", "decide", "explain", "link", "preview_decision"]
__getattr__ = on_demand(
    __name__,
    LinkOptions="profile",
    decide="decisions",
    explain="explaining",
    link="linking",
    preview_decision="decisions",
)
