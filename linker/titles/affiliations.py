"""Compare the names of institutions."""

import re
from collections.abc import Iterable
from functools import lru_cache

from ...ontology.names import fold

_EMPTY = frozenset("the of at in for and und fur zu der des de del di la le du et ev gmbh".split())  # noqa: SIM905
# Words that begin with any stem of one group count as the same word, so that languages agree.
_STEMS = (("univ", "universit"), ("inst", "institu"), ("tech", "techn"), ("cent", "zentr"), ("acad", "akad"))
_KINDS = frozenset({"univ", "inst", "tech", "cent", "acad", "college", "hochschule", "department", "school", "state"})


def shared_affiliation(ours: Iterable[str], theirs: Iterable[str]) -> tuple[str, str] | None:
    """The first pair of names, one from each list, that mean the same institution.

    The order of the words does not matter, nor does a department that follows the institution's name.
    """
    known = {key: text for text in theirs for key in _keys(text)}
    return next(((text, known[key]) for text in ours for key in _keys(text) if key in known), None) if known else None


@lru_cache(maxsize=1 << 14)
def _keys(text: str) -> tuple[frozenset[str], ...]:
    # Cut off only a subordinate body ("University. Department"). A comma may introduce the campus, which matters.
    names = (text, re.split(r"(?<=\w{3})\. ", text, maxsplit=1)[0])
    keys = (frozenset(_stem(word) for word in fold(name).split() if word not in _EMPTY) for name in names)
    return tuple(key for key in dict.fromkeys(keys) if key - _KINDS)


def _stem(word: str) -> str:
    return next((stems[0] for stems in _STEMS if word.startswith(stems)), word)
