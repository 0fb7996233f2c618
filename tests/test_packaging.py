"""A wheel, and an install from a git URL, hold all that the demo needs outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import time
import tomllib
import venv
import zipfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest
from neo4j_server import free_port
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from shared_data import lacking

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
FOLDERS = set(PROJECT["tool"]["setuptools"]["package-dir"].values())
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet"]
# The user's store and server, and this checkout, must stay out of reach.
OUTSIDE = {name: value for name, value in os.environ.items() if not name.startswith(("ONOMAST_", "PYTHON", "GIT_"))}


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=OUTSIDE, capture_output=True, text=True, timeout=1200)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def files():
    """What a commit of the working tree would hold."""
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        lacking("needs git and a clone of the project (Debian: apt-get install git)")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    return [name for name in listed.split("\0") if (ROOT / name).is_file()]


@pytest.fixture(scope="module")
def repository(files, tmp_path_factory):
    """A copy to build from, so that nothing is left in the checkout."""
    copy = tmp_path_factory.mktemp("repository")
    for name in files:
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, copy / name)
    run("git", "init", "--quiet", cwd=copy)
    run("git", "add", ".", cwd=copy)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    run("git", *author, "commit", "--quiet", "--no-verify", "--message", "Copy", cwd=copy)
    return copy


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(*PIP, "wheel", "--no-deps", repository, cwd=folder)
    (built,) = folder.glob("onomast-*.whl")
    return built


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, symlinks=True)
    # The versions that the other tests run with, whether or not the pins fit this Python.
    (folder / "pins.txt").write_text(run(*PIP[:-1], "list", "--format", "freeze", "--exclude", "onomast", cwd=folder))
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def installed(request, environment):
    """The `bin` folder of an environment with a plain install. Only the dependencies stay from one to the next."""
    source = request.getfixturevalue(request.param)
    wanted = source if source.is_file() else f"git+{source.as_uri()}"
    pip = [*PIP, "--python", environment / "bin/python"]
    run(*pip, "install", "--no-compile", "--constraint", "pins.txt", wanted, cwd=environment)
    yield environment / "bin"
    run(*pip, "uninstall", "--yes", "onomast", cwd=environment)


@pytest.mark.installation
def test_the_wheel_holds_the_six_folders_and_nothing_else(files, wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    expected = {f"onomast/{name}" for name in files if name.partition("/")[0] in FOLDERS}
    assert "onomast/cli/sample/onomast.toml" in expected
    assert {name for name in names if ".dist-info/" not in name} == expected
    assert any(name.endswith(".dist-info/licenses/LICENSE") for name in names)


def test_every_dependency_is_pinned_within_its_bounds():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = {canonicalize_name(name): pin for name, pin in (line.split("==") for line in lines if line[0] != "#")}
    wanted = map(Requirement, PROJECT["project"]["dependencies"] + PROJECT["project"]["optional-dependencies"]["dev"])
    unpinned = [
        str(each)
        for each in wanted
        if not ((pin := pins.get(canonicalize_name(each.name))) and each.specifier.contains(pin, prereleases=True))
    ]
    assert unpinned == [], "run `make constraints`"


def test_make_and_pip_accept_the_same_pythons():
    bounds = re.search(r"\(3, (\d+)\) <= .* <= \(3, (\d+)\)", (ROOT / "Makefile").read_text())
    lowest, highest = map(int, bounds.groups())
    assert PROJECT["project"]["requires-python"] == f">=3.{lowest},<3.{highest + 1}"


@pytest.mark.installation
@pytest.mark.parametrize("installed", ["wheel", "repository"], indirect=True)
class TestPlainInstall:
    def test_every_module_imports_without_the_development_tools(self, installed, files, tmp_path):
        paths = [Path(name) for name in files if name.partition("/")[0] in FOLDERS and name.endswith(".py")]
        modules = [".".join(("onomast", *path.with_suffix("").parts)).removesuffix(".__init__") for path in paths]
        script = f"import neo4j, {', '.join(modules)}; print(onomast.cli.__file__)"
        found = run(installed / "python", "-c", script, cwd=tmp_path)
        assert Path(found.strip()).is_relative_to(installed.parent)

    def test_the_demo_loads_and_links(self, installed, tmp_path):
        store = ["--store", tmp_path / "store"]
        run(installed / "onomast", "demo", "--no-serve", *store, cwd=tmp_path)
        rows = run(installed / "onomast", "export", "members", *store, cwd=tmp_path).splitlines()
        clusters = {f"{source}:{record}": cluster for cluster, source, record, *_ in (row.split("\t") for row in rows)}
        assert clusters["ELM:a101"] == clusters["SAULE:a301"]  # Jules Verne
        assert clusters["ELM:a107"] != clusters["ELM:a108"]  # the two Dumas

    def test_the_demo_serves(self, installed, tmp_path):
        port, log = free_port(), tmp_path / "log"
        command = [installed / "onomast", "demo", "--port", str(port), "--store", tmp_path / "store"]
        with (
            log.open("wb") as output,
            subprocess.Popen(command, cwd=tmp_path, env=OUTSIDE, stdout=output, stderr=output) as server,
        ):
            try:
                page = first_answer(f"http://127.0.0.1:{port}/viaf/1/", server, log)
            finally:
                server.terminate()
        assert "<h1" in page
        assert ".example.org/" in page


def first_answer(url, server, log):
    browser = build_opener(ProxyHandler({}))
    browser.addheaders = [("Accept", "text/html")]
    deadline = time.monotonic() + 300
    while server.poll() is None and time.monotonic() < deadline:
        try:
            with browser.open(url, timeout=60) as response:
                return response.read().decode()
        except OSError as error:
            if not isinstance(getattr(error, "reason", None), ConnectionRefusedError):
                raise
            time.sleep(0.2)
    pytest.fail(f"The demo did not serve:\n{log.read_text()}")
