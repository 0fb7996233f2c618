"""The local server behind the tests and `make neo4j`."""

import os
import socket
import subprocess
import sys
import time

import neo4j_server
import pytest
from neo4j import GraphDatabase
from neo4j.exceptions import AuthError
from neo4j_server import LocalServer, ServerError, free_port, neo4j_for_tests, require_local_server


def ask(uri, password, query):
    with GraphDatabase.driver(uri, auth=("neo4j", password)) as driver:
        return [record.values() for record in driver.execute_query(query).records]


def test_only_the_uri_for_tests_is_used(monkeypatch):
    monkeypatch.setenv("ONOMAST_NEO4J_URI", "bolt://users.invalid")
    monkeypatch.setenv("ONOMAST_NEO4J_PASSWORD", "the user's")
    monkeypatch.setenv("ONOMAST_TEST_NEO4J_URI", "bolt://tests.invalid")
    monkeypatch.setenv("ONOMAST_TEST_NEO4J_USER", "tester")
    monkeypatch.delenv("ONOMAST_TEST_NEO4J_PASSWORD", raising=False)
    with neo4j_for_tests() as server:
        assert server == ("bolt://tests.invalid", "tester", "")


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)])
def test_without_java_a_test_is_told_how_to_get_it(monkeypatch, tmp_path, ci, outcome):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    with pytest.raises(outcome, match="install Java 17"):
        require_local_server()


def test_the_home_of_another_neo4j_is_left_alone(tmp_path, own_neo4j):
    settings = tmp_path / "conf" / "neo4j.conf"
    settings.parent.mkdir()
    settings.write_text("server.http.enabled=true\n")
    with pytest.raises(ServerError, match="belongs to another Neo4j"):
        LocalServer(tmp_path).start()
    assert settings.read_text() == "server.http.enabled=true\n"


def test_a_busy_port_is_named(tmp_path, own_neo4j):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(ServerError, match="NEO4J_PORT"):
        LocalServer(tmp_path, port=taken.getsockname()[1]).start()


def test_a_home_outlives_a_killed_starter_and_takes_a_new_password(tmp_path, own_neo4j):
    port = free_port()
    variables = os.environ | {"NEO4J_PORT": str(port), "NEO4J_HOME": str(tmp_path), "ONOMAST_NEO4J_PASSWORD": ""}
    with subprocess.Popen([sys.executable, neo4j_server.__file__], env=variables, stdout=subprocess.PIPE) as starter:
        try:
            uri, made_up = (starter.stdout.readline().decode().strip().partition("=")[2] for _ in range(2))
            assert uri == f"bolt://127.0.0.1:{port}"
            ask(uri, made_up, "CREATE (:Kept {value: 7})")
            with pytest.raises(ServerError, match="already runs"):
                LocalServer(tmp_path).start()
        finally:
            starter.kill()

    deadline = time.monotonic() + neo4j_server.PATIENCE
    while " Stopped." not in (tmp_path / "logs" / "console.log").read_text():
        assert time.monotonic() < deadline, "the server outlived the process that started it"
        time.sleep(0.1)

    with LocalServer(tmp_path, port, password="chosen later") as server:
        assert ask(uri, "chosen later", "MATCH (k:Kept) RETURN k.value") == [[7]]
        with pytest.raises(AuthError):
            ask(uri, made_up, "RETURN 1")
        assert not (tmp_path / "password").exists()
        server.kill()
    with pytest.raises(ServerError, match="has another password"):
        LocalServer(tmp_path, port, password="a wrong guess").start()
