"""`store.json`, which marks a folder as a store and says where its graph is."""

import zlib
from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec.structs import replace

from ..ontology.errors import StoreDamagedError
from ..ontology.value import Value, to_json
from .durable import replace_text
from .embedded.generations import GraphGenerations
from .migrations import check_format

LABEL = "store.json"
# Without it, the folder of a store on Neo4j that has lost its label would look like a new one.
LABEL_COPY = "store-copy.json"


class Label(Value, frozen=True):
    """The contents of `store.json`. It is read before the graph, whose files a newer release may have changed."""

    format: int
    neo4j: str = ""
    database: str = ""
    checksum: int = 0  # of `neo4j` and `database`: a garbled address would send the password to another server

    def sealed(self) -> "Label":
        return replace(self, checksum=zlib.crc32(f"{self.neo4j} {self.database}".encode()) if self.neo4j else 0)


def read_label(folder: Path, name: str = LABEL) -> Label | None:
    """Read `store.json`. Returns None for a folder that has never held a store."""
    path = folder / name
    try:
        text = path.read_bytes()
    except FileNotFoundError:
        if not ((folder / LABEL_COPY).exists() or GraphGenerations(folder).hold_data()):
            return None
        if path.exists():
            # Someone else is making the store just now.
            return read_label(folder, name)
        raise StoreDamagedError(path, "missing") from None
    try:
        fields = msgspec.json.decode(text, type=dict[str, object])
        label = msgspec.convert(fields, Label)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise StoreDamagedError(path, f"not a store's label ({error})" if text else "empty") from error
    check_format(label.format, str(folder))
    if unknown := fields.keys() - Label.__struct_fields__:
        raise StoreDamagedError(path, f"not a store's label (it has the key {min(unknown)!r})")
    if label.checksum and label != label.sealed():
        raise StoreDamagedError(path, 'garbled (if you have changed it on purpose, take out its "checksum")')
    return label


def write_label(folder: Path, label: Label) -> None:
    """Write `store.json` and its copy, where they differ from this label."""
    label = label.sealed()
    for path in folder / LABEL, folder / LABEL_COPY:
        with suppress(StoreDamagedError):
            if read_label(folder, path.name) == label:
                continue
        replace_text(path, to_json(label))
