"""Stores on both engines. A test that takes `store` or `onomast` runs on each."""

import os
import subprocess
import sys
from pathlib import Path

import neo4j
import pytest
from neo4j_server import LocalServer, erase, neo4j_for_tests
from onomast.cypher.store import Store
from sample_store import load_sample

ENGINES = ["embedded", "neo4j"]

# Optimising code that runs so briefly takes Java more time than it saves.
LocalServer.java_options = ("-XX:TieredStopAtLevel=1",)

# Tests erase data, so they must never find the user's own store or server.
for name in [name for name in os.environ if name.startswith(("ONOMAST_NEO4J_", "ONOMAST_STORE"))]:
    del os.environ[name]
# A command that meets a writer on purpose need not wait for it.
os.environ["ONOMAST_WAIT"] = "0"


@pytest.fixture(scope="session")
def neo4j_server():
    with neo4j_for_tests() as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("ONOMAST_NEO4J_USER", server.user)
        patch.setenv("ONOMAST_NEO4J_PASSWORD", server.password)
        yield server


@pytest.fixture(scope="session")
def empty_neo4j(neo4j_server):
    """A function that erases the test server's one database, and returns its URI."""
    with neo4j.GraphDatabase.driver(neo4j_server.uri, auth=(neo4j_server.user, neo4j_server.password)) as driver:
        yield lambda: erase(driver) or neo4j_server.uri


@pytest.fixture(params=ENGINES)
def neo4j_uri(request):
    """None on the embedded engine; otherwise the URI of an empty database."""
    return request.getfixturevalue("empty_neo4j")() if request.param == "neo4j" else None


@pytest.fixture
def store(tmp_path, neo4j_uri):
    with Store(tmp_path / "store", neo4j=neo4j_uri, create=True) as opened:
        yield opened


@pytest.fixture
def sample(tmp_path, neo4j_uri):
    """The bundled sample, loaded and linked, for a test that changes it."""
    with load_sample(tmp_path / "store", neo4j_uri) as opened:
        yield opened


@pytest.fixture(scope="module", params=ENGINES)
def module_neo4j_uri(request):
    """Like `neo4j_uri`, once for a module. The server has one database, so such a module takes no other store."""
    return request.getfixturevalue("empty_neo4j")() if request.param == "neo4j" else None


@pytest.fixture(scope="module")
def module_sample(tmp_path_factory, module_neo4j_uri):
    """The sample once for a whole module: much quicker, for tests that only read."""
    with load_sample(tmp_path_factory.mktemp("sample") / "store", module_neo4j_uri) as opened:
        yield opened


@pytest.fixture
def onomast(tmp_path, neo4j_uri):
    """Runs the real command on the folder that `store` and `sample` use, and checks its exit code."""

    def run(*arguments, code=0, env=None, input=None):
        place = {"ONOMAST_STORE": str(tmp_path / "store"), "ONOMAST_NEO4J_URI": neo4j_uri or ""}
        result = subprocess.run(
            [Path(sys.executable).with_name("onomast"), *map(str, arguments)],
            env=os.environ | place | (env or {}),
            cwd=tmp_path,
            input=input,
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )
        assert result.returncode == code, result.stderr
        assert "Traceback" not in result.stderr
        assert "Internal fault" not in result.stderr
        return result

    return run
