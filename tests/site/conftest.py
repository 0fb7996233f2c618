import os
import shutil

import pytest
from onomast.cypher.store import Store
from running_server import application
from shared_data import lacking
from site_visits import Visitor, eventful_store

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """The folder of the eventful store, and an id that was merged."""
    store, merged = eventful_store(tmp_path_factory.mktemp("eventful") / "store")
    with store, application(store):
        pass  # so that the copies have their indexes
    return store.folder, merged


@pytest.fixture(scope="module")
def shelf(original, tmp_path_factory):
    """A store for a module that only reads."""
    with Store(shutil.copytree(original[0], tmp_path_factory.mktemp("shelf") / "store")) as store:
        yield store


@pytest.fixture(scope="module")
def shelf_app(shelf):
    with application(shelf) as app:
        yield app


@pytest.fixture
def reader(shelf_app):
    return Visitor(shelf_app)


@pytest.fixture
def desk(original, tmp_path):
    """A store for one test that writes."""
    with Store(shutil.copytree(original[0], tmp_path / "desk")) as store:
        yield store


@pytest.fixture
def app(desk):
    with application(desk) as made:
        yield made


@pytest.fixture
def cataloguer(app):
    return Visitor(app).log_in()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    names = (os.environ.get("ONOMAST_TEST_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        lacking("needs Chromium on the PATH, or in ONOMAST_TEST_CHROMIUM (Debian: apt-get install chromium)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)
