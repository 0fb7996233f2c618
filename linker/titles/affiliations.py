"""Whether two names of an institution are one."""

import re
from collections.abc import Iterable
from functools import lru_cache

from ...ontology.names import fold

_EMPTY = frozenset("the of at in for and und fur zu der des de del di la le du et ev gmbh".split())  # noqa: SIM905
# The same word in several languages, by its beginning.
_STEMS = (("univ", "universit"), ("inst", "institu"), ("tech", "techn"), ("cent", "zentr"), ("acad", "akad"))
_KINDS = frozenset({"univ", "inst", "tech", "cent", "acad", "college", "hochschule", "department", "school", "state"})


def shared_affiliation(ours: Iterable[str], theirs: Iterable[str]) -> tuple[str, str] | None:
    """The first two that name one institution, whatever the order of their words and the department after them."""
    known = {key: text for text in theirs for key in _keys(text)}
    return next(((text, known[key]) for text in ours for key in _keys(text) if key in known), None) if known else None


@lru_cache(maxsize=1 << 14)
def _keys(text: str) -> tuple[frozenset[str], ...]:
    # A comma may bring the campus, which matters, so only a heading's subordinate body is cut off.
    names = (text, re.split(r"(?<=\w{3})\. ", text, maxsplit=1)[0])
    keys = (frozenset(_stem(word) for word in fold(name).split() if word not in _EMPTY) for name in names)
    return tuple(key for key in dict.fromkeys(keys) if key - _KINDS)


def _stem(word: str) -> str:
    return next((stems[0] for stems in _STEMS if word.startswith(stems)), word)
