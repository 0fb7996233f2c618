"""Whether anything in two records' names or dates precludes their being one person."""

import re
from typing import NamedTuple

from ...ontology.dates import gap, span_text
from ...ontology.naco import naco
from ...ontology.records import Authority, LifeDates, Name

MOST_YEARS_APART = 1
_MOST_NAMES = 250
_GENERATIONS = {"JR": "JR", "JUN": "JR", "JUNIOR": "JR", "SR": "SR", "SENIOR": "SR"}
_ABBREVIATION = re.compile(r"(\w+)\.")


class NacoForm(NamedTuple):
    """A name in NACO form. A forename that stands for a longer one ends in a full stop."""

    surname: str
    forenames: tuple[str, ...]
    numeration: str
    generation: str
    text: str


Forms = dict[str, list[NacoForm]]  # by surname


def _forenames(text: str) -> tuple[str, ...]:
    abbreviated = {naco(word) for word in _ABBREVIATION.findall(text)} if "." in text else ()
    words = (word for word in naco(text, False).split() if word not in _GENERATIONS)
    return tuple(f"{word}." if word in abbreviated or len(word) == 1 else word for word in words)


def form_of(name: Name) -> NacoForm:
    forenames = _forenames(name.forenames)
    if name.fuller and forenames and _covers(fuller := _forenames(name.fuller), forenames):
        forenames = fuller
    words = naco(f"{name.forenames} {name.epithet}", False).split()
    generation = _GENERATIONS.get(words[-1], "") if len(words) > 1 else ""
    return NacoForm(naco(name.surname, False), forenames, naco(name.numeration, False), generation, name.text)


def _abbreviates(short: str, full: str) -> bool:
    return short == full or (short[-1] == "." and full.startswith(short[:-1]))


def _covers(fuller: tuple[str, ...], shorter: tuple[str, ...]) -> bool:
    return len(fuller) >= len(shorter) and all(map(_abbreviates, shorter, fuller))


def _says_more(fuller: NacoForm, other: NacoForm) -> bool:
    return (
        fuller[:4] != other[:4]
        and _covers(fuller.forenames, other.forenames)
        and other.numeration in ("", fuller.numeration)
        and other.generation in ("", fuller.generation)
    )


def fullest_forms(authority: Authority) -> Forms:
    """The heading and variants, less those that only shorten another: `John` must not let `John A.` fit `John B.`"""
    forms: Forms = {}
    for form in map(form_of, authority.names[:_MOST_NAMES]):
        forms.setdefault(form.surname, []).append(form)
    return {
        surname: [form for form in group if not any(_says_more(other, form) for other in group)]
        for surname, group in forms.items()
    }


def fit(a: NacoForm, b: NacoForm) -> bool:
    """Names may differ in completeness, and in nothing else. A surname alone fits no forename."""
    return (
        a.surname == b.surname
        and bool(a.forenames) == bool(b.forenames)
        and all(_abbreviates(x, y) or _abbreviates(y, x) for x, y in zip(a.forenames, b.forenames, strict=False))
        and (a.numeration == b.numeration or not (a.numeration and b.numeration))
        and (a.generation == b.generation or not (a.generation and b.generation))
    )


def fitting_forms(left: Forms, right: Forms) -> tuple[NacoForm, NacoForm] | None:
    pairs = ((a, b) for surname, forms in left.items() for a in forms for b in right.get(surname, ()))
    return next(((a, b) for a, b in pairs if fit(a, b)), None)


def date_conflict(left: LifeDates, right: LifeDates) -> str:
    for event, a, b in (("birth", left.born, right.born), ("death", left.died, right.died)):
        if a and b and gap(a, b) > MOST_YEARS_APART:
            return f"the years of {event} are more than a year apart ({span_text(a)} and {span_text(b)})"
    for born, died in ((left.born, right.died), (right.born, left.died)):
        if born and died and born.earliest is not None and died.latest is not None and born.earliest > died.latest:
            return f"one was born ({span_text(born)}) after the other died ({span_text(died)})"
    return ""


def conflict(left: Authority, right: Authority) -> str:
    """Say why two records cannot be in one cluster, or return "". Different surnames or scripts are no conflict."""
    ours, theirs = fullest_forms(left), fullest_forms(right)
    if ours.keys() & theirs.keys() and not fitting_forms(ours, theirs):
        return f"the names are not compatible ({left.heading.text} and {right.heading.text})"
    return date_conflict(left.dates, right.dates)
