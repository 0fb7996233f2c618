"""Ancient and medieval names, which each language translates: Guillelmus de Alvernia, William of Auvergne."""

import re
from collections.abc import Iterator
from functools import lru_cache

from .additions import is_latin_adjective
from .forms import Form, Word
from .spelling import sound
from .words import kindred

_ENDINGS = ("us", "os", "es", "is", "as")
_PERSON_ENDING = re.compile(r"(?<=...)(?:i?[uo]s|[ei]s|as|i?o|on|e|i)$")
_PLACE_ENDING = re.compile(r"(?<=...)(?:[aeiou]*(?:[uoei]s|um|on)|[aeiou]+s?)$")
_ADJECTIVE_ENDING = re.compile(r"(?<=...)(?:i?ensis|(?:it|i)?an[uo]s|[ei]n[uo]s|i[ao]?k[uo]s|[io]t(?:es|a))$")


def is_early(form: Form) -> bool:
    """It has a byname or a regnal number, or most of its words end as Latin ones do, and one in `-us`."""
    if form.byname or (form.number and not form.forenames):
        return True
    words = form.words
    latin = [each.text for each in words if each.text.endswith(_ENDINGS)]
    return 2 * len(latin) > len(words) and (len(words) == 1 or any(each.endswith("us") for each in latin))


@lru_cache(maxsize=1 << 12)
def _sound(text: str) -> str:
    return sound(text.replace("ae", "e").replace("ai", "e").replace("oe", "e").replace("h", "", text.startswith("h")))


@lru_cache(maxsize=1 << 12)
def _as_forename(text: str) -> frozenset[str]:
    """Its stem, and the lines of the list of forenames that have it. A woman's `-a` is part of the stem."""
    return frozenset(
        (_PERSON_ENDING.sub("", _sound(text)), *(f"#{line}" for line in kindred("forenames").get(text, ())))
    )


@lru_cache(maxsize=1 << 12)
def _as_place(text: str) -> frozenset[str]:
    sounded = _sound(text)
    stems = {_PLACE_ENDING.sub("", sounded)}
    if is_latin_adjective(text):
        stems.add(_PLACE_ENDING.sub("", _ADJECTIVE_ENDING.sub("", sounded)))
    return frozenset((*stems, *(f"#{line}" for line in kindred("bynames").get(text, ()))))


def one_forename(a: Word, b: Word) -> bool:
    return not a.short and not b.short and not _as_forename(a.text).isdisjoint(_as_forename(b.text))


def _one_byname(a: Word, b: Word) -> bool:
    return not a.short and not b.short and not _as_place(a.text).isdisjoint(_as_place(b.text))


def agree_in_latin(a: Form, b: Form) -> bool:
    """The forenames are one in different languages, and so are the bynames. `a` has no more words than `b`."""
    ours, theirs = a.words, b.words
    if len(ours) == 1 or not one_forename(ours[0], theirs[0]):
        return False
    if a.byname and b.byname and len(a.byname) + 1 == len(ours) and len(b.byname) + 1 == len(theirs):
        # One may add the see to the birthplace.
        return all(any(_one_byname(one, other) for other in theirs[1:]) for one in ours[1:])
    if len(ours) != len(theirs) and not (b.byname and len(ours) == 2):
        return False
    return all(any(_one_byname(one, other) for other in b.byname or theirs[1:]) for one in ours[1:]) or (
        len(ours) == len(theirs) and all(map(one_forename, ours, theirs))
    )


def latin_keys(form: Form) -> Iterator[str]:
    """What a name in direct order has in common with its forms in other languages."""
    first, *others = form.surname
    for forename in _as_forename(first.text):
        if not others:
            yield f"{forename} {form.number}"
        for each in others[:3]:
            yield from (f"{forename} {stem[:5]}" for stem in _as_place(each.text))
