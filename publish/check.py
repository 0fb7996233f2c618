"""Checking a store together with what is derived from it: the indexes and the dumps."""

import hashlib
import shutil
from contextlib import suppress
from functools import partial
from pathlib import Path

import msgspec
from filelock import FileLock, Timeout

from ..cypher.checks.problems import Findings, Progress
from ..cypher.checks.store_check import check_store
from ..cypher.checksums import verify_size
from ..ontology.errors import StoreDamagedError
from .dumps.folder import DumpManifest
from .indexes.checksums import CHECKSUMS, IndexFiles

_REBUILT = "deletes the index, and `serve` builds it again. A server also does so by itself"


def check(folder: Path, neo4j: str | None = None, progress: Progress = lambda _: None) -> Findings:
    """Check the store in this folder, and verify the checksums of its indexes and dumps."""
    findings = check_store(folder, neo4j, progress)
    folder = folder.absolute()
    progress("the indexes")
    if (search := folder / "indexes" / "search").is_dir():
        try:
            # In a folder that may only be read there is no lock to take.
            with suppress(PermissionError), FileLock(search.with_suffix(".lock"), timeout=5):
                _check_index(search, findings)
        except Timeout:
            findings.notes.append(f"{search} is being written, and was not checked.")
    for generation in sorted(folder.glob("indexes/sparql/*/[0-9]*")):
        _check_index(generation, findings)
    progress("the dumps")
    for dump in sorted(folder.glob("dumps/[0-9]*")):
        try:
            _verify_dump(dump)
        except (StoreDamagedError, FileNotFoundError) as damage:
            if isinstance(damage, StoreDamagedError) and dump.exists():
                does = "deletes the dump, and `serve` or `onomast dump` makes another"
                findings.add(damage, "index", does, partial(shutil.rmtree, dump, ignore_errors=True))
    return findings


def _check_index(folder: Path, findings: Findings) -> None:
    if not (folder / CHECKSUMS).exists():
        findings.notes.append(f"{folder} has no checksums, and was not checked. `serve` renews it where it must.")
        return
    try:
        IndexFiles().verify(folder)
    except StoreDamagedError as damage:
        # A server may have deleted it meanwhile.
        if folder.exists():
            findings.add(damage, "index", _REBUILT, partial(shutil.rmtree, folder, ignore_errors=True))


def _verify_dump(folder: Path) -> None:
    if (path := next(folder.glob("viaf-*-manifest.json"), None)) is None:
        raise StoreDamagedError(folder, "its manifest is missing")
    try:
        manifest = msgspec.json.decode(path.read_bytes(), type=DumpManifest)
    except (msgspec.DecodeError, UnicodeDecodeError):
        raise StoreDamagedError(path, "garbled or cut short") from None
    for file in manifest.files:
        verify_size(folder / file.name, file.bytes)
        with (folder / file.name).open("rb") as opened:
            if hashlib.file_digest(opened, "sha256").hexdigest() != file.sha256:
                raise StoreDamagedError(folder / file.name, "garbled")
    verify_size(sums := folder / manifest.sums_name, 1)
    if sums.read_bytes() != manifest.sums:
        raise StoreDamagedError(sums, "garbled or cut short")
