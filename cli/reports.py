"""Results in words."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..linker.pipeline.steps import LinkReport
    from ..loader.ingest.steps import LoadReport
    from ..ontology.links import Link


def load_summary(report: "LoadReport") -> str:
    kinds = f" ({report.persons:,} persons, {report.titles:,} titles)" if report.stored else ""
    if linked := report.stored - report.persons - report.titles:
        kinds = kinds.replace(")", f", links of {linked:,} VIAF clusters)")
    outranked = f" ({report.outranked:,} repeated or older)" if report.outranked else ""
    lines = [
        f"{report.source}: {report.read:,} records read: {report.stored:,} stored{kinds}, "
        f"{report.unchanged:,} unchanged{outranked}, {report.other:,} of other kinds, {report.deleted:,} deleted, "
        f"{report.rejected:,} rejected."
    ]
    if report.unlinked:
        lines.append(f"{report.unlinked:,} records cite no other source in the store, and were left out.")
    if report.swept:
        lines.append(f"{report.swept:,} records that the files no longer hold were deleted.")
    if report.cut_short:
        lines.append("The input is cut short: records may be missing. Fetch it again and load it once more.")
    lines += (f"Warning, {count:,} times: {kind}" for kind, count in sorted(report.warnings.items()))
    lines += (f"Rejected records are in {path}, and the reasons in the table beside it." for path in report.rejects)
    return "\n".join(lines)


def link_summary(report: "LinkReport") -> str:
    totals = f"{report.authorities:,} authorities are in {report.clusters:,} clusters."
    if not report.examined:
        return f"Nothing has changed. {totals}"
    returned = f", {report.returned:,} returned" if report.returned else ""
    return (
        f"Looked at {report.examined:,} authorities and compared {report.compared:,} pairs. Clusters: "
        f"{report.created:,} new, {report.updated:,} changed, {report.merged:,} merged, "
        f"{report.withdrawn:,} withdrawn{returned}.\n{totals}"
    )


def evidence_lines(link: "Link") -> list[str]:
    lines: list[str] = []
    for line in link.evidence:
        lines.append(f"{line.weight:+7.2f}  {line.kind}" + (f": {line.note}" if line.note else ""))
        if line.left or line.right:
            lines += (f"           A  {line.left}", f"           B  {line.right}")
    return lines
