"""Titles from the citations in an authority record."""

from ...ontology.records import Name, Title, TitleKind
from .titles import title


def listed_title(text: str, subtitle: str, date: str, names: tuple[Name, ...]) -> Title | None:
    text, _, rest = text.partition(" : ")
    return title(text, TitleKind.LISTED, subtitle or rest)


def cited_title(text: str, found: str, names: tuple[Name, ...]) -> Title | None:
    return title(text[4:].rpartition(",")[0], TitleKind.CITED) if text.startswith(("His ", "Her ")) else None
