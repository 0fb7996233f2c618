"""A decision in the visitor's language."""

from collections.abc import Sequence

from ....linker.core.proposals import AnyDecision
from ....linker.titles.decisions import DRAFT
from ....ontology.links import Decision
from ....ontology.title_links import TitleDecision
from ..languages import N_, gettext, translated

_ON_PAIRS = {
    "same": N_("{left} and {right} are one person"),
    "different": N_("{left} and {right} are different persons"),
    "unsure": N_("{left} and {right} are set aside as unsure"),
    "withdrawn": N_("{left} and {right} are left to the machine again"),
}


def statement(entry: AnyDecision) -> str:
    """What one entry of the journal says, as a sentence without its full stop."""
    if isinstance(entry, Decision):
        return translated(_ON_PAIRS[entry.ruling]).format(left=entry.left, right=entry.right)
    return _on_title(entry)


def summary(entries: Sequence[AnyDecision]) -> str:
    """What one press of a button said."""
    last = entries[-1]
    if isinstance(last, Decision) and last.detached:
        return gettext("{record} is detached", record=last.detached)
    return statement(last)


def _on_title(entry: TitleDecision) -> str:
    name, title = f"\u2068{entry.name.plain}\u2069", entry.title
    if entry.ruling == "withdrawn":
        about = f"{name}, {title}" if entry.name.plain else title
        return gettext("No. {id} ({about}) is withdrawn", id=entry.undoes, about=about)
    if title.startswith(DRAFT):
        return gettext("The draft for {orcid} is dismissed", orcid=title.removeprefix(DRAFT))
    if not entry.authority:
        text = N_("{name} is added to {title}") if entry.ruling == "same" else N_("{name} in {title} stays as it is")
    elif entry.ruling == "same":
        text = N_("{name} in {title} is {record}")
    else:
        text = N_("{name} in {title} is not {record}")
    return translated(text).format(name=name, title=title, record=entry.authority)
