"""Records from RDF. One record's triples may lie anywhere in a file, so all go to a temporary database first.

A record is then its properties in order, each with its path as the tag, as far as `vocabularies` names them.
"""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import lru_cache
from itertools import count

import msgspec

from ...ontology.source_record import Field, SourceRecord
from ..dialects.vocabularies import DETAILS, KINDS, LABELS, PATHS, VOCABULARIES, local_name, short_name, vocabulary_at
from . import limits, rdf_syntaxes
from .encodings.decoder import Decoder
from .items import Frame, Framed, Layout, Notice, Rejected
from .rdf_syntaxes import Triples

# A property, its value, and the value's language: None if it is a resource.
_Statement = tuple[str, str, str | None]
_Paths = dict[str, "_Paths"]

_TYPE = "rdf:type"
_PARTS = frozenset(PATHS["part"])
_LABELLING = frozenset({*LABELS, _TYPE, "bflc:marcKey"})
_NAMING = frozenset(path for role in ("heading", "name", "surname") for path in PATHS[role])
_NAMES = ("foaf:name", "schema:name")  # whatever has one is counted, even without a known class
_MAY_BE_PERSON = ("person", "concept")
_MOST_ROWS = 5_000  # of one resource
_MOST_MENTIONS = 500  # of one resource by others, such as an author's books
_ROWS_AT_ONCE = 2_000
# Whether a resource is a record: by the marks of a known file; as a person; only in a file without the first sort.
_MARKED, _PERSON, _UNMARKED = range(3)
_encode, _decode = msgspec.msgpack.encode, msgspec.msgpack.Decoder(list[_Statement]).decode
_decode_record = msgspec.json.Decoder(SourceRecord).decode


def _paths() -> _Paths:
    """All paths as one tree."""
    tree: _Paths = {_TYPE: {}}
    for role, paths in PATHS.items():
        for path in paths:
            node = tree
            for step in path.split("/"):
                node = node.setdefault(step, {})
            for detail in DETAILS.get(role, ()):
                node.setdefault(detail, {})
    return tree


def _steps(paths: _Paths) -> set[str]:
    return set(paths).union(*map(_steps, paths.values()))


_PATHS = _paths()
_MARKS = {mark for each in VOCABULARIES for mark in each.marks.split()}
_KEPT = _steps(_PATHS) | {f"^{name}" for name in _PARTS} | _MARKS


def frames(blocks: Iterable[bytes], layout: Layout) -> Iterator[Framed]:
    positions = count(1)
    cut = False
    try:
        # With no name, the database is a file in the temporary folder that goes when the process does.
        with closing(sqlite3.connect("", check_same_thread=False)) as database:
            graph = _Graph(database)
            notices: list[Notice] = []
            for found in rdf_syntaxes.triples(blocks, layout):
                if isinstance(found, Triples):
                    graph.add(found)
                    continue
                cut = cut or found.cut_short
                if isinstance(found, Notice):
                    notices.append(found)
                else:
                    yield Rejected(next(positions), found.raw, found.reason, found.cut_short)
            empty = True
            for uri, record in graph.records():
                empty = False
                raw = msgspec.json.encode(record)
                if cut and uri == graph.last_subject and layout.container == "N-Triples":
                    yield Rejected(next(positions), raw, "the file is cut short in this record", cut_short=True)
                else:
                    yield Frame(next(positions), raw)
    except sqlite3.Error as error:
        raise limits.LimitError(f"its triples cannot be sorted ({error}). Point TMPDIR to a disk with room.") from None
    yield from notices
    if empty and not notices:
        yield Notice("no entities", "It describes no person or other entity in a vocabulary that Onomast reads.")


def read(raw: bytes, layout: Layout, decoder: Decoder, warnings: list[str]) -> tuple[SourceRecord, str]:
    record = _decode_record(raw)
    limits.check_counts(len(record.fields))
    return record, "UTF-8"


class _Graph:
    """A row holds a run of statements about one resource. Those that mention it are filed under `^` and its URI."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.executescript(
            """PRAGMA journal_mode = OFF; PRAGMA cache_size = -4000; PRAGMA temp_store = FILE;
            CREATE TABLE said (subject TEXT, labelled INTEGER, statements BLOB);
            CREATE TABLE typed (subject TEXT);
            CREATE TABLE later (subject TEXT, sort INTEGER, name TEXT);"""
        )
        self._rows: list[tuple[str, bool, bytes]] = []
        self._typed: dict[str, None] = {}
        self._seen: set[int] = set()
        self._labels = lru_cache(maxsize=4096)(self._labels_of)
        self.last_subject = ""

    def add(self, triples: Triples) -> None:
        from pyoxigraph import BlankNode, Literal, NamedNode

        said: dict[str, list[_Statement]] = {}
        blank = f"_:{triples.scope}"
        for quad in triples.quads:
            name, backwards = _kept_names(quad.predicate.value)
            if not (name or backwards):
                continue
            start, end = quad.subject, quad.object
            if isinstance(start, NamedNode):
                subject = self.last_subject = start.value
            elif isinstance(start, BlankNode):
                subject = blank + start.value
            else:
                continue
            if isinstance(end, Literal):
                value, language = end.value, end.language or ""
            elif isinstance(end, NamedNode | BlankNode):
                value, language = end.value if isinstance(end, NamedNode) else blank + end.value, None
            else:
                continue
            if name == _TYPE:
                value = short_name(value) or value
            if _shows_entity(name, value) or (name in _NAMES and isinstance(start, NamedNode)):
                self._typed[subject] = None
            if name:
                said.setdefault(subject, []).append((name, value, language))
            if backwards and language is None:
                said.setdefault(f"^{value}", []).append((backwards, subject, None))
        for subject, statements in said.items():
            row = (subject, any(name in _LABELLING for name, _, _ in statements), _encode(statements))
            # Each of LC's records repeats the description of every place and language that it mentions.
            if hash(row) not in self._seen:
                self._seen.add(hash(row))
                self._rows.append(row)
        if len(self._rows) > _ROWS_AT_ONCE:
            self._write()

    def _write(self) -> None:
        self._database.executemany("INSERT INTO said VALUES (?, ?, ?)", self._rows)
        self._database.executemany("INSERT INTO typed VALUES (?)", zip(self._typed))
        self._rows, self._typed, self._seen = [], {}, set()

    def records(self) -> Iterator[tuple[str, SourceRecord]]:
        self._write()
        execute = self._database.execute
        execute("CREATE INDEX by_subject ON said (subject, labelled)")
        any_marked = False
        for (subject,) in execute("SELECT subject FROM typed GROUP BY subject ORDER BY min(rowid)"):
            statements = self._about(subject)
            sort = _sort(subject, statements)
            if sort == _MARKED:
                any_marked = True
                yield subject, self._record(subject, statements)
            elif sort is not None:
                kinds = {KINDS[value] for name, value, _ in statements if name == _TYPE and value in KINDS}
                number = None if kinds and kinds.isdisjoint(_MAY_BE_PERSON) else local_name(subject)
                execute("INSERT INTO later VALUES (?, ?, ?)", (subject, sort, number))
        execute("DELETE FROM later WHERE sort > ?", (_PERSON if any_marked else _UNMARKED,))
        execute("CREATE INDEX by_name ON later (name)")
        # Where two URIs end alike, each keeps its whole URI as its number.
        shared = "EXISTS (SELECT 1 FROM later AS other WHERE other.name = later.name AND other.rowid != later.rowid)"
        for subject, is_shared in execute(f"SELECT subject, {shared} FROM later ORDER BY rowid"):
            yield subject, self._record(subject, self._about(subject), whole_uri=bool(is_shared))

    def _read(self, subject: str, limit: int, labelled: bool = False) -> list[_Statement]:
        rows = self._database.execute(
            "SELECT rowid, statements FROM said WHERE subject = ? AND labelled >= ? LIMIT ?", (subject, labelled, limit)
        )
        return list(dict.fromkeys(statement for _, row in sorted(rows) for statement in _decode(row)))

    def _about(self, subject: str) -> list[_Statement]:
        return self._read(subject, _MOST_ROWS) + self._read(f"^{subject}", _MOST_MENTIONS)[:_MOST_MENTIONS]

    def _labels_of(self, subject: str) -> list[_Statement]:
        return [statement for statement in self._read(subject, 16, labelled=True) if statement[0] in _LABELLING]

    def _record(self, subject: str, statements: list[_Statement], whole_uri: bool = False) -> SourceRecord:
        details = (("number", subject),) if whole_uri and not subject.startswith("_:") else ()
        fields = [Field("@id", "", details, _shown(subject))]
        self._collect(statements, _PATHS, "", {subject}, fields)
        return SourceRecord("rdf", tuple(fields))

    def _collect(self, said: list[_Statement], paths: _Paths, above: str, seen: set[str], fields: list[Field]) -> None:
        for name, value, language in said:
            if name not in paths or (language is None and value in seen) or len(fields) > limits.FIELDS:
                continue
            path, below = above + name, paths[name]
            if language is not None:
                fields.append(Field(path, "", (("lang", language),) if language else (), value))
                continue
            fields.append(Field(path, "", (("is", "resource"),), _shown(value)))
            if name in _PARTS and not above:
                self._collect(self._read(value, _MOST_ROWS), _PATHS, f"{path}/", seen | {value}, fields)
            elif below:
                is_term = _LABELLING.issuperset(below) and not value.startswith("_:")
                details = self._labels(value) if is_term else self._read(value, 50)
                self._collect(details, below, f"{path}/", seen, fields)


@lru_cache(maxsize=4096)
def _kept_names(predicate: str) -> tuple[str, str]:
    """The property's short name if it is followed forwards, and if it is followed backwards."""
    name = short_name(predicate)
    return name if name in _KEPT else "", f"^{name}" if f"^{name}" in _KEPT else ""


def _shows_entity(name: str, value: str) -> bool:
    """The GND has more classes than are worth listing, and plain SKOS often leaves its class out."""
    return value in KINDS if name == _TYPE else name in ("gnd:gndIdentifier", "gnd:describedBy", "skos:inScheme")


def _shown(resource: str) -> str:
    """The name of a blank node differs from one reading to the next."""
    return "" if resource.startswith("_:") else resource


def _sort(subject: str, statements: list[_Statement]) -> int | None:
    """None for a resource that is only a part of a record, or has no name."""
    has = {value if name == _TYPE else name for name, value, _ in statements}
    concepts = (value for name, value, _ in statements if name[0] == "^" and name[1:] in _PARTS)
    # In VIAF's shape the person is the record, and the concepts are its members. Everywhere else the concept is.
    if "/viaf/sourceID/" in subject or any("/viaf/sourceID/" not in concept for concept in concepts):
        return None
    vocabulary = vocabulary_at(subject)
    if vocabulary and not has.isdisjoint(vocabulary.marks.split()):
        return _MARKED
    if has.isdisjoint(_NAMING):
        return None
    is_person = "schema:Person" in has or "foaf:Person" in has
    return _PERSON if is_person and not vocabulary and not subject.startswith("_:") else _UNMARKED
