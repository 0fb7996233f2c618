"""Checksums for the files of an index, because its engine may crash on a damaged file or answer as if it were empty."""

from pathlib import Path

import msgspec

from ...cypher.checksums import Checksums, stamp, verify_size
from ...cypher.durable import replace_text
from ...ontology.errors import StoreDamagedError
from ...ontology.value import to_json

CHECKSUMS = "checksums.json"
_decode = msgspec.json.Decoder(dict[str, Checksums]).decode


class IndexFiles:
    """Writes and verifies the checksums.

    It remembers the files it has read, so a second check costs one `stat` each.
    """

    def __init__(self) -> None:
        self._known: dict[object, Checksums] = {}

    def seal(self, folder: Path) -> None:
        """Record the checksums of a finished index. The engines' logs and locks are no part of it."""
        paths = [path for path in folder.iterdir() if not path.name.startswith(("LOG", "LOCK", CHECKSUMS))]
        found = {path: (path.name, stamp(path.stat())) for path in paths if path.suffix != ".lock"}
        self._known = {key: self._known.get(key) or Checksums.of(path) for path, key in found.items()}
        replace_text(folder / CHECKSUMS, to_json({path.name: self._known[key] for path, key in found.items()}))

    def verify(self, folder: Path) -> bool:
        """Whether the files are the same as at the last call. Raises StoreDamagedError if a checksum does not match."""
        try:
            verify_size(folder / CHECKSUMS, 1)
            known: dict[object, Checksums] = {}
            for name, checksums in _decode((folder / CHECKSUMS).read_bytes()).items():
                key = name, stamp((folder / name).stat())
                if self._known.get(key) != checksums:
                    checksums.verify(folder / name)
                known[key] = checksums
        except FileNotFoundError as error:
            raise StoreDamagedError(error.filename, "missing") from None
        except (msgspec.DecodeError, ValueError):
            raise StoreDamagedError(folder / CHECKSUMS, "garbled or cut short") from None
        same, self._known = known == self._known, known
        return same

    def forget(self) -> None:
        """Have the next `verify` read every file."""
        self._known = {}
