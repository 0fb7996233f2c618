"""What reading a file gives. A position is the record's number in its file, from 1."""

from ...ontology.errors import UnreadableInputError
from ...ontology.source_record import SourceRecord
from ...ontology.value import Value


class Read(Value, frozen=True):
    record: SourceRecord
    position: int
    raw: bytes
    encoding: str
    warnings: tuple[str, ...] = ()
    oai_identifier: str = ""
    datestamp: str = ""
    stored: bytes = b""  # the record as JSON, if reading it gave that


class Rejected(Value, frozen=True):
    """Bytes that stood where a record should be, exactly as in the file."""

    position: int
    raw: bytes
    reason: str
    cut_short: bool = False


class Gone(Value, frozen=True):
    """An OAI-PMH header with the status `deleted`."""

    position: int
    identifier: str
    datestamp: str


class Notice(Value, frozen=True):
    """A warning about the file. With `cut_short`, records may be missing from it."""

    kind: str
    text: str
    cut_short: bool = False


Item = Read | Rejected | Gone | Notice


class Frame(Value, frozen=True):
    """One record's bytes, not yet parsed."""

    position: int
    raw: bytes
    unfinished: bool = False  # the file ended before the record's closing mark
    oai_identifier: str = ""
    datestamp: str = ""


Framed = Frame | Rejected | Gone | Notice


class Choices(Value, frozen=True):
    """What the user has said about the files."""

    codec: str = ""
    sheet: str = ""
    columns: tuple[tuple[str, str], ...] = ()  # each of our columns with the header that holds it


class Layout(Value, frozen=True):
    """What the start of a file says about all its records."""

    container: str
    reader: str  # its key among the containers
    declared: str = ""  # the encoding that the file names
    entities: dict[str, str | None] | None = None  # an XML document's own; None for one that is not expanded
    separator: str = ""
    columns: tuple[str, ...] = ()
    headers: tuple[str, ...] = ()  # as written
    copies: tuple[tuple[int, str], ...] = ()  # cells, by their place, that serve a second column too
    header_line: int = 0
    day_order: str = ""  # `dmy` or `mdy`, where the first rows of a table show it
    may_be_empty: bool = False  # a server's answer, which need not hold a record


class Chunk(Value, frozen=True):
    """A run of frames with all that is needed to parse them."""

    name: str
    layout: Layout
    frames: tuple[Framed, ...]
    consumed: int = 0  # bytes of the file on disk that were newly read
    encoding: str = ""  # the user's choice
    wide: str = ""  # the file is in this form of UTF-16 or UTF-32, and its frames were recoded as UTF-8
    packing: tuple[str, ...] = ()  # compression and archives, from the outside in

    @property
    def container(self) -> str:
        return self.layout.container


class DamagedError(Exception):
    """A frame holds no record. The message is the reason for rejecting it."""


class NoRecordsError(UnreadableInputError):
    """A file of another kind. In a folder or an archive it does not cost the other files."""


def cut_short(cause: str) -> Notice:
    return Notice("cut short", f"The file is cut short: {cause}. Fetch it again.", cut_short=True)
