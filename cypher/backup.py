"""Backup and restore. A backup is a zip with a JSON Lines file for each table, and either engine can restore it."""

import io
import os
import uuid
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import msgspec

from ..ontology.errors import StoreError, UnreadableInputError
from ..ontology.value import Value, now
from . import format1
from .bookkeeping import STATE
from .durable import replace_text, sync
from .graph import PAGE, Graph, batched
from .migrations import FORMAT, check_format, convert
from .schema import TABLES
from .settings import TEMPLATE, decode_text, read_settings
from .state import GraphState, LoadState, LogState, StoreState, read_state, state_row
from .store import Store

if TYPE_CHECKING:
    from .changes import Changes

_MANIFEST = "onomast-backup.json"
_decode_row = msgspec.json.Decoder(tuple[Any, ...]).decode


class BackupManifest(Value, frozen=True, omit_defaults=False):
    format: int
    id: str = ""
    made: str = ""
    rows: dict[str, int] = {}  # noqa: RUF012 (msgspec copies the default)
    columns: dict[str, list[str]] = {}  # noqa: RUF012 (for readers of the file)


class RestoreState(Value, frozen=True):
    """Lets a restore that was killed at its very end be run again."""

    backup: str = ""
    reach: tuple[LoadState, LogState] | None = None


def backup(store: Store, path: Path) -> BackupManifest:
    """Write one consistent state of the store. The file appears only once it is whole."""
    store.verify()
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        # It holds the accounts' password hashes.
        partial.touch(mode=0o600)
        with (
            zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            store.reading(steady=True) as graph,
        ):
            manifest = _write(store, graph, archive)
        sync(partial)
        partial.replace(path)
        sync(path.absolute().parent)
    except OSError as error:
        raise StoreError(f"{path}: {error.strerror}. Check the folder and the free space, and run again.") from error
    finally:
        if partial.exists():
            partial.unlink()
    return manifest


def _write(store: Store, graph: Graph, archive: zipfile.ZipFile) -> BackupManifest:
    encoder = msgspec.json.Encoder()
    counts = dict.fromkeys((table.id for table in TABLES), 0)
    for table in TABLES:
        with archive.open(f"graph/{table.id}.jsonl", "w", force_zip64=True) as member:
            for rows in graph.scan(table):
                member.write(encoder.encode_lines(rows))
                counts[table.id] += len(rows)
    # Read after the graph was fixed, the journal has every decision that the graph has applied.
    journal = {topic: store.journal.entries(topic) for topic in store.journal.topics()}
    archive.writestr("journal.json", encoder.encode(journal))
    if store.settings_path.exists():
        archive.writestr("onomast.toml", decode_text(store.settings_path.read_bytes()))
    columns = {table.id: list(table.columns) for table in TABLES}
    manifest = BackupManifest(read_state(graph, StoreState).format, uuid.uuid4().hex, now(), counts, columns)
    archive.writestr(_MANIFEST, encoder.encode(manifest))
    return manifest


def read_manifest(path: Path) -> BackupManifest:
    with _opened(path) as archive:
        manifest = msgspec.json.decode(archive.read(_MANIFEST), type=BackupManifest)
    check_format(manifest.format, str(path))
    return manifest


def restore(store: Store, path: Path) -> BackupManifest:
    """Read a backup into an empty store. Nothing is written until all of the file has been read."""
    manifest = read_manifest(path)
    with store.writing("restore") as writer, store.changes() as changes:
        reach = read_state(writer, LoadState), read_state(writer, LogState)
        if read_state(writer, RestoreState) == RestoreState(manifest.id, reach):
            return manifest
        with _opened(path) as archive:
            journal = msgspec.json.decode(archive.read("journal.json"), type=dict[str, list[str]])
            held = {topic: store.journal.entries(topic) for topic in store.journal.topics()}
            # An interrupted restore leaves the beginning of this same journal.
            foreign = any(journal.get(topic, [])[: len(entries)] != entries for topic, entries in held.items())
            if foreign or reach != (LoadState(), LogState()):
                raise StoreError(f"{store.neo4j or store.folder}: the store is not empty. Restore into a new one.")
            settings = archive.read("onomast.toml").decode() if "onomast.toml" in archive.namelist() else TEMPLATE
            states = _put_tables(archive, manifest, changes)
        reach = (
            msgspec.json.decode(states.get(LoadState.__name__, "{}"), type=LoadState),
            msgspec.json.decode(states.get(LogState.__name__, "{}"), type=LogState),
        )
        # A new identity, so that an index that was built on the empty store starts again.
        own = StoreState(FORMAT, uuid.uuid4().hex), RestoreState(manifest.id, reach)
        changes.put(STATE, (states | {row[0]: row[1] for row in map(state_row, own)}).items())
        for topic, entries in journal.items():
            for number in range(len(held.get(topic, ())), len(entries), PAGE):
                store.journal.append(topic, number + 1, *entries[number : number + PAGE])
        _restore_settings(store.settings_path, settings)
        writer.apply(changes)
        store.identity = read_state(writer, StoreState).identity
    store.settings = read_settings(store.settings_path)
    return manifest


def _put_tables(archive: zipfile.ZipFile, manifest: BackupManifest, changes: "Changes") -> dict[str, str]:
    """Put all rows except the states, which are returned."""
    if manifest.format < FORMAT:
        convert(lambda table: batched(_rows(archive, table.name) if table.name in manifest.rows else (), PAGE), changes)
        states = [*_rows(archive, format1.STATE.name), state_row(GraphState(incomplete=True))]
    else:
        for table in TABLES:
            if table is not STATE and table.id in manifest.rows:
                changes.put(table, _rows(archive, table.id))
        states = list(_rows(archive, STATE.id))
    return {row[0]: row[1] for row in states}


def _restore_settings(path: Path, text: str) -> None:
    """Settings that someone has already written for the new store stay, with the old ones beside them."""
    edited = path.exists() and decode_text(path.read_bytes()).splitlines() not in (
        TEMPLATE.splitlines(),
        text.splitlines(),
    )
    replace_text(path.with_name("onomast.restored.toml") if edited else path, text.replace("\r\n", "\n"))


def _rows(archive: zipfile.ZipFile, table: str) -> Iterator[tuple[Any, ...]]:
    with archive.open(f"graph/{table}.jsonl") as member:
        yield from map(_decode_row, io.BufferedReader(cast(io.RawIOBase, member), 1 << 20))


@contextmanager
def _opened(path: Path) -> Generator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, msgspec.DecodeError) as error:
        raise UnreadableInputError(
            f"{path}: not a whole backup ({error}). Give a file that `onomast backup` wrote, or copy it again."
        ) from error
