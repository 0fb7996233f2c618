"""The commands of docs/tutorial.md print what it says that they print."""

import re
import shlex
from contextlib import ExitStack
from pathlib import Path

import pytest
from onomast.cypher import Store
from running_server import application

TUTORIAL = (Path(__file__).parents[1] / "docs/tutorial.md").read_text(encoding="utf-8")
FILES = re.findall(r"(?ms)^cat > (\S+) <<'END'\n(.*?)^END$", TUTORIAL)
STEPS = re.findall(r"(?ms)^\$ (.*?)\n(.*?)(?=^\$ |^```)", TUTORIAL)


def curl(app, arguments):
    *options, address = arguments
    headers = [options[options.index("-H") + 1].split(": ")] if "-H" in options else []
    response = app.test_client().get(address, headers=headers, follow_redirects="-L" in options)
    head = f"HTTP/1.1 {response.status}\n{response.headers}".replace("\r\n", "\n")
    return head + response.text if "-i" in options else response.text


def fits(printed, shown):
    """Whether the tutorial shows this output. Its `…` stands for any text."""
    pattern = ".*".join(map(re.escape, shown.strip().split("…")))
    return re.fullmatch(pattern, printed.strip(), re.DOTALL) is not None


@pytest.mark.one_engine
def test_the_tutorial_prints_what_it_says(onomast, tmp_path):
    assert len(FILES) == 2 and len(STEPS) == TUTORIAL.count("\n$ ")
    for name, text in FILES:
        (tmp_path / name).write_text(text, encoding="utf-8")
    with ExitStack() as server:
        app = None
        for command, shown in STEPS:
            program, *arguments = shlex.split(command)
            if command == "onomast serve":
                # The same application without a port. It stays open while the later commands write.
                store = server.enter_context(Store(tmp_path / "store"))
                app = server.enter_context(application(store, "http://127.0.0.1:8000", sparql=False))
                continue
            printed = curl(app, arguments) if program == "curl" else onomast(*arguments).stdout
            assert fits(printed, shown), f"{command}\n{printed}"
