"""A real Neo4j for the tests and, run as a script, for `make neo4j`."""

import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from filelock import FileLock, Timeout
from neo4j import GraphDatabase
from neo4j.exceptions import AuthError, Neo4jError
from shared_data import lacking

POM = Path(__file__).with_name("neo4j-pom.xml")
USER = "neo4j"
FACTORY_PASSWORD = "neo4j"
SHORTEST_PASSWORD = 8
PATIENCE = 300  # seconds, for a start or a stop on a busy machine
HOW_TO_GET_IT = "install Java 17 or later and Maven (Debian: apt-get install default-jre-headless maven)"
CONF_MARK = "# Onomast's local server. Edit freely; the port and the settings that keep it private are rewritten."
HEAP = "server.memory.heap.max_size"
FIRST_SETTINGS = {
    HEAP: "2g",
    "server.memory.pagecache.size": "512m",
    "db.tx_log.preallocate": "false",
    "db.tx_log.rotation.retention_policy": "keep_none",
}
# Each test empties and fills the database, and planning every query anew after that would take a third of its time.
TEST_SETTINGS = {"dbms.cypher.min_replan_interval": "1h"}
PRIVATE_SETTINGS = {
    "dbms.security.auth_enabled": "true",
    "dbms.usage_report.enabled": "false",
    "server.bolt.enabled": "true",
    "server.bolt.telemetry.enabled": "false",
    "server.http.enabled": "false",
    "server.https.enabled": "false",
}
# Its input closes when the starting process ends, however that ends, so no server is left behind.
WATCHDOG = "import os, signal, sys; sys.stdin.read(); os.kill(int(sys.argv[1]), signal.SIGTERM)"


class ServerError(Exception):
    """The server did not start."""


class MissingPart(ServerError):
    """This machine lacks something that the server needs."""


class Server(NamedTuple):
    uri: str
    user: str
    password: str


@contextmanager
def neo4j_for_tests():
    """A server whose data may be erased. The user's own ONOMAST_NEO4J_URI is never read."""
    if uri := os.environ.get("ONOMAST_TEST_NEO4J_URI"):
        user = os.environ.get("ONOMAST_TEST_NEO4J_USER", USER)
        yield Server(uri, user, os.environ.get("ONOMAST_TEST_NEO4J_PASSWORD", ""))
    elif docker_answers():
        from testcontainers.neo4j import Neo4jContainer

        password = secrets.token_hex(12)
        container = Neo4jContainer(f"neo4j:{version()}-community", password=password)
        with container.with_env("NEO4J_dbms_usage__report_enabled", "false"):
            yield Server(container.get_connection_url(), USER, password)
    else:
        require_local_server()
        with (
            tempfile.TemporaryDirectory(prefix="onomast-neo4j-") as home,
            LocalServer(home, settings=TEST_SETTINGS) as server,
        ):
            yield Server(server.uri, server.user, server.password)


def erase(driver):
    with driver.session() as session:
        session.run("MATCH ()-[e]->() CALL (e) { DELETE e } IN TRANSACTIONS").consume()
        session.run("MATCH (n) CALL (n) { DELETE n } IN TRANSACTIONS").consume()


def require_local_server():
    """Skip the test, or in CI fail it, where a `LocalServer` cannot run."""
    try:
        java()
        jars()
    except MissingPart as error:
        lacking(f"needs Neo4j: {error}")


def docker_answers():
    sockets = (Path("/var/run/docker.sock"), Path.home() / ".docker/run/docker.sock")
    if not (os.environ.get("DOCKER_HOST") or any(path.exists() for path in sockets)):
        return False
    import docker

    try:
        with closing(docker.from_env(timeout=5)) as client:
            return client.ping()
    except (docker.errors.DockerException, OSError):
        return False


def version():
    return ElementTree.parse(POM).findtext("{*}dependencies/{*}dependency/{*}version")


def java():
    """The path of a Java that is new enough."""
    homes = [Path(home, "bin") for home in [os.environ.get("JAVA_HOME")] if home]
    for folder in [*homes, None]:
        if path := shutil.which("java", path=folder):
            banner = subprocess.run([path, "-version"], capture_output=True, text=True).stderr
            if (found := re.search(r'version "(\d+)', banner)) and int(found[1]) >= 17:
                return path
    raise MissingPart(f"found no Java that is new enough; {HOW_TO_GET_IT}")


def jars():
    """The folder of the server's jars. It is filled aside and renamed, so it is whole or absent."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "onomast"
    folder = cache / f"neo4j-{version()}"
    if folder.is_dir():
        return folder
    if not (maven := shutil.which("mvn")):
        raise MissingPart(f"found no Maven; {HOW_TO_GET_IT}")
    cache.mkdir(parents=True, exist_ok=True)
    with FileLock(cache / "neo4j.lock"):
        if folder.is_dir():
            return folder
        for abandoned in cache.glob("partial-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        print(f"Fetching Neo4j {version()} into {folder} ...", file=sys.stderr)
        with tempfile.TemporaryDirectory(prefix="partial-", dir=cache) as aside:
            shutil.copy(POM, Path(aside, "pom.xml"))
            command = [maven, "--batch-mode", "--quiet", "dependency:copy-dependencies", "-DoutputDirectory=lib"]
            done = subprocess.run(command, cwd=aside, stdin=subprocess.DEVNULL, capture_output=True, text=True)
            if done.returncode:
                cause = (done.stdout + done.stderr).strip().partition("\n")[0]
                raise MissingPart(f"Maven could not fetch the server; check the network and try again. {cause}")
            Path(aside, "lib").rename(folder)
    return folder


def free_port(wanted=0):
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", wanted))
        except OSError as error:
            raise ServerError(f"port {wanted}: {error.strerror}. Choose another with NEO4J_PORT.") from error
        return probe.getsockname()[1]


class LocalServer:
    """The Community server on loopback. After `stop` or `kill`, `start` brings it back at the same URI."""

    user = USER
    scheme = "bolt"

    def __init__(self, home, port=None, password=None, settings=None):
        self._first_settings = FIRST_SETTINGS | (settings or {})
        self.home = Path(home).expanduser().resolve()
        self.port = port or free_port()
        self.uri = f"{self.scheme}://127.0.0.1:{self.port}"
        self.log = self.home / "logs" / "console.log"
        # Only a password that was made up here is written down.
        self._password_file = self.home / "password"
        self._kept = self._password_file.read_text().strip() if self._password_file.exists() else None
        self.password = password or self._kept or secrets.token_hex(12)
        self._made_up = not password
        self._lock = FileLock(self.home / "onomast.lock", timeout=0, thread_local=False)
        self._process = self._watchdog = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def start(self):
        """Return once the server answers with `password`."""
        if self._process:
            return self
        if len(self.password) < SHORTEST_PASSWORD:
            raise ServerError(f"Neo4j needs a password of at least {SHORTEST_PASSWORD} characters.")
        program, library = java(), jars()
        self.log.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire()
        except Timeout:
            raise ServerError(f"{self.home}: a server already runs there. Choose another NEO4J_HOME.") from None
        try:
            free_port(self.port)
            self._launch(program, library, self._configure())
            self._await_start()
            self._set_password()
        except BaseException:
            self.stop()
            raise
        return self

    def stop(self):
        """Shut down cleanly."""
        self._end(subprocess.Popen.terminate)

    def kill(self):
        """End at once, as in a crash."""
        self._end(subprocess.Popen.kill)

    def wait(self):
        return self._process.wait()

    def _end(self, send):
        if self._process:
            send(self._process)
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(PATIENCE)
        for process in (self._watchdog, self._process):
            if process:
                process.kill()
                process.communicate()
        self._process = self._watchdog = None
        self._lock.release()

    def _configure(self):
        path = self.home / "conf" / "neo4j.conf"
        lines = [CONF_MARK, *(f"{key}={value}" for key, value in self._first_settings.items())]
        if path.exists():
            lines = path.read_text().splitlines()
        if CONF_MARK not in lines:
            raise ServerError(f"{self.home} belongs to another Neo4j. Set NEO4J_HOME to a new folder.")
        fixed = PRIVATE_SETTINGS | {
            f"server.bolt.{kind}_address": f"127.0.0.1:{self.port}" for kind in ("listen", "advertised")
        }
        lines = [line for line in lines if line.partition("=")[0].strip() not in fixed]
        lines += [f"{key}={value}" for key, value in fixed.items()]
        path.parent.mkdir(exist_ok=True)
        path.write_text("\n".join(lines) + "\n")
        return {key.strip(): value.strip() for key, _, value in (line.partition("=") for line in lines)}

    def _launch(self, program, library, settings):
        command = [
            program,
            f"-Xmx{settings.get(HEAP, FIRST_SETTINGS[HEAP])}",
            "-XX:+ExitOnOutOfMemoryError",
            "-Dfile.encoding=UTF-8",
            *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in ("java.nio", "java.io", "sun.nio.ch")),
            *("-cp", str(library / "*")),
            "org.neo4j.server.CommunityEntryPoint",
            f"--home-dir={self.home}",
            f"--config-dir={self.home / 'conf'}",
            "--console-mode",
        ]
        with self.log.open("wb") as log:
            apart = {"stdout": log, "stderr": log, "cwd": self.home, "start_new_session": True}
            self._process = subprocess.Popen(command, stdin=subprocess.DEVNULL, **apart)
            watch = [sys.executable, "-I", "-S", "-c", WATCHDOG, str(self._process.pid)]
            self._watchdog = subprocess.Popen(watch, stdin=subprocess.PIPE, **apart)

    def _await_start(self):
        # The log, not the port: whatever else might answer there must not be sent the password.
        deadline = time.monotonic() + PATIENCE
        while " Started." not in (log := self.log.read_text(errors="replace")):
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise ServerError(f"Neo4j did not start. {self.log} begins:\n{log[:2000]}")
            time.sleep(0.1)

    def _set_password(self):
        # Three wrong tries lock the account for a while, so there are never more than three.
        for current in dict.fromkeys(filter(None, (self._kept, self.password, FACTORY_PASSWORD))):
            try:
                with (
                    GraphDatabase.driver(self.uri, auth=(USER, current)) as driver,
                    driver.session(database="system") as session,
                ):
                    if current == self.password:
                        session.run("SHOW CURRENT USER").consume()
                    else:
                        change = "ALTER CURRENT USER SET PASSWORD FROM $old TO $new"
                        session.run(change, old=current, new=self.password).consume()
            except AuthError:
                continue
            except Neo4jError as error:
                raise ServerError(f"Neo4j refused the password: {error.message}") from error
            self._password_file.unlink(missing_ok=True)
            if self._made_up:
                self._password_file.touch(mode=0o600)
                self._password_file.write_text(self.password + "\n")
            self._kept = self.password
            return
        raise ServerError(
            f"{self.home} has another password. Give that one in ONOMAST_NEO4J_PASSWORD (any Neo4j client can then "
            "change it, with ALTER CURRENT USER SET PASSWORD), or set NEO4J_HOME to a new folder."
        )


def main():
    port = os.environ.get("NEO4J_PORT") or "7687"
    if not (port.isdecimal() and 0 < int(port) < 65536):
        sys.exit(f"Error: NEO4J_PORT must be a number from 1 to 65535, not {port!r}.")
    password = os.environ.get("ONOMAST_NEO4J_PASSWORD")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with LocalServer(os.environ.get("NEO4J_HOME") or "neo4j-home", int(port), password) as server:
            print(f"Neo4j {version()} is ready, with its data in {server.home}. Ctrl-C stops it.", file=sys.stderr)
            print(f"export ONOMAST_NEO4J_URI={server.uri}", flush=True)
            if not password:
                print(f"export ONOMAST_NEO4J_PASSWORD={server.password}", flush=True)
            server.wait()
            raise ServerError(f"Neo4j has stopped. See {server.log}.")
    except (ServerError, OSError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        print("Neo4j has stopped.", file=sys.stderr)


if __name__ == "__main__":
    main()
