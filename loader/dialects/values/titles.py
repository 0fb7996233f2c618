"""Titles from their parts."""

from collections.abc import Iterable
from functools import lru_cache

from ....ontology.records import Title, TitleKind
from .text import distinct, trim, unbracket

_NO_PUBLISHER = ("s.n", "s. n", "publisher not identified", "verlag nicht ermittelbar", "éditeur inconnu", "o.v.")
# Conventional titles that gather a person's output and name no one work.
_COLLECTIVE = frozenset(
    {"works", "selections", "poems", "plays", "novels", "essays", "short stories", "correspondence", "prose works"}
    | {"speeches", "werke", "sammlung", "teilsammlung", "briefe", "briefsammlung", "lyrik", "oeuvres", "œuvres"}
    | {"oeuvres complètes", "œuvres complètes", "oeuvres choisies", "œuvres choisies", "opera", "opere", "werken"}
)


def is_collective(text: str) -> bool:
    return len(text) < 40 and text.lower().removesuffix(" selections").rstrip(".,") in _COLLECTIVE


def title(text: str, kind: TitleKind, subtitle: str = "", year: int | None = None) -> Title | None:
    text = unbracket(text)
    if not text:
        return None
    if kind in (TitleKind.UNIFORM, TitleKind.NAME_TITLE) and is_collective(text):
        kind = TitleKind.COLLECTIVE
    return Title(text, subtitle and trim(subtitle), kind, year)


def distinct_titles(titles: Iterable[Title | None]) -> tuple[Title, ...]:
    return distinct(filter(None, titles))


def split_statement(text: str) -> tuple[str, str]:
    """`Title / statement of responsibility`, as ISBD joins them."""
    title, _, statement = text.partition(" / ")
    return trim(title), trim(statement)


def publishers(names: list[str]) -> tuple[str, ...]:
    """Without the phrases that stand for an unknown one."""
    return distinct(map(_publisher, names))


@lru_cache(maxsize=1 << 12)
def _publisher(name: str) -> str:
    name = unbracket(name)
    return "" if name.lower().startswith(_NO_PUBLISHER) else name
