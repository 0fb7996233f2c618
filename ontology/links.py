"""Links between two authorities, their evidence, and cataloguers' decisions on them."""

from enum import StrEnum
from typing import Literal

from .value import Value


class Evidence(Value, frozen=True, array_like=True):
    """One line of a score: what was compared, each record's value, and what it adds or takes away."""

    kind: str  # in a cataloguer's words: `name`, `birth`, `title`, `co-author`
    weight: float
    left: str = ""
    right: str = ""
    note: str = ""


class Verdict(StrEnum):
    CONFIRMED = "confirmed"
    PROBABLE = "probable"
    REFUSED = "refused"


class Finding(StrEnum):
    """Why a pair deserves a cataloguer's look."""

    NONE = ""
    AMBIGUOUS = "ambiguous"
    DUPLICATE = "duplicate"
    UNDIFFERENTIATED = "undifferentiated"
    DATE_CONFLICT = "date conflict"
    IDENTIFIER_CONFLICT = "identifier conflict"


class Link(Value, frozen=True):
    """The verdict on two records, `left` sorting before `right`. The weights of the evidence sum to the score."""

    left: str
    right: str
    verdict: Verdict
    score: float
    method: str  # the profile's name, or `decision`
    evidence: tuple[Evidence, ...] = ()
    probability: float | None = None  # the 2006 rules give none
    reason: str = ""
    finding: Finding = Finding.NONE
    joined: bool = False  # the two are in one cluster; a probable link only by `--accept-probable` or other links
    date: str = ""


class Decision(Value, frozen=True):
    """An entry of the journal. A later entry on the same two records supersedes it; `withdrawn` leaves none."""

    number: int
    left: str
    right: str
    ruling: Literal["same", "different", "unsure", "withdrawn"]
    time: str
    who: str = ""
    why: str = ""
    detached: str = ""  # the one of the two that a Detach took out of its cluster: the other side keeps the id
    restores: int = 0  # the earlier decision that an undo puts back with this entry

    @property
    def subject(self) -> tuple[str, str]:
        return self.left, self.right

    def describe(self) -> str:
        by = f" by {self.who}" if self.who else ""
        return f"{self.number} ({self.left} and {self.right}: {self.ruling},{by} on {self.time[:10]})"
