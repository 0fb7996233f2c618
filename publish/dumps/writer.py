"""Write all the files of a dump in one pass over one state of the graph."""

import gzip
import hashlib
import shutil
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import msgspec

from ...cypher.durable import sync
from ...cypher.state import LogState, read_state
from ...cypher.store import Store
from ...linker.core.run import LinkState
from ...ontology.value import now
from ...workers.pool import Workers
from ..indexes.fingerprints import log_fingerprint, settings_fingerprint
from ..web.uris import Uris
from . import kinds
from .concordances import beacon, source_codes, sssom
from .entries import Warn, written_pages
from .folder import DumpFile, DumpFolder, DumpManifest
from .titles import title_triples

_FIXED = (
    *(kinds.LINKS, kinds.CLUSTERS, kinds.N_TRIPLES, kinds.RDF_XML),
    *(kinds.MARCXML, kinds.ISO_2709, kinds.REDIRECTS, kinds.JSON_LINES),
)

Progress = Callable[[int, int], None]


def _unseen(_done: int, _total: int) -> None:
    pass


def save_dump(
    store: Store, uris: Uris, warn: Warn, progress: Progress = _unseen, workers: int = 1
) -> tuple[Path, DumpManifest]:
    """Make a dump for the server to offer."""
    dump_folder = DumpFolder(store, uris)
    with dump_folder.drafting() as draft:
        manifest = write_dump(store, uris, draft, warn, progress, workers)
        return dump_folder.add(draft), manifest


def write_dump(
    store: Store, uris: Uris, folder: Path, warn: Warn, progress: Progress = _unseen, workers: int = 1
) -> DumpManifest:
    """Write a dump into a folder. The files appear there only when all are complete, the manifest last."""
    folder.mkdir(parents=True, exist_ok=True)
    partial = Path(tempfile.mkdtemp(prefix=".partial-", dir=folder))
    try:
        manifest = _write(store, uris, partial, warn, progress, workers)
        (partial / manifest.sums_name).write_bytes(manifest.sums)
        (partial / manifest.name).write_bytes(msgspec.json.format(msgspec.json.encode(manifest)) + b"\n")
        for name in manifest.names:
            sync(partial / name)
            (partial / name).replace(folder / name)
        return manifest
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _write(store: Store, uris: Uris, folder: Path, warn: Warn, progress: Progress, workers: int) -> DumpManifest:
    made, live = now(), 0
    with store.reading(steady=True) as graph, ExitStack() as stack:
        log = read_state(graph, LogState)
        wanted = [*_FIXED, sssom(graph, store.settings, uris)]
        wanted += [beacon(graph, store.settings, uris, source) for source in source_codes(graph)]
        stem = f"viaf-{made[:10].replace('-', '')}"
        paths = [folder / f"{stem}-{kind.name}.gz" for kind in wanted]
        files = [stack.enter_context(gzip.GzipFile(path, "wb", compresslevel=4, mtime=0)) for path in paths]
        for kind, file in zip(wanted, files, strict=True):
            file.write(kind.head)
        pool = stack.enter_context(Workers(workers))
        for page in written_pages(graph, uris, wanted, pool):
            live += page.live
            for rows, file in zip(page.rows, files, strict=True):
                file.write(rows)
            for warning in page.warnings:
                warn(warning)
            progress(page.last, log.clusters)
        for kind, file in zip(wanted, files, strict=True):
            file.write(kind.tail)
        titles = folder / f"{stem}-titles-rdf.nt.gz"
        with gzip.GzipFile(titles, "wb", compresslevel=4, mtime=0) as file:
            file.writelines(title_triples(graph, uris, pool))
        mark, serial = log_fingerprint(graph, log.events), read_state(graph, LinkState).serial
    described = (
        *(_described(path, kind.media_type, kind.description) for kind, path in zip(wanted, paths, strict=True)),
        _described(titles, "application/n-triples", "The title records and their persons, as N-Triples"),
    )
    changes = f"{uris.changes}?after={log.events}"
    return DumpManifest(
        made, uris.base, live, log.events, changes, described, settings_fingerprint(store, uris), mark, serial
    )


def _described(path: Path, media_type: str, description: str) -> DumpFile:
    with path.open("rb") as file:
        checksum = hashlib.file_digest(file, "sha256").hexdigest()
    return DumpFile(path.name, media_type, description, path.stat().st_size, checksum)
