"""The server makes a dump when it has none, and then on each day on which the data has changed."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress

from ...cypher.graph import Graph
from ...cypher.state import LogState, read_state
from ...cypher.store import Store
from ...linker.core.run import LinkState
from ...ontology.errors import OnomastError, StoreBusyError
from ...ontology.value import now
from ..indexes.fingerprints import settings_fingerprint
from ..web.service import Service
from ..web.uris import Uris
from .folder import DumpFolder
from .writer import write_dump

_BUSY = 75
_RETRY_SECONDS = 600


def is_due(dump_folder: DumpFolder, graph: Graph) -> bool:
    """Whether a dump should be made: there is none, or the data has changed and the newest is from an earlier day."""
    last = read_state(graph, LogState).events
    newest = next((manifest for _, manifest in dump_folder.dumps(graph)), None)
    if newest is None:
        return last > 0
    return (newest.sequence < last or newest.serial != read_state(graph, LinkState).serial) and newest.day < now()[:10]


class DailyDump:
    """The background task that makes dumps. It uses a process of low priority, so that requests are not slowed."""

    def __init__(self, service: Service) -> None:
        self._service = service
        self._dump_folder = DumpFolder(service.store, service.uris)
        self._settings_fingerprint = settings_fingerprint(service.store, service.uris)
        self._maker: subprocess.Popen[bytes] | None = None
        self._failed_at = -float("inf")
        self._places = threading.Semaphore(2)

    def catch_up(self) -> None:
        if self._maker:
            if (status := self._maker.poll()) is None:
                return
            self.close()
            if status not in (0, _BUSY):
                self._failed_at = time.monotonic()
        store = self._service.store
        with store.reading(steady=True) as graph:
            if not is_due(self._dump_folder, graph):
                return
        if time.monotonic() - self._failed_at < _RETRY_SECONDS:
            raise OnomastError("The dump could not be made. Run `onomast dump` to see why.")
        command = [sys.executable, "-P", "-c", f"from {__name__} import main; main()"]
        arguments = [str(store.folder), store.neo4j, self._service.uris.base, self._settings_fingerprint]
        self._maker = subprocess.Popen([*command, *arguments], stdin=subprocess.PIPE, start_new_session=True)

    def wait(self, seconds: float) -> None:
        """Wait for the dump that is being made. Only two callers may, since each holds one of the server's threads."""
        if (maker := self._maker) and self._places.acquire(blocking=False):
            try:
                with suppress(subprocess.TimeoutExpired):
                    maker.wait(seconds)
            finally:
                self._places.release()

    def close(self) -> None:
        maker, self._maker = self._maker, None
        if maker and maker.stdin:
            maker.kill()
            maker.wait()
            maker.stdin.close()


def _end_with_server() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _warn(message: str) -> None:
    print(message, file=sys.stderr)


def main() -> None:
    """The entry point of the process that makes the dump."""
    folder, neo4j, base, wanted = sys.argv[1:]
    threading.Thread(target=_end_with_server, daemon=True).start()
    if sys.platform != "win32":
        os.nice(10)
    try:
        with Store(folder, neo4j=neo4j or None) as store:
            uris = Uris(base, store.settings.sources)
            if settings_fingerprint(store, uris) != wanted:
                raise OnomastError("onomast.toml has changed since the server started. Restart the server.")
            dump_folder = DumpFolder(store, uris)
            with dump_folder.drafting() as draft:
                # Another server may have made it while this one waited.
                with store.reading() as graph:
                    due = is_due(dump_folder, graph)
                if due:
                    write_dump(store, uris, draft, _warn)
                    dump_folder.add(draft)
    except StoreBusyError:
        sys.exit(_BUSY)
    except (OnomastError, OSError) as error:
        sys.exit(f"The dump could not be made: {error}")
