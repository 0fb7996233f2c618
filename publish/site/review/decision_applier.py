"""Publishing decisions as soon as the writer is free."""

import time
from typing import Literal

from ....cypher.store import Store
from ....linker.pipeline.steps import apply_decisions, has_waiting_decisions
from ....ontology.errors import StoreBusyError

Hindrance = Literal["", "waiting", "unlinked", "failed"]
_LONG_RUN = 15  # seconds


class DecisionApplier:
    def __init__(self, store: Store) -> None:
        self._hindrance: Hindrance = ""
        self._running_since: float | None = None
        self._store = store
        self._started = False

    @property
    def hindrance(self) -> Hindrance:
        """Its own run is a long one in a large store, or after an upgrade."""
        since = self._running_since
        return "waiting" if since and time.monotonic() - since > _LONG_RUN else self._hindrance

    def catch_up(self) -> None:
        # The first call comes before the port opens, which a run must not delay.
        if not self._started:
            self._started = True
            return
        with self._store.reading() as graph:
            waiting = has_waiting_decisions(self._store, graph)
        self._running_since = time.monotonic()
        try:
            self._hindrance = "" if not waiting or apply_decisions(self._store) else "unlinked"
        except StoreBusyError:
            self._hindrance = "waiting"
        except Exception:
            self._hindrance = "failed"
            raise
        finally:
            self._running_since = None

    def close(self) -> None:
        pass
