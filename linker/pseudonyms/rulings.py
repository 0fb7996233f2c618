"""Which identity each name field belongs to, by its own book and by the other editions of the work."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..titles.work_groups import components
from ..titles.works import work_keys
from .editions import Outcome, Vote, in_order, keeps_languages_apart, outcome_for, splits_by_language
from .fields import Alias, NameField
from .wording import Part

Where = tuple[str, int]  # a title record and a position

# These rank the results. No labelled set has been there to make probabilities of them.
SCORES = {"statement": 0.99, "title": 0.95, "parent": 0.95, "language": 0.95, "work": 0.93, "majority": 0.9}
_DOUBT = 0.5


class Ruling(NamedTuple):
    method: str
    identities: tuple[str, ...] = ()  # the one that is meant; in doubt, the candidates with the suggested one first
    doubt: bool = False
    reason: str = ""
    outcome: Outcome | None = None  # of the work

    @property
    def score(self) -> float:
        return _DOUBT if self.doubt else SCORES.get(self.method, 0.0)


def rule(
    fields: Sequence[NameField], aliases: Mapping[str, Alias], decided: Mapping[Where, str]
) -> dict[Where, Ruling]:
    """A cataloguer's decision counts as its edition's vote, for the other editions: its own result outlives an undo."""
    works = list(_works([field for field in fields if not field.part or Part.CREATOR in field.part]))
    ballots = [(_votes(work, {}), _votes(work, decided)) for work in works]
    everything = [vote for votes, _ in ballots for vote in votes]
    by_language = keeps_languages_apart(everything) or any(splits_by_language(votes) for votes, _ in ballots)
    rulings: dict[Where, Ruling] = {}
    for work, (plain, informed) in zip(works, ballots, strict=True):
        outcomes: dict[tuple[str, bool], Outcome | None] = {}
        # A silent added entry may be an editor's, unless another edition shows the person as a further creator.
        joint = any(field.mention.entry == "added" and field.part for field in work)
        for field in (field for field in work if field.part or joint):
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


def _votes(work: Sequence[NameField], decided: Mapping[Where, str]) -> list[Vote]:
    """One for each record, however many fields it has for the person."""
    votes: dict[str, Vote] = {}
    for field in work:
        if identity := decided.get((field.record.key, field.position)):
            votes[field.record.key] = field.vote(identity)
        elif len(named := field.named) == 1:
            votes.setdefault(field.record.key, field.vote(named[0]))
    return list(votes.values())


def _ruling(field: NameField, outcome: Outcome | None, aliases: Mapping[str, Alias]) -> Ruling:
    named = field.named
    if len(named) > 1:
        first = _original(field, outcome, aliases)
        others = (each for each in named if each != first)
        return Ruling("two names", (first, *others), True, "the book names more than one identity", outcome)
    if outcome and not outcome.settled:
        identities = tuple(dict.fromkeys((outcome.identity, *(vote.identity for vote in outcome.votes))))
        if outcome.kind == "changes":
            return Ruling(
                "name changes", identities, True, f"the work has another name from {outcome.year} on", outcome
            )
        return Ruling("editions disagree", identities, True, "the editions disagree, with no clear majority", outcome)
    if named and (outcome is None or outcome.identity == named[0]):
        where = next(each.where for each in field.sightings if each.sure)
        return Ruling(where, (named[0],), outcome=outcome)
    if outcome and named:
        return Ruling("majority", (outcome.identity,), False, "the other editions outvote this one", outcome)
    shared = next((each.identities for each in field.sightings if each.sure), ())
    if outcome and (not shared or outcome.identity in shared):
        method = "language" if outcome.language else "work"
        return Ruling(method, (outcome.identity,), False, "other editions of the work tell", outcome)
    return _unsettled(field)


def _original(field: NameField, outcome: Outcome | None, aliases: Mapping[str, Alias]) -> str:
    """The name after `writing as`, or that of the first edition, or the pseudonym, or the first."""
    named = field.named
    introduced = [each.identities[0] for each in field.sightings if each.writing_as]
    earliest = [vote.identity for vote in in_order(outcome.votes)[:1]] if outcome else []
    pseudonyms = [each for each in named if aliases[each].pseudonym]
    return next(each for each in (*introduced, *earliest, *pseudonyms, *named) if each in named)


def _unsettled(field: NameField) -> Ruling:
    """A hint moves nothing. It is worth a look only if it speaks against the link."""
    hinted = tuple(dict.fromkeys(key for each in field.sightings for key in each.identities))
    if field.former in hinted:
        if len(hinted) == 1:
            return Ruling(next(each.where for each in field.sightings if each.identities), hinted)
        return Ruling("", reason="the name on the book fits more than one identity")
    if hinted:
        return Ruling("uncertain name", hinted, True, "the book may name another identity")
    strangers = [each.place for each in field.sightings if not each.place.part or each.place.part & field.part]
    if strangers and Part.CREATOR in field.part:
        return Ruling(
            "another person", (), True, f"the book names {strangers[0].printed}, who is none of the identities"
        )
    return Ruling("", reason="no identity is named on the book or in another edition")
