"""Every `curl` line of docs/api.md gives what its comment says."""

import re
import shlex
from itertools import pairwise
from pathlib import Path

import pytest
from onomast.publish.dumps.writer import save_dump
from onomast.publish.web.uris import Uris
from running_server import BASE, application
from sample_store import copy_sample

MANUAL = (Path(__file__).resolve().parents[2] / "docs/api.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"(?m)^curl (.*?)  # (.*)$", MANUAL)


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with copy_sample(tmp_path_factory.mktemp("sample")) as store, application(store) as served:
        _, dump = save_dump(store, Uris(BASE, store.settings.sources), pytest.fail)
        served.config["DAY"] = dump.day.replace("-", "")
        yield served


def run(app, command):
    *options, address = shlex.split(command.replace("$BASE", BASE).replace("$(date -u +%Y%m%d)", app.config["DAY"]))
    values = dict(pairwise(options))
    request = {"headers": [values["-H"].split(": ")] if "-H" in values else [], "follow_redirects": "-L" in options}
    if "--data-urlencode" in values:
        form = dict([values["--data-urlencode"].split("=", 1)])
        request |= {"query_string": form} if "-G" in options else {"data": form, "method": "POST"}
    response = app.test_client().open(address, **request)
    shown = f"{response.status}\n{response.headers}" if "-i" in options else response.text
    return shown, (*response.history, response)[0].request.path


@pytest.mark.parametrize(("command", "part"), EXAMPLES)
def test_an_example(app, command, part):
    assert part in run(app, command)[0]


def test_every_route_has_an_example(app):
    assert len(EXAMPLES) == len(re.findall("(?m)^curl ", MANUAL))
    asked = {app.url_map.bind("").match(run(app, command)[1])[0] for command, _ in EXAMPLES}
    elsewhere = ("onomast.publish.api", "onomast.publish.site")
    assert asked == {name for name, view in app.view_functions.items() if not view.__module__.startswith(elsewhere)}
