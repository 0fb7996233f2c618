"""The graph on a Neo4j server, shared by any number of readers and one writer."""

import uuid
from collections.abc import Generator
from contextlib import contextmanager, suppress

from neo4j.exceptions import DriverError, Neo4jError

from ...ontology.errors import StoreBusyError, StoreError
from ..graph import Graph, Writer
from ..tables import Row
from .bulk import BatchWriter, create_constraints
from .connection import Connection, MemoryLimitError, own, run
from .journal import ServerJournal


class ServerEngine:
    def __init__(self, uri: str, database: str = "") -> None:
        self._connection = Connection(uri, database)
        self.database = self._connection.database
        self._stuck: MemoryLimitError | None = None
        self.journal = ServerJournal(self._connection)
        try:
            progress = self._progress()
            if not progress and self._connection.rows(own("any_node")):
                raise StoreError(f"{uri}: the database holds data that is not Onomast's. Give it an empty database.")
            if progress and progress[0]:
                self._recover()
        except BaseException:
            self.close()
            raise

    def _recover(self) -> None:
        try:
            with suppress(StoreBusyError), self.writing("the recovery of an interrupted run"):
                pass
        except MemoryLimitError as error:
            # What is published can still be served.
            self._stuck = error

    def verify(self, *, quick: bool = False) -> None:
        """Raise only if a committed write is stuck for lack of memory. The server checks its own files."""
        if self._stuck and not quick and any(self._progress()[:1]):
            raise self._stuck

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def reading(self, *, steady: bool) -> Generator[Graph]:
        before = self._progress() if steady else None
        changing = StoreBusyError(f"{self._connection.uri}: a writer is changing the graph. Run again when it ends.")
        if before and before[0]:
            raise self._stuck or changing
        yield self._connection
        if steady and self._progress() != before:
            raise changing

    @contextmanager
    def writing(self, holder: str) -> Generator[Writer]:
        """Take the write lock. It is an open transaction, so the server frees it when its holder dies."""
        connection = self._connection
        create_constraints(connection)
        if not self._progress():
            connection.execute(own("create_locks"))
        self._check_free()
        session = connection.session()
        try:
            with connection.explained():
                run(session.begin_transaction(timeout=0), own("lock"))
            token = uuid.uuid4().hex
            connection.execute(own("hold"), holder=holder, token=token)
            writer = BatchWriter(connection, token)
            writer.finish()
            self._stuck = None
            yield writer
        finally:
            with suppress(DriverError, Neo4jError):
                session.close()

    def _check_free(self) -> None:
        with self._connection.explained(), self._connection.session() as session:
            try:
                with session.begin_transaction(timeout=1.5) as attempt:
                    run(attempt, own("lock"))
                    attempt.rollback()
            except Neo4jError as error:
                if not any(word in (error.code or "") for word in ("Lock", "TimedOut", "Terminated")):
                    raise
                ((holder,),) = self._connection.rows(own("holder"))
                raise StoreBusyError(
                    f"{self._connection.uri}: the store is held by {holder}. Run again when that ends."
                ) from None

    def _progress(self) -> Row:
        """Whether committed batches await applying, and how many sets were ever committed. Empty if not ours."""
        rows = self._connection.rows(own("progress"))
        return rows[0] if rows else ()
