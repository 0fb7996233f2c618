"""Stores on both engines. A test that takes `store` or `onomast` runs on each, unless marked `one_engine`."""

import os
import sys
import threading

import built_once
import neo4j
import pytest
from command_line import call_command, start_command
from neo4j_server import erase, neo4j_for_tests, require_local_server
from onomast.cypher.store import Store
from onomast.workers.garbage import collect_rarely
from sample_store import copy_sample

ENGINES = ["embedded", pytest.param("neo4j", marks=pytest.mark.neo4j)]
# A test that takes one of these fixtures gets its marker.
MARKERS = {"neo4j_server": "neo4j", "own_neo4j": "neo4j", "browser": "browser", "dask_workers": "dask"}

# For a server that runs so briefly, optimising and verifying its code take Java more time than running it.
os.environ["JDK_JAVA_OPTIONS"] = (
    "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
)

# Container images often turn the bytecode cache off. Every process that a test starts would then compile Onomast anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

collect_rarely()

# Tests erase data, so they must never find the user's own store or server.
for name in [name for name in os.environ if name.startswith(("ONOMAST_NEO4J_", "ONOMAST_STORE"))]:
    del os.environ[name]
# A command that meets a writer on purpose need not wait for it.
os.environ["ONOMAST_WAIT"] = "0"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    items[:] = [item for item in items if not (item.get_closest_marker("one_engine") and "neo4j" in _engines(item))]
    for item in items:
        for fixture in MARKERS.keys() & item.fixturenames:
            item.add_marker(MARKERS[fixture])
        # A server has one database, so one process runs all tests that use it, in turn. The others stay together by
        # file, so that a module's fixtures are made once.
        if hasattr(config, "workerinput"):
            on_test_server = item.get_closest_marker("neo4j") and not _has_own_server(item)
            item.add_marker(pytest.mark.xdist_group("neo4j" if on_test_server else item.path.stem))


def _has_own_server(item):
    return "own_neo4j" in item.fixturenames and "neo4j_server" not in item.fixturenames and not _engines(item)


def _engines(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    return [parameters[name] for name in ("neo4j_uri", "module_neo4j_uri") if name in parameters]


@pytest.fixture(scope="session", autouse=True)
def _run_folder(request, tmp_path_factory):
    own = tmp_path_factory.getbasetemp()
    built_once.run_folder = own.parent if hasattr(request.config, "workerinput") else own


@pytest.fixture(scope="session")
def neo4j_server():
    with neo4j_for_tests() as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("ONOMAST_NEO4J_USER", server.user)
        patch.setenv("ONOMAST_NEO4J_PASSWORD", server.password)
        yield server


@pytest.fixture
def own_neo4j():
    """For a test that starts a `LocalServer` of its own."""
    require_local_server()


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
    with copy_sample(tmp_path / "store", neo4j_uri) as opened:
        yield opened


@pytest.fixture(scope="module", params=ENGINES)
def module_neo4j_uri(request):
    """Like `neo4j_uri`, once for a module. The server has one database, so such a module takes no other store."""
    return request.getfixturevalue("empty_neo4j")() if request.param == "neo4j" else None


@pytest.fixture(scope="module")
def module_sample(tmp_path_factory, module_neo4j_uri):
    """The sample once for a whole module: much quicker, for tests that only read."""
    with copy_sample(tmp_path_factory.mktemp("sample") / "store", module_neo4j_uri) as opened:
        yield opened


@pytest.fixture
def onomast(tmp_path, neo4j_uri):
    """Runs the command on the folder that `store` and `sample` use, and checks its exit code.

    It is called in this process. With `process=True`, or from another thread, a real process is started.
    """

    def run(*arguments, code=0, env=None, input=None, process=False):
        place = {"ONOMAST_STORE": str(tmp_path / "store"), "ONOMAST_NEO4J_URI": neo4j_uri or ""}
        apart = process or threading.current_thread() is not threading.main_thread()
        result = (start_command if apart else call_command)(arguments, tmp_path, place | (env or {}), input)
        assert result.returncode == code, result.stderr
        assert "Traceback" not in result.stderr
        assert "Internal fault" not in result.stderr
        return result

    return run
