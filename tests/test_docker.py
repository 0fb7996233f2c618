"""What can be checked of the Docker files without an engine."""

import json
import os
import shutil
import subprocess
import sys
import threading
import tomllib
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
import yaml
from shared_data import lacking

ROOT = Path(__file__).resolve().parents[1]
COMPOSE = ROOT / "docker" / "compose.yaml"


def is_compose(client):
    if not shutil.which(client[0]):
        return False
    return b"--services" in subprocess.run([*client, "config", "--help"], capture_output=True).stdout


@pytest.fixture(scope="module")
def image():
    """The last stage's instructions."""
    text = (ROOT / "docker" / "Dockerfile").read_text().replace("\\\n", " ").rpartition("\nFROM ")[2]
    return dict(line.split(" ", 1) for line in text.splitlines()[1:] if line and not line.startswith("#"))


@pytest.fixture(scope="module")
def compose_config(tmp_path_factory):
    """Run Compose's own check, which needs no engine."""
    client = next(filter(is_compose, (["docker", "compose"], ["docker-compose"])), None)
    if not client:
        lacking("needs the Compose client, but no engine (Debian: apt-get install docker-compose)")

    no_variables = tmp_path_factory.mktemp("compose") / "empty.env"
    no_variables.touch()

    def config(**variables):
        command = [*client, "--env-file", no_variables, "--file", COMPOSE, "config"]
        plain = {name: value for name, value in os.environ.items() if not name.startswith(("ONOMAST_", "NEO4J_"))}
        return subprocess.run(command, env=plain | variables, capture_output=True, text=True)

    return config


@pytest.fixture(scope="module")
def services():
    return yaml.safe_load(COMPOSE.read_text())["services"]


def test_compose_refuses_to_start_without_a_password(compose_config):
    for variables in ({}, {"ONOMAST_NEO4J_PASSWORD": ""}):
        done = compose_config(**variables)
        assert done.returncode != 0
        assert "choose a password" in done.stderr


def test_compose_gives_one_password_to_both_services(compose_config):
    done = compose_config(ONOMAST_NEO4J_PASSWORD="only for this test")
    assert done.returncode == 0, done.stderr
    services = yaml.safe_load(done.stdout)["services"]
    assert services["neo4j"]["environment"]["NEO4J_AUTH"] == "neo4j/only for this test"
    assert services["onomast"]["environment"]["ONOMAST_NEO4J_PASSWORD"] == "only for this test"


def test_only_the_site_is_published_and_only_on_loopback(services):
    assert "ports" not in services["neo4j"]
    assert [port.partition(":")[0] for port in services["onomast"]["ports"]] == ["127.0.0.1"]


def test_the_graph_and_the_store_are_on_volumes(services, image):
    assert "graph:/data" in services["neo4j"]["volumes"]
    assert f"store:{image['VOLUME']}" in services["onomast"]["volumes"]
    assert f"ONOMAST_STORE={image['VOLUME']}" in image["ENV"].split()


def test_the_site_waits_for_a_healthy_neo4j(services):
    assert services["onomast"]["depends_on"] == {"neo4j": {"condition": "service_healthy"}}
    assert services["neo4j"]["healthcheck"]["test"]


def test_the_image_does_not_run_as_root(services, image):
    assert int(image["USER"]) > 0
    assert f"useradd --uid {image['USER']} " in image["RUN"]
    assert "user" not in services["onomast"]


def test_the_build_context_is_what_the_wheel_needs():
    folders = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-dir"].values()
    rules = [line for line in (ROOT / ".dockerignore").read_text().splitlines() if not line.startswith("#")]
    assert rules[0] == "*"
    let_in = {rule[1:] for rule in rules if rule.startswith("!")}
    assert let_in == {*folders, "LICENSE", "README.md", "constraints.txt", "pyproject.toml"}


@pytest.mark.parametrize(("status", "healthy"), [(200, True), (503, False)])
def test_the_health_check_follows_the_health_route(services, image, status, healthy):
    check = json.loads(image["HEALTHCHECK"].partition(" CMD ")[2])
    assert services["onomast"]["healthcheck"]["test"] == ["CMD", *check]
    assert json.loads(image["CMD"])[-2:] == ["--port", image["EXPOSE"]]

    class Site(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status if self.path == "/health" else 404)
            self.end_headers()

    address = f"127.0.0.1:{image['EXPOSE']}"
    assert address in check[-1]
    with HTTPServer(("127.0.0.1", 0), Site) as site:
        threading.Thread(target=site.handle_request, daemon=True).start()
        script = check[-1].replace(address, f"127.0.0.1:{site.server_port}")
        done = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (done.returncode == 0) is healthy
