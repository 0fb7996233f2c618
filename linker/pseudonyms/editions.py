"""The editions of one work decide together which identity it belongs to (section 4 of the paper)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

# A clear majority has this many editions, and this many times those against it.
CLEAR = 3

Kind = Literal["agreed", "majority", "changes", "disputed"]


class Vote(NamedTuple):
    """An edition that names exactly one identity, or that a cataloguer has decided."""

    title: str
    identity: str
    year: int | None
    language: str


class Outcome(NamedTuple):
    kind: Kind
    identity: str  # where the editions do not settle it, the one to suggest
    votes: Sequence[Vote]
    language: str = ""  # where only the editions in this language were asked
    year: int | None = None  # in which the name changes

    @property
    def settled(self) -> bool:
        return self.kind in ("agreed", "majority")


def count(votes: Sequence[Vote]) -> Outcome:
    ranked = Counter(vote.identity for vote in in_order(votes)).most_common()
    leader, backing = ranked[0]
    if len(ranked) == 1:
        return Outcome("agreed", leader, votes)
    dated = [vote for vote in in_order(votes) if vote.year is not None]
    ours = [vote.year or 0 for vote in dated if vote.identity == leader]
    theirs = [vote.year or 0 for vote in dated if vote.identity != leader]
    # The first edition is never an outlier, and neither is a run of the latest.
    apart = bool(ours and theirs) and (min(theirs) < min(ours) or sum(year > max(ours) for year in theirs) > 1)
    if backing >= CLEAR * (len(votes) - backing) and not apart:
        return Outcome("majority", leader, votes)
    turns = [(one, other) for one, other in pairwise(dated) if one.identity != other.identity]
    if len(turns) == 1 and turns[0][0].year != turns[0][1].year:
        return Outcome("changes", dated[0].identity, votes, year=turns[0][1].year)
    return Outcome("disputed", leader, votes)


def in_order(votes: Iterable[Vote]) -> list[Vote]:
    return sorted(votes, key=lambda vote: (vote.year is None, vote.year or 0, vote.title))


def _by_language(votes: Iterable[Vote]) -> dict[str, list[Vote]]:
    found: dict[str, list[Vote]] = defaultdict(list)
    for vote in votes:
        if vote.language:
            found[vote.language].append(vote)
    return found


def splits_by_language(votes: Sequence[Vote]) -> bool:
    """The editions of one work have one name in one language, and another in another."""
    outcomes = map(count, _by_language(votes).values())
    return len({outcome.identity for outcome in outcomes if outcome.settled}) > 1


def keeps_languages_apart(votes: Sequence[Vote]) -> bool:
    """Across all works, each language has its own name. Translations often lack the title that would join them."""
    names: set[str] = set()
    for some in _by_language(votes).values():
        ((leader, backing),) = Counter(vote.identity for vote in some).most_common(1)
        if backing < CLEAR * (len(some) - backing):
            return False
        if backing > 1:
            names.add(leader)
    return len(names) > 1


def outcome_for(language: str, votes: Sequence[Vote], *, by_language: bool) -> Outcome | None:
    """For an edition in this language. None where no edition has a say on it."""
    if not by_language or not (language or splits_by_language(votes)):
        return count(votes) if votes else None
    # An edition of unknown language speaks only where no other does.
    own = [vote for vote in votes if language and vote.language == language]
    if not own and language and not _by_language(votes) and votes:
        return count(votes)
    return count(own)._replace(language=language) if own else None
