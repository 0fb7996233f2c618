"""Decide which identity each name field belongs to, from its own record and from the other editions of the work."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..titles.work_groups import components
from ..titles.works import work_keys
from .editions import Vote, VoteResult, in_order, keeps_languages_apart, outcome_for, splits_by_language
from .fields import Alias, NameField
from .tokens import Role

FieldPosition = tuple[str, int]  # a title record and a position

# These scores only rank the results. They are not probabilities, as there was no labelled set to fit them on.
SCORES = {"statement": 0.99, "title": 0.95, "parent": 0.95, "language": 0.95, "work": 0.93, "majority": 0.9}
_DOUBT = 0.5


class FieldRuling(NamedTuple):
    """The identity that one field belongs to, and the method that found it. With `doubt`, it goes to review."""

    method: str
    identities: tuple[str, ...] = ()  # the one that is meant; in doubt, the candidates with the suggested one first
    doubt: bool = False
    reason: str = ""
    outcome: VoteResult | None = None  # the vote among the work's editions

    @property
    def score(self) -> float:
        return _DOUBT if self.doubt else SCORES.get(self.method, 0.0)


def rule_on_fields(
    fields: Sequence[NameField], aliases: Mapping[str, Alias], decided: Mapping[FieldPosition, str]
) -> dict[FieldPosition, FieldRuling]:
    """A ruling for each field.

    A cataloguer's decision on one edition counts as its vote when the other editions are judged. It does not count for
    that edition itself, whose stored result must still hold if the decision is undone.
    """
    works = list(_works([field for field in fields if not field.role or Role.CREATOR in field.role]))
    ballots = [(_votes(work, {}), _votes(work, decided)) for work in works]
    everything = [vote for votes, _ in ballots for vote in votes]
    by_language = keeps_languages_apart(everything) or any(splits_by_language(votes) for votes, _ in ballots)
    rulings: dict[FieldPosition, FieldRuling] = {}
    for work, (plain, informed) in zip(works, ballots, strict=True):
        outcomes: dict[tuple[str, bool], VoteResult | None] = {}
        # An added entry without a role may be an editor's. Count it as a creator's only if another edition has an added
        # entry for the person as a creator.
        joint = any(field.mention.entry == "added" and field.role for field in work)
        for field in (field for field in work if field.role or joint):
            where = field.record.key, field.position
            if (asked := (field.language, where in decided)) not in outcomes:
                votes = plain if where in decided else informed
                outcomes[asked] = outcome_for(field.language, votes, by_language=by_language)
            rulings[where] = _ruling(field, outcomes[asked], aliases)
    return {
        (field.record.key, field.position): rulings.get((field.record.key, field.position))
        or _ruling(field, None, aliases)
        for field in fields
    }


def _works(fields: Sequence[NameField]) -> Iterator[list[NameField]]:
    places = {f"{field.record.key} {field.position}": field for field in fields}
    keys = {place: sorted(work_keys(field.record, creator="")) for place, field in places.items()}
    for group in components(places, keys.__getitem__):
        yield [places[place] for place in group]


def _votes(work: Sequence[NameField], decided: Mapping[FieldPosition, str]) -> list[Vote]:
    """One vote for each record, however many fields it has for the person."""
    votes: dict[str, Vote] = {}
    for field in work:
        if identity := decided.get((field.record.key, field.position)):
            votes[field.record.key] = field.vote(identity)
        elif len(named := field.named) == 1:
            votes.setdefault(field.record.key, field.vote(named[0]))
    return list(votes.values())


def _ruling(field: NameField, outcome: VoteResult | None, aliases: Mapping[str, Alias]) -> FieldRuling:
    named = field.named
    if len(named) > 1:
        first = _original(field, outcome, aliases)
        others = (each for each in named if each != first)
        return FieldRuling("two names", (first, *others), True, "the book names more than one identity", outcome)
    if outcome and not outcome.settled:
        identities = tuple(dict.fromkeys((outcome.identity, *(vote.identity for vote in outcome.votes))))
        if outcome.kind == "changes":
            return FieldRuling(
                "name changes", identities, True, f"the work has another name from {outcome.year} on", outcome
            )
        return FieldRuling(
            "editions disagree", identities, True, "the editions disagree, with no clear majority", outcome
        )
    if named and (outcome is None or outcome.identity == named[0]):
        where = next(each.where for each in field.occurrences if each.sure)
        return FieldRuling(where, (named[0],), outcome=outcome)
    if outcome and named:
        return FieldRuling("majority", (outcome.identity,), False, "the other editions outvote this one", outcome)
    shared = next((each.identities for each in field.occurrences if each.sure), ())
    if outcome and (not shared or outcome.identity in shared):
        method = "language" if outcome.language else "work"
        return FieldRuling(method, (outcome.identity,), False, "other editions of the work tell", outcome)
    return _unsettled(field)


def _original(field: NameField, outcome: VoteResult | None, aliases: Mapping[str, Alias]) -> str:
    """Which of several names on a book to suggest.

    That is the name after `writing as`, else the first edition's, else a pseudonym, else the first.
    """
    named = field.named
    introduced = [each.identities[0] for each in field.occurrences if each.writing_as]
    earliest = [vote.identity for vote in in_order(outcome.votes)[:1]] if outcome else []
    pseudonyms = [each for each in named if aliases[each].pseudonym]
    return next(each for each in (*introduced, *earliest, *pseudonyms, *named) if each in named)


def _unsettled(field: NameField) -> FieldRuling:
    """The ruling if no name is sure.

    An uncertain name never moves a link, and goes to review only if it is another's.
    """
    hinted = tuple(dict.fromkeys(key for each in field.occurrences for key in each.identities))
    if field.former in hinted:
        if len(hinted) == 1:
            return FieldRuling(next(each.where for each in field.occurrences if each.identities), hinted)
        return FieldRuling("", reason="the name on the book fits more than one identity")
    if hinted:
        return FieldRuling("uncertain name", hinted, True, "the book may name another identity")
    strangers = [each.span for each in field.occurrences if not each.span.role or each.span.role & field.role]
    if strangers and Role.CREATOR in field.role:
        return FieldRuling(
            "another person", (), True, f"the book names {strangers[0].printed}, who is none of the identities"
        )
    return FieldRuling("", reason="no identity is named on the book or in another edition")
