"""The results of `titles pseudonyms` in words."""

from typing import TYPE_CHECKING

from .title_reports import count_lines

if TYPE_CHECKING:
    from ..linker.pseudonyms.steps import PseudonymsReport


def pseudonyms_summary(report: "PseudonymsReport") -> str:
    """Empty if there was nothing to do."""
    if not report.identities and not report.changed:
        return ""
    head = (
        f"Titles of {report.identities:,} related identities: {report.right:,} right already, {report.moved:,} moved, "
        f"{report.review:,} to review, {report.undecidable:,} undecidable. "
        f"Results new, changed or withdrawn: {report.changed:,}."
    )
    return "\n".join((head, *count_lines(report.results)))
