"""The connection to Neo4j: retried transactions, and the driver's errors turned into clear messages."""

import logging
import os
import re
import ssl
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import LiteralString, TypeVar, cast

import neo4j
from neo4j.exceptions import AuthError, ConfigurationError, DriverError, Neo4jError

from ...ontology.errors import StoreError
from ..graph import PAGE, about, batched, for_many, query_text, statement
from ..tables import Edges, Key, Row, Table

Result = TypeVar("Result")
Transaction = neo4j.ManagedTransaction | neo4j.Transaction

_KEYS_PER_READ = 5_000
_RETRY_SECONDS = 15
_TOO_OLD = "this Neo4j is too old. Onomast needs 5.7 or later."
_MEMORY_SETTING = re.compile(r"db(?:ms)?\.memory\.transaction\.[a-z_.]*[a-z]")


class MemoryLimitError(StoreError):
    """A transaction needs more memory than the server allows."""

    def __init__(self, uri: str, setting: str, outcome: str = "") -> None:
        super().__init__(uri, setting, outcome)
        self.uri, self.setting, self._outcome = uri, setting, outcome

    def __str__(self) -> str:
        cause = self._outcome or "Neo4j has too little memory for a transaction"
        return f"{self.uri}: {cause}. Raise {self.setting} in neo4j.conf, restart Neo4j, and run again."


def memory_setting(error: Neo4jError) -> str:
    """The server's setting whose limit the error reports, if it is of that kind."""
    if "OutOfMemory" not in (error.code or "") and not _MEMORY_SETTING.search(error.message or ""):
        return ""
    named = _MEMORY_SETTING.search(error.message or "")
    return named[0] if named else "server.memory.heap.max_size"


def run(transaction: Transaction, text: str, /, **parameters: object) -> list[Row]:
    return [tuple(record) for record in transaction.run(cast(LiteralString, text), parameters)]


def own(name: str) -> str:
    """Return the text of a housekeeping statement in `cypher/server/`."""
    return statement("server", name)


class Connection:
    def __init__(self, uri: str, database: str = "") -> None:
        """Connect to the database named in the environment, or else `database`, or else the user's home database."""
        if "@" in uri:
            raise StoreError("The Neo4j URI holds a login. Put that in ONOMAST_NEO4J_USER and _PASSWORD instead.")
        self.uri = uri
        self._user = os.environ.get("ONOMAST_NEO4J_USER") or "neo4j"
        self.database = os.environ.get("ONOMAST_NEO4J_DATABASE") or database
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
                if not self.database:
                    with self.session() as session:
                        summary = session.execute_read(
                            lambda each: each.run(cast(LiteralString, own("any_node"))).consume()
                        )
                    self.database = summary.database or ""
            except BaseException:
                self._driver.close()
                raise

    def close(self) -> None:
        self._driver.close()

    def session(self, *, streaming: bool = False) -> neo4j.Session:
        return self._driver.session(  # pyright: ignore[reportUnknownMemberType]
            database=self.database or None,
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

    def has(self, table: Table) -> bool:
        return bool(self.rows(about(table, "server", "any_edge" if isinstance(table, Edges) else "any_of")))

    @contextmanager
    def explained(self) -> Generator[None]:
        """Turn the driver's errors into a StoreError with cause and remedy."""
        try:
            yield
        except AuthError as error:
            raise StoreError(
                f"{self.uri}: Neo4j refused the login of {self._user!r}. Check ONOMAST_NEO4J_USER and _PASSWORD."
            ) from error
        except (ConfigurationError, ValueError) as error:
            # The driver finds that the server's protocol lacks the filtering of notifications, which came with 5.7.
            if "bolt protocol" in str(error).lower():
                raise StoreError(f"{self.uri}: {_TOO_OLD}") from error
            raise StoreError(
                f"{self.uri}: not a usable Neo4j address ({error}). Give one like bolt://localhost:7687."
            ) from error
        except Neo4jError as error:
            if setting := memory_setting(error):
                raise MemoryLimitError(self.uri, setting) from error
            missing = (error.code or "").endswith("DatabaseNotFound")
            remedy = "Check ONOMAST_NEO4J_DATABASE." if missing else "See the server's log, and run again."
            raise StoreError(f"{self.uri}: Neo4j says: {(error.message or '').rstrip('.')}. {remedy}") from error
        except DriverError as error:
            raise StoreError(f"{self.uri}: {_unreachable(self.uri, error)}") from error


def _unreachable(uri: str, error: DriverError) -> str:
    causes = list(_causes(error))
    encrypted = "+s" in uri.partition(":")[0]
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return (
                f"TLS failed: the server's certificate is not trusted ({cause.verify_message.rstrip('.')}). Name its "
                "issuer's certificate in SSL_CERT_FILE, or take a self-signed one on trust with +ssc in place of +s."
            )
    if any(isinstance(cause, ssl.SSLError) or type(cause).__name__ == "BoltSecurityError" for cause in causes):
        return "TLS failed: the server does not complete the handshake. If it has no TLS, leave out the +s or +ssc."
    if not encrypted and any("handshake" in str(cause).lower() for cause in causes):
        return "the server hangs up at once. If it requires TLS, begin the address with bolt+s:// or neo4j+s://."
    return "Neo4j does not answer. Check that it runs at this address, and run again."


def _causes(error: BaseException) -> Iterator[BaseException]:
    """Yield an error and all its causes. The driver wraps one for each address that it has tried."""
    yield error
    grouped = cast(BaseExceptionGroup[BaseException], error).exceptions if isinstance(error, BaseExceptionGroup) else ()
    for cause in (*grouped, error.__cause__ or error.__context__):
        if cause:
            yield from _causes(cause)
