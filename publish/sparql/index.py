"""Keep the SPARQL store up to date with the log, and with the title records that `link` has seen."""

import logging
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import msgspec

from ...cypher.graph import PAGE, Graph, batched
from ...cypher.state import LogState, read_state
from ...cypher.stored.clusters import clusters, events
from ...cypher.stored.records import record_keys
from ...linker.core.run import LinkState
from ...linker.titles.decisions import all_title_decisions
from ...ontology.errors import StoreDamagedError, StoreError
from ...workers.pool import Workers
from ..dumps.entries import written_pages
from ..dumps.kinds import N_TRIPLES
from ..dumps.titles import person_triples, title_triples
from ..indexes.checksums import IndexFiles
from ..indexes.fingerprints import log_fingerprint, published_rules, settings_fingerprint
from ..rdf.identities import stated_identities
from ..rdf.terms import names
from ..rdf.title import PERSON_PROPERTIES
from ..web.service import Service
from .generations import Generation, SparqlGenerations
from .pool import Limits, Pool, Script

_log = logging.getLogger("onomast")
# Below this many clusters a plain transaction is quicker than the bulk loader.
_FEW = 500
_FEW_RECORDS = 5_000
_POINTERS = "identities.json"

# For each cluster that names other identities, the cluster of each, if it has one.
Pointers = dict[int, list[int | None]]
_decode_pointers = msgspec.json.Decoder(Pointers).decode


class _Target(NamedTuple):
    """The last event, load serial and decision on titles that the SPARQL store should include."""

    events: int
    serial: int
    decided: int

    def is_beyond(self, found: Generation | None) -> bool:
        return not found or found.events < self.events or found.serial < self.serial or found.decided < self.decided


class TripleIndex:
    """The background task that builds the SPARQL store. Its `pool` answers the queries."""

    def __init__(self, service: Service, limits: Limits) -> None:
        self._files = IndexFiles()
        self.rebuilding = False
        self.pool = Pool(limits, self._files.forget)
        self._service = service
        self._has_titles = service.store.settings.sparql_titles
        settings = settings_fingerprint(service.store, service.uris)
        own = f"{settings}-{published_rules()}{'-titles' if self._has_titles else ''}"
        self._generations = SparqlGenerations(service.indexes / "sparql" / own)
        self._checked: Generation | None = None

    def generation(self) -> Generation | None:
        """The newest generation. None if there is none, or it was built from a log that this store no longer has."""
        found = self._checked
        return found if found and (found.path / "CURRENT").exists() else None

    def catch_up(self) -> None:
        # The graph may change while it is read. That is harmless: a cluster that changed meanwhile is replaced again by
        # the next update.
        with self._service.store.reading() as graph:
            linked = read_state(graph, LinkState) if self._has_titles else LinkState()
            last = _Target(read_state(graph, LogState).events, linked.serial, linked.titles_decided)
            found = self._usable(graph)
            if last.is_beyond(found):
                # Another server may be building the same; then its result is ours.
                with self._generations.lock():
                    found = self._usable(graph)
                    if last.is_beyond(found):
                        self._build(graph, found, last)
                        found = self._usable(graph)
        self._checked, self.rebuilding = found, False
        self.pool.retire(found and found.path)
        self._generations.prune(grace=60 + 2 * self.pool.limits.seconds)

    def close(self) -> None:
        self.pool.close()

    def _usable(self, graph: Graph) -> Generation | None:
        found = self._newest_whole()
        if found is None or found == self._checked or _fits(found, graph):
            return found
        # Another server may be ahead of the generation that this round reads.
        with self._service.store.reading() as newer:
            return found if _fits(found, newer) else None

    def _newest_whole(self) -> Generation | None:
        while found := self._generations.newest():
            try:
                self._files.verify(found.path)
                break
            except StoreDamagedError as damage:
                _log.warning("%s: %s. The SPARQL store is built again.", damage.place, damage.cause)
                self.rebuilding, self._checked = True, None
                self.pool.retire()
                with suppress(FileNotFoundError):
                    shutil.rmtree(found.path)
        return found

    def _build(self, graph: Graph, start: Generation | None, last: _Target) -> None:
        total = read_state(graph, LogState).clusters
        logged = [(event.cluster, event.action) for event in events(graph, start.events, last.events)] if start else []
        # Taking a cluster out costs several times as much as loading it.
        few_clusters = len({number for number, action in logged if action != "created"}) <= max(total // 5, _FEW)
        if start and few_clusters and last.serial - start.serial <= max(last.serial // 5, _FEW_RECORDS):
            try:
                pointers = _decode_pointers((start.path / _POINTERS).read_bytes())
                changed = self._with_other_identities(graph, {number for number, _ in logged}, pointers)
                return self._write(graph, start, changed, pointers, last)
            except (StoreError, OSError, msgspec.DecodeError) as error:
                _log.warning("The SPARQL store is built anew: %s", error)
        if total > 10 * _FEW:
            _log.info("Building the SPARQL store for %s clusters", f"{total:,}")
        return self._write(graph, None, range(1, total + 1), {}, last)

    def _write(
        self, graph: Graph, start: Generation | None, numbers: Sequence[int], pointers: Pointers, last: _Target
    ) -> None:
        uris = self._service.uris
        titles = self._changed_titles(graph, start, last) if start and self._has_titles else []
        outdated = {
            "persons": [uris.person(number) for number in numbers] if start else [],
            "titles": [uris.title(key) for key in titles],
            "properties": [names(uris.base)[name] for name in PERSON_PROPERTIES],
        }
        is_large = len(numbers) > _FEW or (len(titles) if start else last.serial) > _FEW_RECORDS
        draft, triples = self._generations.draft(start), start.triples if start else 0
        with tempfile.TemporaryFile() as errors:
            builder = Script("builder.py", draft, "bulk" if is_large else "plain", errors=errors)
            try:
                with suppress(BrokenPipeError):
                    builder.input.write(msgspec.json.encode(outdated) + b"\n")
                    for lines in self._triples(graph, numbers, pointers, titles if start else None):
                        triples += lines.count(b"\n")
                        builder.input.write(lines)
                    builder.input.close()
                removed = builder.output.read()
                if builder.process.wait():
                    errors.seek(0)
                    cause = errors.read().decode(errors="replace").strip().rpartition("\n")[2] or "it was killed"
                    raise StoreError(f"{draft.parent}: cannot be written ({cause}). Check the free space and memory.")
                (draft / _POINTERS).write_bytes(msgspec.json.encode(pointers))
                self._files.seal(draft)
                mark = log_fingerprint(graph, last.events)
                self._generations.publish(draft, last.events, mark, last.serial, last.decided, triples - int(removed))
            finally:
                builder.end()
                shutil.rmtree(draft, ignore_errors=True)

    def _changed_titles(self, graph: Graph, start: Generation, last: _Target) -> list[str]:
        keys = {row[0] for rows in record_keys(graph, "title", start.serial) for row in rows}
        # Confirming the machine's link changes its origin but no cluster, so the log does not tell of it.
        if start.decided < last.decided:
            keys.update(each.title for each in all_title_decisions(self._service.store) if each.title)
        return sorted(keys)

    def _triples(
        self, graph: Graph, numbers: Sequence[int], pointers: Pointers, titles: list[str] | None
    ) -> Iterator[bytes]:
        """The N-Triples of these clusters and title records. None stands for all title records."""
        uris = self._service.uris
        for number in pointers.keys() & numbers if pointers else ():
            del pointers[number]
        with Workers(self._service.workers) as workers:
            for page in written_pages(graph, uris, [N_TRIPLES], workers, numbers):
                pointers.update(
                    (number, [one.cluster for one in own]) for number, own in page.identities.items() if own
                )
                yield page.rows[0]
            if self._has_titles:
                yield from title_triples(graph, uris, workers, titles)
                if titles is not None:
                    yield from person_triples(graph, uris, numbers, skipped=set(titles))

    def _with_other_identities(self, graph: Graph, changed: set[int], pointers: Pointers) -> list[int]:
        """The changed clusters, and those whose other identities may have changed.

        The log has no event for a cluster when a pseudonym that it traces is loaded, moved or deleted.
        """

        def ends(numbers: Iterable[int]) -> Pointers:
            pages = (clusters(graph, page).values() for page in batched(numbers, PAGE))
            found = (stated_identities(graph, self._service.uris, page) for page in pages)
            return {number: [one.cluster for one in own] for page in found for number, own in page.items()}

        traced = {end for own in ends(changed).values() for end in own if end}
        tracing = {number for number, own in pointers.items() if not changed.isdisjoint(own)}
        waiting = {number for number, own in pointers.items() if None in own}
        today = ends(waiting)
        return sorted(changed | traced | tracing | {one for one in waiting if today.get(one) != pointers[one]})


def _fits(found: Generation, graph: Graph) -> bool:
    """False where the graph has been restored to an earlier state."""
    linked = read_state(graph, LinkState)
    is_ahead = found.serial > linked.serial or found.decided > linked.titles_decided
    return not is_ahead and found.mark == log_fingerprint(graph, found.events)
