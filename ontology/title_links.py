"""Links from the names in title records to authorities, and cataloguers' decisions on them."""

from enum import StrEnum
from typing import Literal

from .links import Evidence
from .naco import naco
from .records import Authority, Identifier, Mention, Name, Title, TitleRecord
from .source_record import SourceRecord
from .value import Value

Process = Literal["link", "pseudonyms"]  # the `titles` command that a result comes from
PROCESSES: tuple[Process, ...] = ("link", "pseudonyms")
NO_FIELD = -1  # the position of a name that is proposed for a record


class Status(StrEnum):
    LINKED = "linked"
    ADDED = "added"  # a name that the record lacked, with or without a link
    MOVED = "moved"
    RIGHT = "right already"
    REVIEW = "to review"
    UNDECIDABLE = "undecidable"
    REFUSED = "refused"  # there is an authority of this name, but too little speaks for it
    UNMATCHED = "no authority"


class CandidateAuthority(Value, frozen=True):
    authority: str
    heading: str = ""
    score: float = 0.0
    evidence: tuple[Evidence, ...] = ()


class TitleLink(Value, frozen=True):
    """The result for one name field. In its evidence, `left` is the title record's side and `right` the authority's."""

    title: str
    position: int  # among the record's mentions
    name: Name  # exactly as the mention has it: when that changes, the result no longer holds
    status: Status
    authority: str = ""  # only where a link is made or moved
    former: str = ""  # the authority that the source links, if it does
    method: str = ""
    score: float = 0.0  # a probability
    date: str = ""
    evidence: tuple[Evidence, ...] = ()
    candidates: tuple[CandidateAuthority, ...] = ()  # where no link is made; the suggested one first
    reason: str = ""
    probable: bool = False  # made only because probable links are accepted
    proposed: Mention | None = None  # the field and role of a name that the record lacks
    decision: int = 0  # the journal's entry, where a cataloguer has decided

    @property
    def made(self) -> bool:
        """Whether it changes the record that is written back."""
        return self.status in (Status.LINKED, Status.ADDED, Status.MOVED)

    def fits(self, record: TitleRecord) -> bool:
        """Whether the record still has this name in this place. It may have been loaded again since."""
        if self.position == NO_FIELD:
            return all(mention.entry == "subject" for mention in record.mentions)
        return self.position < len(record.mentions) and record.mentions[self.position].name == self.name


class TitleDecision(Value, frozen=True):
    """An entry of the journal.

    `same` says that the name is this authority's. `different` says that it is not, or without an authority that the
    field is to stay as it is. `withdrawn` undoes the entry `undoes`, which may itself be a withdrawal. A draft is
    named by its ORCID in `title`.
    """

    number: int
    title: str
    position: int
    name: Name
    ruling: Literal["same", "different", "withdrawn"]
    authority: str = ""
    time: str = ""
    who: str = ""
    why: str = ""
    undoes: int = 0
    proposed: Mention | None = None

    @property
    def subject(self) -> tuple[str, int, str]:
        return self.title, self.position, naco(self.name.plain)

    def describe(self) -> str:
        about = f"{self.name.plain} in {self.title}" if self.name.plain else self.title
        by = f" by {self.who}" if self.who else ""
        return f"{self.number} ({about}: {f'{self.ruling} {self.authority}'.strip()},{by} on {self.time[:10]})"


class FoundNumber(Value, frozen=True):
    """An ORCID that the machine has found for an authority."""

    authority: str
    identifier: Identifier
    method: str
    score: float
    date: str = ""
    evidence: tuple[Evidence, ...] = ()


class Draft(Value, frozen=True):
    """A proposal for a new authority record. It is never published."""

    orcid: str
    heading: Name
    variants: tuple[Name, ...] = ()
    affiliations: tuple[str, ...] = ()
    first_year: int | None = None
    last_year: int | None = None
    titles: tuple[Title, ...] = ()  # the latest few
    records: tuple[str, ...] = ()  # the keys of all its title records
    claimed: bool = False


class FieldUpdate(Value, frozen=True):
    """What is to be written into one name field of a title record."""

    mention: Mention
    authority: Authority | None  # a proposed name may have none
    method: str
    score: float | None
    date: str
    new: bool = False  # the field itself is added
    renamed: bool = False  # the authority's heading and number take the place of the field's own
    moved: bool = False  # and it is another identity than the field had
    by_machine: bool = True
    record: SourceRecord | None = None  # the authority's
