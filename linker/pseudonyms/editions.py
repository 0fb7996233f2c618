"""Decide which identity a work belongs to, by a vote among its editions (section 4 of the paper)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

# A majority is clear if it has at least this many times the votes against it.
CLEAR = 3

VoteKind = Literal["agreed", "majority", "changes", "disputed"]


class Vote(NamedTuple):
    """An edition that names exactly one identity, or that a cataloguer has decided."""

    title: str
    identity: str
    year: int | None
    language: str


class VoteResult(NamedTuple):
    """The result of a vote: all agree, a clear majority does, the name changes in some year, or it is disputed."""

    kind: VoteKind
    identity: str  # the winner or, if there is none, the identity to suggest
    votes: Sequence[Vote]
    language: str = ""  # set if only the editions in this language voted
    year: int | None = None  # in which the name changes

    @property
    def settled(self) -> bool:
        return self.kind in ("agreed", "majority")


def count_votes(votes: Sequence[Vote]) -> VoteResult:
    """The result of these votes, of which there must be at least one."""
    ranked = Counter(vote.identity for vote in in_order(votes)).most_common()
    leader, backing = ranked[0]
    if len(ranked) == 1:
        return VoteResult("agreed", leader, votes)
    dated = [vote for vote in in_order(votes) if vote.year is not None]
    ours = [vote.year or 0 for vote in dated if vote.identity == leader]
    theirs = [vote.year or 0 for vote in dated if vote.identity != leader]
    # The minority cannot be outvoted if it has the first edition, or several editions later than all the majority's.
    apart = bool(ours and theirs) and (min(theirs) < min(ours) or sum(year > max(ours) for year in theirs) > 1)
    if backing >= CLEAR * (len(votes) - backing) and not apart:
        return VoteResult("majority", leader, votes)
    turns = [(one, other) for one, other in pairwise(dated) if one.identity != other.identity]
    if len(turns) == 1 and turns[0][0].year != turns[0][1].year:
        return VoteResult("changes", dated[0].identity, votes, year=turns[0][1].year)
    return VoteResult("disputed", leader, votes)


def in_order(votes: Iterable[Vote]) -> list[Vote]:
    """The votes by year, undated ones last."""
    return sorted(votes, key=lambda vote: (vote.year is None, vote.year or 0, vote.title))


def _by_language(votes: Iterable[Vote]) -> dict[str, list[Vote]]:
    found: dict[str, list[Vote]] = defaultdict(list)
    for vote in votes:
        if vote.language:
            found[vote.language].append(vote)
    return found


def splits_by_language(votes: Sequence[Vote]) -> bool:
    """Whether the editions of one work have one name in one language, and another name in another."""
    outcomes = map(count_votes, _by_language(votes).values())
    return len({outcome.identity for outcome in outcomes if outcome.settled}) > 1


def keeps_languages_apart(votes: Sequence[Vote]) -> bool:
    """Whether, across all works, the person uses different names in different languages.

    This is needed because translations often lack the uniform title that would join them to their work.
    """
    names: set[str] = set()
    for some in _by_language(votes).values():
        ((leader, backing),) = Counter(vote.identity for vote in some).most_common(1)
        if backing < CLEAR * (len(some) - backing):
            return False
        if backing > 1:
            names.add(leader)
    return len(names) > 1


def outcome_for(language: str, votes: Sequence[Vote], *, by_language: bool) -> VoteResult | None:
    """The result of the vote for an edition in this language. None if no edition has a vote on it."""
    if not by_language or not (language or splits_by_language(votes)):
        return count_votes(votes) if votes else None
    # Editions of unknown language vote only if no edition has a known language.
    own = [vote for vote in votes if language and vote.language == language]
    if not own and language and not _by_language(votes) and votes:
        return count_votes(votes)
    return count_votes(own)._replace(language=language) if own else None
