"""Publishing decisions as soon as the writer is free."""

from typing import Literal

from ...cypher.state import read_state
from ...cypher.store import Store
from ...linker.linking import link
from ...linker.run import LinkState
from ...ontology.errors import StoreBusyError


class DecisionApplier:
    def __init__(self, store: Store) -> None:
        self.hindrance: Literal["", "waiting", "failed"] = ""
        self._store = store
        self._started = False

    def catch_up(self) -> None:
        # The first call comes before the port opens, which a run must not delay.
        if not self._started:
            self._started = True
            return
        with self._store.reading() as graph:
            waiting = self._store.journal.entries("decisions", read_state(graph, LinkState).decided)
        try:
            if waiting:
                link(self._store)
        except StoreBusyError:
            self.hindrance = "waiting"
        except Exception:
            self.hindrance = "failed"
            raise
        else:
            self.hindrance = ""

    def close(self) -> None:
        pass
