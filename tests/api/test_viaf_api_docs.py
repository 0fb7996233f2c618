"""Every `curl` line of the manual gives what its comment says."""

import re
import shlex
from pathlib import Path
from urllib.parse import urlencode

import pytest
from running_server import BASE, application
from sample_store import copy_sample

MANUAL = (Path(__file__).resolve().parents[2] / "docs/viaf-api.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"(?m)^curl (.*?)  # (.*)$", MANUAL)


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with copy_sample(tmp_path_factory.mktemp("sample")) as store, application(store) as served:
        yield served


def run(app, command):
    words, headers, form, method = iter(shlex.split(command.replace("$BASE", BASE))), [], [], "POST"
    for word in words:
        if word == "-H":
            headers.append(tuple(next(words).split(": ")))
        elif word == "--data-urlencode":
            form.append(tuple(next(words).split("=", 1)))
        elif word == "-G":
            method = "GET"
        else:
            path = word.removeprefix(BASE)
    if form and method == "POST":
        return app.test_client().post(path, data=dict(form), headers=headers)
    return app.test_client().get(f"{path}?{urlencode(form)}" if form else path, headers=headers)


@pytest.mark.parametrize(("command", "part"), EXAMPLES)
def test_an_example(app, command, part):
    assert part in run(app, command).text


def test_every_route_has_an_example(app):
    assert len(EXAMPLES) == len(re.findall("(?m)^curl ", MANUAL))
    asked = {app.url_map.bind("").match(run(app, command).request.path)[0] for command, _ in EXAMPLES}
    assert asked >= {name for name, view in app.view_functions.items() if ".publish.api." in view.__module__}
