"""Find a name in a statement of responsibility or a title, and measure how well it fits."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA

from ...ontology.names import Form, Word, compare_forms, forms_of
from ...ontology.names.forms import run_together, word
from ...ontology.names.words import Likeness, compare_words
from ...ontology.records import Name
from ..titles.works import is_generic
from .tokens import Role, Token, TokenisedText

_GENITIVES = ("s", "es", "ns", "ens")
_COSTS = {Likeness.SAME: 0.0, Likeness.SPELLING: 0.06, Likeness.TRANSLITERATED: 0.1, Likeness.SIMILAR: 0.25}
_AND = ("and", "und", "et", "og", "och", "en")
_MOST_FORENAMES = 5
_TELLING = 5  # in a title, a shorter surname is too often an ordinary word
_ALONE = 0.45  # the fit of a surname without forenames


class NameSpan(NamedTuple):
    """The tokens of a text that match a name. A `fit` of 0 means the surname with someone else's forename."""

    first: int  # token
    last: int
    fit: float  # up to 1
    sure: bool  # an ordinary word or a stranger's name is unlikely to fit so well
    whole: bool  # a forename is spelt out, or the name has none
    printed: str
    role: Role


class _Surname(NamedTuple):
    first: int
    last: int
    cost: float
    genitive: bool
    needs_forename: bool = False


def name_spans(name: Name, tokenised: TokenisedText) -> list[NameSpan]:
    """Every place at which the name may stand."""
    found: list[NameSpan] = []
    for form in _forms(name):
        if form.characters:
            found += _in_characters(form, tokenised)
        else:
            found += filter(None, (_place(form, tokenised, surname) for surname in _surnames(form, tokenised.tokens)))
    return found


@lru_cache(maxsize=1 << 12)
def _forms(name: Name) -> tuple[Form, ...]:
    return tuple(forms_of(name))


def _in_characters(form: Form, tokenised: TokenisedText) -> Iterator[NameSpan]:
    """Chinese and Japanese are written without spaces."""
    tokens = tokenised.tokens
    written = [tokenised.text[token.start : token.end] for token in tokens]
    for first in range(len(tokens)):
        for last in range(first, min(first + 3, len(tokens))):
            run = "".join(written[first : last + 1])
            if 0 <= run.find(form.characters) < len(written[first]):
                fit = 1 - 0.1 / len(form.characters)
                yield NameSpan(first, last, fit, len(form.characters) > 1, True, form.characters, tokens[first].role)
                break


def _surnames(form: Form, tokens: Sequence[Token]) -> Iterator[_Surname]:
    """The surname as one word or several, with or without its particles; or one word of a compound surname."""
    wanted = {run_together(form.surname), word(form.whole_surname or form.surname[0].text)}
    count = len(form.surname)
    for first, token in enumerate(tokens):
        words: list[Word] = []
        for last in range(first, min(first + 2 * count + 1, len(tokens))):
            if last > first and tokens[last].apart:
                break
            if count > 1 and last > first and tokens[last].particle and tokens[last].word not in form.surname:
                continue
            words.append(tokens[last].word)
            if len(words) == count > 1:
                found = _word_by_word(form.surname, words)
            else:
                printed = run_together(tuple(words))
                found = min(filter(None, (_agree(each, printed) for each in wanted)), default=None)
                found = found if len(words) == count or (found and found[0] <= _COSTS[Likeness.SPELLING]) else None
            if found:
                yield _Surname(first, last, found[0], found[1] or tokens[last].possessive, found[2])
        if count > 1 and form.forenames and token.word.sound in (form.surname[0].sound, form.surname[-1].sound):
            yield _Surname(first, first, 0.2, token.possessive, needs_forename=True)


def _word_by_word(surname: Sequence[Word], words: Sequence[Word]) -> tuple[float, bool, bool] | None:
    cost, genitive, weak = 0.0, False, True
    for ours, printed in zip(surname, words, strict=True):
        if not (found := _agree(ours, printed)):
            return None
        cost, genitive, weak = max(cost, found[0]), found[1], weak and found[2]
    return cost, genitive, weak


@lru_cache(maxsize=1 << 16)
def _agree(ours: Word, printed: Word) -> tuple[float, bool, bool] | None:
    """What the difference costs, whether it is a genitive, and whether it is too great without a forename."""
    if ours.short or printed.short:
        return (0.0, False, False) if ours.text == printed.text else None
    likeness = compare_words(ours, printed)
    if likeness > Likeness.SIMILAR:
        return _COSTS[likeness], False, False
    for ending in _GENITIVES:
        stem = printed.spelt.removesuffix(ending)
        if stem != printed.spelt and len(stem) > 2 and compare_words(ours, word(stem)) > Likeness.SIMILAR:
            return 0.05, True, ending != "s" and len(stem) < 6
    if likeness:
        return _COSTS[likeness], False, len(ours.text) < 7
    if len(ours.text) > 3 and OSA.distance(ours.text, printed.text, score_cutoff=1) == 1:
        return 0.35, False, True
    return None


def _place(form: Form, tokenised: TokenisedText, surname: _Surname) -> NameSpan | None:
    found = _with_forenames(form, tokenised, surname) if form.forenames else None
    if found or surname.needs_forename or (tokenised.tokens[surname.last].lower and not tokenised.text.islower()):
        return found
    return _alone(form, tokenised, surname)


def _at(
    tokenised: TokenisedText, surname: _Surname, others: list[int], fit: float, *, sure: bool, whole: bool
) -> NameSpan:
    tokens = tokenised.tokens
    first, last = min((surname.first, *others)), max((surname.last, *others))
    printed = tokenised.text[tokens[first].start : tokens[last].end]
    return NameSpan(first, last, fit, sure, whole, printed, tokens[surname.last].role)


def _with_forenames(form: Form, tokenised: TokenisedText, surname: _Surname) -> NameSpan | None:
    tokens = tokenised.tokens
    before, _ = _run_before(tokens, surname.first)
    tries = [(before[skip:], 0.08 * bool(skip)) for skip in range(len(before)) if _may_start(tokens, before, skip)]
    if not _is_forename(tokens, before):
        after = _run_after(tokens, surname.last)
        tries += [(after[:length], 0.05) for length in range(len(after), 0, -1)]
    elif before[0] and (tokens[before[0] - 1].word.text in _AND or "&" in tokens[before[0]].before):
        tries += _partner(tokens, before[0])
    fits = [(*_forenames(form, [tokens[at] for at in run], cost), run) for run, cost in tries]
    if not fits:
        return None
    fit, whole, run = max(fits, key=lambda each: (each[0], len(each[2])))
    if fit <= 0 or (surname.cost > 0.3 and not whole):
        return None
    return _at(
        tokenised, surname, run, max(fit - surname.cost, 0.1), sure=whole or not surname.needs_forename, whole=whole
    )


def _alone(form: Form, tokenised: TokenisedText, surname: _Surname) -> NameSpan | None:
    """Match a name that has no forename, or a surname alone, unless the words around it make it another name."""
    tokens = tokenised.tokens
    before, distant = _run_before(tokens, surname.first)
    # `Erzählungen von Hildebrand` names Hildebrand, but `Dietrich von Hildebrand` is someone else.
    preceded = _is_forename(tokens, before) and not (distant and is_generic(tokens[before[-1]].word.text))
    followed = _runs_on(tokens, surname.last)
    telling = sum(len(each.text) for each in form.surname) >= _TELLING
    if not form.forenames and len(form.surname) > 1 and telling:
        sure = tokenised.is_title or not followed
    elif tokenised.is_title:
        if all(each.short for each in form.surname) or (preceded and tokens[before[-1]].word.short):
            return None
        sure = not preceded and (tokens[surname.last].possessive or (telling and (surname.genitive or not followed)))
    elif preceded and not distant:
        return None if surname.cost else _at(tokenised, surname, before, 0.0, sure=False, whole=False)
    elif followed or (surname.last + 1 < len(tokens) and "-" in tokens[surname.last + 1].before[:1]):
        return None
    else:
        sure = not preceded
    fit = (_ALONE if form.forenames else 1.0) - surname.cost
    return _at(tokenised, surname, [], fit, sure=sure, whole=not form.forenames)


def _run_before(tokens: Sequence[Token], at: int) -> tuple[list[int], bool]:
    """The words before a surname that may be forenames, and whether a particle such as `von` stands between."""
    run: list[int] = []
    distant = False
    while at > 0 and len(run) < _MOST_FORENAMES and not tokens[at].apart:
        at -= 1
        token = tokens[at]
        if run and token.word.text == "von":
            break  # `Drehbuch von B. Bürger`: a German name has no particle before its forenames
        if token.particle and (token.lower or (not run and at > 0 and tokens[at - 1].namelike)):
            distant |= not run
        elif token.states_role and not (token.capital and len(token.word.text) < 4):
            break
        elif not (token.lower and tokens[at + 1].capital):
            run.insert(0, at)
        else:
            break
    return run, distant


def _partner(tokens: Sequence[Token], at: int) -> list[tuple[list[int], float]]:
    """The first forename of `Jacob und Wilhelm Grimm`. In `Peter Jacob und Wilhelm Grimm` it is a surname."""
    at -= 1 if "&" in tokens[at].before else 2
    alone = at >= 0 and tokens[at].namelike and not _is_forename(tokens, _run_before(tokens, at)[0])
    return [([at], 0.1)] if alone else []


def _run_after(tokens: Sequence[Token], at: int) -> list[int]:
    """For `Mao Zedong` and `King, Stephen`."""
    run: list[int] = []
    for place in range(at + 1, min(at + 1 + _MOST_FORENAMES, len(tokens))):
        token = tokens[place]
        if token.lower or token.states_role or (token.apart and (run or token.before.strip() != ",")):
            break
        run.append(place)
    # In `King, Stephen Jones`, the forename is the next person's.
    inverted = run and tokens[run[0]].apart
    return [] if inverted and len(run) > 1 and not tokens[run[-1]].word.short else run


def _may_start(tokens: Sequence[Token], run: list[int], skip: int) -> bool:
    """Whether the forenames may start after `skip` words. Those may be a title or a noun, but not a first forename."""
    if not skip or not tokens[run[skip]].word.short:
        return True
    dropped = tokens[run[skip - 1]]
    return not dropped.word.short and (dropped.dotted or not dropped.namelike or len(dropped.word.text) > 11)


def _is_forename(tokens: Sequence[Token], run: list[int]) -> bool:
    """Whether the run ends in a forename or an initial. A longer word with a full stop may just end a sentence."""
    last = tokens[run[-1]] if run else None
    return last is not None and last.namelike and (last.word.short or not last.dotted)


def _runs_on(tokens: Sequence[Token], at: int) -> bool:
    """Whether the next word makes it another name, as in `Hildebrand Gurlitt` and `King's College`."""
    if at + 1 == len(tokens) or (tokens[at].dotted and not tokens[at].word.short):
        return False
    following = tokens[at + 1]
    return following.namelike and not following.apart and following.before != "-"


def _forenames(form: Form, printed: Sequence[Token], cost: float) -> tuple[float, bool]:
    words: list[Word] = []
    for token in printed:
        text = token.word.text
        short = token.dotted and len(text) < 7 and token.word not in form.forenames
        words.append(token.word._replace(short=True) if short else token.word)
    if len(words) == 1 and words[0].text == "".join(each.text[0] for each in form.forenames):
        words = [word(letter) for letter in words[0].text]  # JRR Tolkien
    agreement = compare_forms(form, form._replace(forenames=tuple(words)))
    return (agreement.closeness - cost if agreement.compatible else 0.0), agreement.whole > 0
