"""Name keys: the blocking keys that bring a name field together with the authorities that it may mean."""

from collections.abc import Iterable, Iterator

from ...ontology.names import Agreement, Form, Word, compare_names, form_of, forms_of
from ...ontology.names.agreement import UNLIKE
from ...ontology.names.forms import run_together
from ...ontology.records import Mention, Name
from ..kinds.person.commonplace import listed

NAME = "name:"
MOST_FORMS = 200  # of one authority
AGREEING = 0.6  # the least closeness at which two names agree; matching initials just reach it


def name_key(name: Name) -> str:
    """The one key of a name field: the phonetic forms of its surname and of its first forename, or else its initial."""
    form = form_of(name)
    return _key(*_halves(form)) if form.surname else ""


def index_keys(names: Iterable[Name]) -> set[str]:
    """The keys under which to index an authority: one for each way in which a field may write one of its names."""
    return {key for name in names for form in forms_of(name) for key in _spellings(form)}


def _halves(form: Form) -> tuple[Word, Word | None]:
    if form.forenames:
        return run_together(form.surname), form.forenames[0]
    return form.surname[-1], form.surname[0] if len(form.surname) > 1 else None


def _key(surname: Word, forename: Word | None) -> str:
    first = "" if forename is None else f"{forename.text[0]}." if forename.short else forename.sound
    return f"{NAME}{surname.sound[:80]} {first[:40]}"


def _spellings(form: Form) -> Iterator[str]:
    surname, forename = _halves(form)
    yield _key(surname, forename)
    if forename is None:
        return
    yield _key(surname, forename._replace(short=True))
    if len(form.surname) > 1 and form.forenames:
        yield from (_key(part, forename) for part in (form.surname[0], form.surname[-1]))
    if len(form.forenames) > 1 and not any(each.short for each in form.forenames):
        yield _key(surname, run_together(form.forenames))


def name_parts(name: Name) -> tuple[str, str]:
    """The folded surname and first forename, which are counted to tell how common a name is.

    The forename is empty if it is only an initial.
    """
    form = form_of(name)
    if not form.surname:
        return "", ""
    surname, forename = _halves(form)
    return form.surname[0].text[:80] if len(form.surname) == 1 else surname.text[:80], (
        "" if forename is None or forename.short else forename.text[:40]
    )


def best_agreement(mention: Mention, forms: Iterable[Name]) -> tuple[Agreement, Name | None]:
    """The form that agrees best with the field's name in any of its scripts. On a tie, the first."""
    best: tuple[Agreement, Name | None] = UNLIKE, None
    for form in forms:
        for name in (mention.name, *mention.other_scripts):
            agreement = compare_names(name, form)
            if agreement.closeness > best[0].closeness:
                best = agreement, form
        if best[0].closeness == 1:
            break
    return best


def is_commonplace(name: Name) -> bool:
    """Whether the name is on the shipped lists of common names, whatever this store holds."""
    surname, forename = name_parts(name)
    return surname in listed("surnames") and (not forename or forename in listed("forenames"))
