"""What a file holds, found by reading all of it and storing nothing."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path

import msgspec

from ..ontology.errors import UnusableRecordError
from ..ontology.records import Deletion, Facts
from ..ontology.sources import check_code
from .dialects import Unread, dialect_of, extract, kind_of
from .dialects.values.links import is_file
from .formats import Chunk, Columns, Gone, Notice, Read, Rejected, chunks, parse
from .formats.streams import printable
from .formats.tabular.spreadsheet import HEADERS

EXAMPLES = 5  # messages kept of each kind


class Inspection(msgspec.Struct, frozen=True):
    """`records` are all that parse: persons, titles, other kinds and deleted ones, with an id or without."""

    file: str
    container: str
    packing: list[str]
    dialect: str
    encoding: str
    records: int
    persons: int
    titles: int
    other_kinds: int
    deleted: int
    unusable: int  # among `records`; loading would reject them
    rejected: int
    cut_short: bool
    warnings: dict[str, int]
    containers: dict[str, int]
    dialects: dict[str, int]
    encodings: dict[str, int]
    messages: list[str]
    unused_columns: list[str]


def inspect(
    path: Path,
    source: str,
    encoding: str | None = None,
    each: Callable[[Facts], object] | None = None,
    *,
    sheet: str | None = None,
    columns: Columns | None = None,
) -> Inspection:
    """`each` is given every record's facts, as a load for `source` would store them."""
    check_code(source)
    tally = _Tally(source, each)
    for chunk in chunks(path, encoding, sheet, columns):
        tally.add(chunk)
    return tally.inspection(str(path).encode(errors="replace").decode())


class _Tally:
    def __init__(self, source: str, each: Callable[[Facts], object] | None) -> None:
        self.source = source
        self.each = each
        self.counts: Counter[str] = Counter()
        self.warnings: Counter[str] = Counter()
        self.containers: Counter[str] = Counter()
        self.dialects: Counter[str] = Counter()
        self.encodings: Counter[str] = Counter()
        self.packing: dict[str, None] = {}
        self.messages: list[str] = []
        self.unused_columns: dict[str, None] = {}
        self.cut_short = False

    def add(self, chunk: Chunk) -> None:
        before = self.counts["records"]
        for item in parse(chunk):
            match item:
                case Read():
                    self._read(chunk.name, item)
                case Gone():
                    self.counts.update(("records", "deleted"))
                    if self.each:
                        self.each(Deletion(self.source, item.identifier, "unknown"))
                case Rejected():
                    self._rejected(chunk.name, item)
                case Notice():
                    self.cut_short |= item.cut_short
                    self._warn(item.kind, f"{chunk.name}: {item.text}")
        for header, column in zip(chunk.layout.headers, chunk.layout.columns, strict=True):
            if header and column not in HEADERS and not is_file(column):
                self.unused_columns[printable(header)[:60]] = None
        if chunk.container:
            self.containers[chunk.container] += self.counts["records"] - before
            self.packing |= dict.fromkeys(chunk.packing)

    def _rejected(self, name: str, rejected: Rejected) -> None:
        self.counts["rejected"] += 1
        self._tell(self.counts["rejected"], f"{name}, record {rejected.position} is rejected: {rejected.reason}.")
        self.cut_short |= rejected.cut_short

    def _read(self, name: str, read: Read) -> None:
        place = f"{name}, record {read.position}"
        self.counts["records"] += 1
        self.dialects[dialect_of(read.record)] += 1
        self.encodings[read.encoding] += 1
        for kind in read.warnings:
            advice = f" ({read.encoding}). If that is wrong, give --encoding" if kind == "guessed encoding" else ""
            self._warn(kind, f"{place}: {kind}{advice}.", examples=1)
        kind = kind_of(read.record)
        unread: list[Unread] = []
        try:
            facts = extract(read.record, self.source, unread)
        except UnusableRecordError as error:
            self.counts.update((kind, "unusable"))
            self._warn("unusable record", f"{place}: {str(error).rstrip('.')}. Loading would reject it.")
            return
        for value in unread:
            self._warn(value.kind, f"{place}: {value}.")
        self.counts[kind] += 1
        self.counts["deleted"] += isinstance(facts, Deletion)
        if self.each:
            self.each(facts)

    def _warn(self, kind: str, message: str, examples: int = EXAMPLES) -> None:
        self.warnings[kind] += 1
        self._tell(self.warnings[kind], message, examples)

    def _tell(self, number: int, message: str, examples: int = EXAMPLES) -> None:
        if number <= examples:
            self.messages.append("".join(letter if letter.isprintable() else " " for letter in message))

    def inspection(self, file: str) -> Inspection:
        if self.cut_short:
            self.warnings.setdefault("cut short", 1)
        # ASCII fits every encoding, so it says something only where there is nothing else.
        encodings = Counter({name: count for name, count in self.encodings.items() if name != "ASCII"})
        return Inspection(
            file=file,
            container=_commonest(self.containers),
            packing=list(self.packing),
            dialect=_commonest(self.dialects),
            encoding=_commonest(encodings or self.encodings),
            records=self.counts["records"],
            persons=self.counts["person"],
            titles=self.counts["title"],
            other_kinds=self.counts["other"],
            deleted=self.counts["deleted"],
            unusable=self.counts["unusable"],
            rejected=self.counts["rejected"],
            cut_short=self.cut_short,
            warnings=dict(self.warnings.most_common()),
            containers=dict(self.containers.most_common()),
            dialects=dict(self.dialects.most_common()),
            encodings=dict(self.encodings.most_common()),
            messages=self.messages,
            unused_columns=list(self.unused_columns),
        )


def _commonest(counts: Counter[str]) -> str:
    return max(counts, key=counts.__getitem__, default="")
