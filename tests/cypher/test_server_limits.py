"""A Neo4j that has little memory for transactions, that insists on TLS, or that is too old."""

import json
import shutil
import socket
import subprocess
import threading

import pytest
from neo4j_server import CONF_MARK, FIRST_SETTINGS, LocalServer, require_local_server
from onomast.cypher.backup import backup
from onomast.cypher.bookkeeping import STATE
from onomast.cypher.server import bulk, connection
from onomast.cypher.store import Store
from onomast.linker.status import status
from onomast.ontology.errors import StoreError
from onomast.publish.check import check
from records import load_records, person
from shared_data import lacking

LIMIT = "db.memory.transaction.max"


class EncryptedServer(LocalServer):
    scheme = "bolt+ssc"


@pytest.fixture(scope="module")
def strict_server(tmp_path_factory):
    require_local_server()
    if not shutil.which("openssl"):
        lacking("needs openssl (Debian: apt-get install openssl)")
    home = tmp_path_factory.mktemp("strict")
    for folder in "conf", "tls":
        (home / folder).mkdir()
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout private.key -out public.crt"
    subprocess.run(["openssl", *request.split()], cwd=home / "tls", check=True, capture_output=True)
    settings = FIRST_SETTINGS | {
        LIMIT: "3m",
        "server.bolt.tls_level": "REQUIRED",
        "dbms.ssl.policy.bolt.enabled": "true",
        "dbms.ssl.policy.bolt.base_directory": "tls",
        "initial.dbms.default_database": "persons",
    }
    lines = [CONF_MARK, *(f"{key}={value}" for key, value in settings.items())]
    (home / "conf/neo4j.conf").write_text("\n".join(lines))
    with EncryptedServer(home) as server:
        yield server


@pytest.mark.neo4j
def test_a_batch_is_halved_until_it_fits_and_a_row_that_never_fits_names_the_limit(
    strict_server, tmp_path, monkeypatch
):
    monkeypatch.setattr(connection, "_RETRY_SECONDS", 0)
    monkeypatch.setenv("ONOMAST_NEO4J_USER", strict_server.user)
    monkeypatch.setenv("ONOMAST_NEO4J_PASSWORD", strict_server.password)
    records = [person(number, f"Writer{number}, Anne", f"678  0\\$a{'x' * 9000}") for number in range(500)]
    left, take = [], bulk._take

    def take_one_part(*given, **more):
        """Stops the run in the middle of the first batch that had to be divided."""
        if any(left):
            raise KeyboardInterrupt
        left.append(take(*given, **more))
        return left[-1]

    with Store(tmp_path / "store", neo4j=strict_server.uri, create=True) as store, monkeypatch.context() as patch:
        patch.setattr(bulk, "_take", take_one_part)
        with pytest.raises(KeyboardInterrupt):
            load_records(store, "A", *records)
    with Store(tmp_path / "embedded", create=True) as other:
        load_records(other, "A", *records)
    with Store(tmp_path / "store") as store:
        # Edges, and the first nodes, are created and not merged, so a row that was applied twice would show.
        assert check(store.folder).rows == check(other.folder).rows
        assert status(store).persons == 500
        with store.writing("test") as writer, store.changes() as changes:
            changes.put(STATE, [("Long", json.dumps("x" * 8_000_000))])
            with pytest.raises(StoreError, match=f"is committed.*Raise {LIMIT}"):
                writer.apply(changes)
    with Store(tmp_path / "store") as store:
        for work in status, lambda store: backup(store, tmp_path / "backup.zip"), lambda store: check(store.folder):
            with pytest.raises(StoreError, match=f"is committed.*Raise {LIMIT}"):
                work(store)
    label = json.loads((store.folder / "store.json").read_text())
    assert label["database"] == "persons"
    (store.folder / "store.json").write_text(json.dumps(label | {"database": "others", "checksum": 0}))
    with pytest.raises(StoreError, match=r"others.*ONOMAST_NEO4J_DATABASE"):
        Store(store.folder)


@pytest.mark.neo4j
@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_a_failure_of_tls_is_named(strict_server, neo4j_server, tmp_path, scheme):
    for server, suffix, words in (
        (strict_server, "+s", "certificate is not trusted"),
        (strict_server, "", "If it requires TLS"),
        (neo4j_server, "+s", "If it has no TLS"),
    ):
        with pytest.raises(StoreError, match=words):
            Store(tmp_path, neo4j=f"{scheme}{suffix}:{server.uri.partition(':')[2]}", create=True)


@pytest.mark.parametrize("version", [b"\0\0\1\5", b"\0\0\4\4", b"\0\0\0\0"], ids=["5.6", "4.4", "none in common"])
def test_a_server_before_5_7_is_said_to_be_too_old(tmp_path, version):
    """A stand-in, which offers the version of the Bolt protocol that such a server does."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(30)

        def answer():
            with listener.accept()[0] as client:
                client.recv(20)
                client.sendall(version)
                client.recv(1)

        threading.Thread(target=answer, daemon=True).start()
        with pytest.raises(StoreError, match=r"needs 5\.7 or later"):
            Store(tmp_path, neo4j=f"bolt://127.0.0.1:{listener.getsockname()[1]}", create=True)
