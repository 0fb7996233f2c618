"""A proposal to give each of a person's names its own authority record."""

from .records import Authority, Name, Relation
from .title_links import Status
from .value import Value


class SplitTitle(Value, frozen=True):
    record: str
    text: str
    year: int | None
    status: Status  # what `titles pseudonyms` would say after the split
    reason: str


class SplitIdentity(Value, frozen=True):
    heading: Name
    kind: Relation  # real name, pseudonym, or other identity where the record does not say
    variants: tuple[Name, ...] = ()
    titles: tuple[SplitTitle, ...] = ()


class Split(Value, frozen=True):
    """The first identity keeps the record, and with it the titles that nothing takes elsewhere."""

    record: Authority
    identities: tuple[SplitIdentity, ...]

    def number(self, place: int) -> str:
        """The provisional number of a draft."""
        return f"draft-{self.record.id}-{place}"
