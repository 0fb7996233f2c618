"""The facts that every dialect draws from a record.

Text is composed (NFC), without non-sorting marks or cataloguing punctuation at its ends. Only `Name.written` keeps
the library's punctuation.
A record's key, and every reference to a record, is written `SOURCE:ID`.
"""

from enum import StrEnum
from typing import Literal

from msgspec.structs import replace

from .value import Value

Subfields = tuple[tuple[str, str], ...]


def split_key(key: str) -> tuple[str, str]:
    """The source code and the library's own number."""
    source, _, number = key.partition(":")
    return source, number


def source_of(key: str) -> str:
    return key.partition(":")[0]


class Relation(StrEnum):
    """What a variant or related name is to the heading."""

    UNSTATED = ""
    PSEUDONYM = "pseudonym"
    REAL_NAME = "real name"
    SHARED_PSEUDONYM = "shared pseudonym"
    OTHER_IDENTITY = "other identity"  # the same person, with no word on which name is the real one
    EARLIER_NAME = "earlier name"
    LATER_NAME = "later name"
    FULLER_NAME = "fuller name"
    FAMILY = "family"
    OTHER_PERSON = "other person"


class Name(Value, frozen=True):
    """One form of a personal name. A name in direct order is all `surname`; a trailing prefix ends `forenames`."""

    surname: str
    forenames: str = ""
    numeration: str = ""
    epithet: str = ""
    fuller: str = ""
    dates: str = ""  # as written
    script: str = ""  # ISO 15924, where the record says
    language: str = ""
    relation: Relation = Relation.UNSTATED
    links: tuple[str, ...] = ()  # the records that the field cites, the preferred spelling first
    # The name as its library wrote it, as the subfields of MARC 21's 100. To save space it is empty where the parts
    # above give the same. Whoever replaces one of those parts must see to this too.
    written: Subfields = ()

    @property
    def plain(self) -> str:
        return f"{self.surname}, {self.forenames}" if self.forenames else self.surname

    @property
    def direct(self) -> str:
        return " ".join(filter(None, (self.forenames, self.surname, self.numeration)))

    @property
    def text(self) -> str:
        """The whole heading, as its library wrote it."""
        if self.written:
            return " ".join(value for _, value in self.written)
        name = " ".join(filter(None, (self.plain, self.numeration, self.fuller and f"({self.fuller})")))
        return ", ".join(filter(None, (name, self.epithet, self.dates)))

    @property
    def subfields(self) -> Subfields:
        """In MARC 21, with the punctuation that makes the values, joined by spaces, read as `text`."""
        if self.written:
            return self.written
        fuller = self.fuller and f"({self.fuller})"
        further = ("b", self.numeration), ("q", fuller), ("c", self.epithet), ("d", self.dates)
        parts = [("a", self.plain), *(part for part in further if part[1])]
        following = [code for code, _ in parts[1:]] + [""]
        pairs = zip(parts, following, strict=True)
        return tuple((code, value + "," * (after in ("c", "d"))) for (code, value), after in pairs)

    @property
    def undated(self) -> str:
        """The heading without its dates, for places that show those apart."""
        kept = [value for code, value in self.written if code != "d"]
        if not kept or (self.dates and len(kept) == len(self.written)):  # the dates stand inside another subfield
            return replace(self, dates="", written=()).text
        return " ".join(kept).rstrip(",،，")


class Span(Value, frozen=True):
    """The years in which something may have happened. 356 B.C. is -356; an open bound is None."""

    earliest: int | None = None
    latest: int | None = None
    approximate: bool = False
    month: int = 0
    day: int = 0


class LifeDates(Value, frozen=True):
    """Birth, death and period of activity. None means unknown."""

    born: Span | None = None
    died: Span | None = None
    active: Span | None = None


class Identifier(Value, frozen=True):
    """A validated number: `isni`, `orcid`, `wikidata`, `viaf`, `doi`, or a source code for another file's record."""

    scheme: str
    value: str
    machine_made: bool = False
    from_viaf: bool = False  # given by VIAF's links file, not by the record


class TitleKind(StrEnum):
    PROPER = "proper"
    ABBREVIATED = "abbreviated"
    UNIFORM = "uniform"
    TRANSLATED = "translated"
    COLLECTIVE = "collective"
    VARIANT = "variant"
    NAME_TITLE = "name-title"
    LISTED = "listed"  # given as the person's in the authority record
    CITED = "cited"  # drawn from a note on sources, so perhaps a work about the person


class Title(Value, frozen=True):
    text: str
    subtitle: str = ""
    kind: TitleKind = TitleKind.PROPER
    year: int | None = None


class Authority(Value, frozen=True, tag="person", tag_field="is"):
    """One library's record for a personal name."""

    source: str
    id: str
    heading: Name
    variants: tuple[Name, ...] = ()
    related: tuple[Name, ...] = ()
    dates: LifeDates = LifeDates()
    identifiers: tuple[Identifier, ...] = ()
    other_keys: tuple[str, ...] = ()  # how title records may also cite this record, such as a database's own number
    former_keys: tuple[str, ...] = ()  # records merged into this one, and cancelled numbers
    titles: tuple[Title, ...] = ()
    occupations: tuple[str, ...] = ()
    affiliations: tuple[str, ...] = ()
    places: tuple[str, ...] = ()
    subjects: tuple[str, ...] = ()  # fields of activity
    countries: tuple[str, ...] = ()
    languages: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # biographical
    gender: Literal["", "female", "male"] = ""
    identity: Literal["", "pseudonym", "shared pseudonym"] = ""
    undifferentiated: bool = False
    changed: str = ""  # YYYYMMDDhhmmss, or empty when the record does not say

    @property
    def key(self) -> str:
        return f"{self.source}:{self.id}"

    @property
    def names(self) -> tuple[Name, ...]:
        return (self.heading, *self.variants)


class Mention(Value, frozen=True):
    """One name field of a title record. `name.links` is empty when the name is bare."""

    name: Name
    entry: Literal["main", "added", "subject"] = "added"
    field: int = 0  # its place among the source record's fields
    roles: tuple[str, ...] = ()  # MARC relator codes where known, otherwise the record's wording
    other_scripts: tuple[Name, ...] = ()
    identifiers: tuple[Identifier, ...] = ()
    affiliations: tuple[str, ...] = ()
    machine_process: str = ""  # the process that made the link, if the record marks it as machine-made


class TitleRecord(Value, frozen=True, tag="title", tag_field="is"):
    """A bibliographic record, or a name-title authority, which lends its title to the person that it names."""

    source: str
    id: str
    titles: tuple[Title, ...] = ()  # the title proper first
    responsibility: str = ""  # the statement of responsibility, as printed
    mentions: tuple[Mention, ...] = ()
    corporate_authors: tuple[str, ...] = ()
    isbns: tuple[str, ...] = ()  # thirteen digits
    issns: tuple[str, ...] = ()
    lccns: tuple[str, ...] = ()
    identifiers: tuple[Identifier, ...] = ()
    publishers: tuple[str, ...] = ()
    country: str = ""
    languages: tuple[str, ...] = ()
    year: int | None = None
    edition: str = ""
    format: str = ""  # type of record and bibliographic level, as MARC 21 codes them: `am`
    classes: tuple[str, ...] = ()  # `ddc:512.73`, `lcc:QA247`
    subjects: tuple[str, ...] = ()
    series: tuple[str, ...] = ()
    journal: str = ""
    urls: tuple[str, ...] = ()
    part: str = ""  # number and name of a part
    parent: str = ""  # the key of the multi-part work's record
    parent_responsibility: str = ""  # where the part repeats it
    name_title: bool = False
    changed: str = ""

    @property
    def key(self) -> str:
        return f"{self.source}:{self.id}"


class Deletion(Value, frozen=True, tag="deletion", tag_field="is"):
    """A record marked deleted, redirected or split. `of` is `unknown` when only its number is given."""

    source: str
    id: str
    of: Literal["person", "title", "authority", "unknown"]
    successors: tuple[str, ...] = ()
    changed: str = ""

    @property
    def key(self) -> str:
        return f"{self.source}:{self.id}"


class OtherRecord(Value, frozen=True, tag="other", tag_field="is"):
    """A body, place, subject, family, reference or holdings record: counted, not stored."""

    source: str
    id: str
    kind: str
    changed: str = ""


Facts = Authority | TitleRecord | Deletion | OtherRecord
