"""Checking a generation of the first release, which has no checksums, by reading all of it.

Ladybug may crash on a garbled file, so the reading is done in a process of its own. It goes by the file's own list
of tables, because the store has not been brought to today's format yet.
"""

import subprocess
import sys
from pathlib import Path
from typing import Any

import msgspec

from ...ontology.errors import StoreDamagedError, StoreError
from ..graph import LARGE_PAGE, PAGE, statement
from .blob_file import is_long
from .database import Database
from .generations import read_extent, verify_sizes


def read_through(generation: Path) -> None:
    """Read all of a generation in a subprocess. Raises StoreDamagedError if that fails."""
    verify_sizes(generation, read_extent(generation))
    command = [sys.executable, "-P", "-c", f"from {__name__} import main; main()", str(generation)]
    ended = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if ended.returncode:
        raise StoreDamagedError(generation, "garbled: the engine crashes when it reads the file")
    match msgspec.json.decode(ended.stdout, type=list[str]):
        case [place, cause]:
            raise StoreDamagedError(place, cause)
        case [message]:
            raise StoreError(message)
        case _:
            pass


def _read(database: Database) -> None:
    for name, kind in database.rows(statement("embedded", "tables")):
        starts = (
            [name] if kind == "NODE" else [row[0] for row in database.rows(statement("embedded", "ends", table=name))]
        )
        for start in starts:
            text = statement("embedded", "all_of_nodes" if kind == "NODE" else "all_of_edges", table=name, start=start)
            for first in range(0, database.count(start), LARGE_PAGE // 4):
                with database.result(text, first=first, last=first + LARGE_PAGE // 4 - 1) as result:
                    piece = result.get_as_arrow(LARGE_PAGE)
                piece.validate(full=True)
                if kind == "NODE":
                    _look_up(database, name, piece["n.key"].to_pylist())
                for column in filter(is_long, piece.column_names):
                    for row in range(0, piece.num_rows, PAGE):
                        _parse(database, name, database.blobs.fetch(piece[column].slice(row, PAGE).to_pylist()))


def _look_up(database: Database, table: str, keys: list[Any]) -> None:
    """Check the index of keys, which a scan does not use, by looking up every key."""
    if sum(word.bit_count() for word in database.bitmap(table, keys)) != len(keys):
        raise StoreDamagedError(database.path, f"garbled in the index of {table}")


def _parse(database: Database, table: str, texts: list[str]) -> None:
    try:
        # A feed's item holds a record's number. The first release's other long texts are all JSON.
        for text in filter(None, texts) if table != "FeedItem" else ():
            msgspec.json.decode(text, type=msgspec.Raw)
    except msgspec.DecodeError:
        raise StoreDamagedError(database.path.with_name(database.extent.file), f"garbled in {table}") from None


def main() -> None:
    path = Path(sys.argv[1])
    found: list[str] = []
    try:
        _read(Database(path))
    except StoreDamagedError as error:
        found = [error.place, error.cause]
    except OSError as error:
        found = [f"{error.filename}: {error.strerror}. Check its permissions, and run again."]
    except (StoreError, ValueError) as error:
        # Too little memory, or no permission, says nothing against the file.
        blameless = any(words in str(error) for words in ("ONOMAST_BUFFER_MB", "ulimit", "Permission denied"))
        found = [str(error)] if blameless else [str(path), "garbled or cut short: the engine cannot read all of it"]
    sys.stdout.buffer.write(msgspec.json.encode(found))
