"""Retried transactions, and the driver's errors in plain words."""

import logging
import os
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import LiteralString, TypeVar, cast

import neo4j
from neo4j.exceptions import AuthError, ConfigurationError, DriverError, Neo4jError

from ...ontology.errors import StoreError
from ..graph import PAGE, Key, Row, about, batched, for_many, query_text, statement
from ..schema import Edges, Table

Result = TypeVar("Result")
Transaction = neo4j.ManagedTransaction | neo4j.Transaction

_KEYS_PER_READ = 5_000
_RETRY_SECONDS = 15


def run(transaction: Transaction, text: str, /, **parameters: object) -> list[Row]:
    return [tuple(record) for record in transaction.run(cast(LiteralString, text), parameters)]


def own(name: str) -> str:
    """A statement of this engine's own housekeeping."""
    return statement("server", name)


class Connection:
    def __init__(self, uri: str) -> None:
        if "@" in uri:
            raise StoreError("The Neo4j URI holds a login. Put that in ONOMAST_NEO4J_USER and _PASSWORD instead.")
        self.uri = uri
        self._user = os.environ.get("ONOMAST_NEO4J_USER") or "neo4j"
        self._database = os.environ.get("ONOMAST_NEO4J_DATABASE") or None
        password = os.environ.get("ONOMAST_NEO4J_PASSWORD")
        # Without a handler, each retry would be printed before our one line.
        log = logging.getLogger("neo4j")
        if not log.handlers:
            log.addHandler(logging.NullHandler())
        # In a Neo4j cluster, bookmarks make a read wait for this process's earlier writes.
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        with self.explained():
            self._driver = neo4j.GraphDatabase.driver(  # pyright: ignore[reportUnknownMemberType]
                uri,
                auth=(self._user, password) if password else None,
                connection_timeout=10,
                max_transaction_retry_time=_RETRY_SECONDS,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
            )
            try:
                self._driver.verify_connectivity()  # pyright: ignore[reportUnknownMemberType]
            except BaseException:
                self._driver.close()
                raise

    def close(self) -> None:
        self._driver.close()

    def session(self, *, streaming: bool = False) -> neo4j.Session:
        return self._driver.session(  # pyright: ignore[reportUnknownMemberType]
            database=self._database,
            bookmark_manager=self._bookmarks,
            fetch_size=PAGE if streaming else -1,
            default_access_mode=neo4j.READ_ACCESS if streaming else neo4j.WRITE_ACCESS,
        )

    def rows(self, text: str, /, **parameters: object) -> list[Row]:
        with self.explained(), self.session() as session:
            return session.execute_read(lambda transaction: run(transaction, text, **parameters))

    def write(self, work: Callable[[Transaction], Result]) -> Result:
        with self.explained(), self.session() as session:
            return session.execute_write(work)

    def execute(self, text: str, /, **parameters: object) -> list[Row]:
        return self.write(lambda transaction: run(transaction, text, **parameters))

    def read(self, query: str, /, **parameters: object) -> list[Row]:
        return self.rows(query_text(query), **parameters)

    def each(self, query: str, keys: Sequence[Key], /, **parameters: object) -> list[Row]:
        rows: list[Row] = []
        for batch in batched(keys, _KEYS_PER_READ):
            rows += self.rows(for_many(query), keys=batch, **parameters)
        return rows

    def scan(self, table: Table) -> Iterator[list[Row]]:
        text = cast(LiteralString, about(table, "server", "edges" if isinstance(table, Edges) else "nodes"))
        with self.explained(), self.session(streaming=True) as session:
            yield from batched((tuple(record.values()) for record in session.run(text)), PAGE)

    @contextmanager
    def explained(self) -> Generator[None]:
        try:
            yield
        except AuthError as error:
            raise StoreError(
                f"{self.uri}: Neo4j refused the login of {self._user!r}. Check ONOMAST_NEO4J_USER and _PASSWORD."
            ) from error
        except (ConfigurationError, ValueError) as error:
            raise StoreError(
                f"{self.uri}: not a usable Neo4j address ({error}). Give one like bolt://localhost:7687."
            ) from error
        except Neo4jError as error:
            missing = (error.code or "").endswith("DatabaseNotFound")
            remedy = "Check ONOMAST_NEO4J_DATABASE." if missing else "See the server's log, and run again."
            raise StoreError(f"{self.uri}: Neo4j says: {(error.message or '').rstrip('.')}. {remedy}") from error
        except DriverError as error:
            raise StoreError(
                f"{self.uri}: Neo4j does not answer. Check that it runs at this address, and run again."
            ) from error
