"""Saving the records that a load rejects, byte for byte."""

import re
from pathlib import Path

from ...ontology.value import now
from ...writers.tables import cell
from ..formats import Rejected


class Rejects:
    """A file of the rejected bytes for each input, and beside it a table of their positions and reasons."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.paths: dict[str, Path] = {}

    def keep(self, name: str, rejected: Rejected) -> Path:
        if name not in self.paths:
            self.paths[name] = self._new_file(name)
        path = self.paths[name]
        with path.open("ab") as file, _table(path).open("a", encoding="utf-8", newline="") as table:
            row = (name, rejected.position, file.tell(), len(rejected.raw), rejected.reason)
            file.write(rejected.raw)
            table.write("\t".join(map(cell, row)) + "\n")
        return path

    def words(self) -> set[bytes]:
        """Return every word in the rejected records that could be a record number."""
        found: set[bytes] = set()
        for path in self.paths.values():
            with path.open("rb") as file:
                while block := b"".join(file.readlines(1 << 20)):
                    plain = re.sub(rb"[\x1f$].", b"|", block)
                    found.update(re.findall(rb"[\w.-]+", plain), re.findall(rb"[\w.-]+", plain.replace(b" ", b"")))
        return found

    def _new_file(self, name: str) -> Path:
        self._folder.mkdir(parents=True, exist_ok=True)
        # The name may come from inside an archive.
        base = re.sub(r"\.(gz|bz2|xz|zip)$", "", re.sub(r"[^\w.-]", "_", re.split(r"[/\\]", name)[-1]))[-60:]
        time = re.sub(r"[-:]", "", now())
        path, copy = self._folder / f"{time}-{base}", 1
        while path.exists():
            copy += 1
            path = self._folder / f"{time}-{copy}-{base}"
        path.touch()
        _table(path).write_text("file\trecord\toffset\tlength\treason\n", encoding="utf-8", newline="")
        return path


def _table(path: Path) -> Path:
    return path.with_name(f"{path.name}.reasons.tsv")
