"""The `onomast` command, called in this process or started as a real one. Both give a `CompletedProcess`."""

import logging
import os
import signal
import subprocess
import sys
from contextlib import chdir, contextmanager
from pathlib import Path
from unittest.mock import patch

from click.testing import CliRunner
from onomast.cli.main import main

PROGRAM = Path(sys.executable).with_name("onomast")


def start_command(arguments, cwd, env, input=None):
    """A real process. It spends about a second on imports."""
    return subprocess.run(
        [PROGRAM, *map(str, arguments)],
        env=os.environ | env,
        cwd=cwd,
        input=input,
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )


def call_command(arguments, cwd, env, input=None):
    """The same entry point in this process. The streams are the whole process's, so only one thread may call it."""
    command = [str(PROGRAM), *map(str, arguments)]
    code = 0
    with (
        chdir(cwd),
        patch.dict(os.environ, env),
        patch.object(sys, "argv", command),
        _own_process_settings(),
        CliRunner().isolation(input) as (stdout, stderr, _),
    ):
        try:
            main()
        except SystemExit as ended:
            code = ended.code or 0
        sys.stdout.flush()
        sys.stderr.flush()
        return subprocess.CompletedProcess(command, code, _text(stdout), _text(stderr))


@contextmanager
def _own_process_settings():
    """A command logs to standard error, not to pytest. What it sets for the life of its process is put back."""
    on_termination = signal.getsignal(signal.SIGTERM)
    level = logging.getLogger("onomast").level
    try:
        with patch.object(logging.getLogger(), "handlers", []):
            yield
    finally:
        logging.getLogger("onomast").setLevel(level)
        signal.signal(signal.SIGTERM, on_termination)


def _text(stream):
    """With the line ends that `subprocess` gives."""
    return stream.getvalue().decode().replace("\r\n", "\n").replace("\r", "\n")
