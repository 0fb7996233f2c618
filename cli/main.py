"""The entry point: finds the commands, and turns errors into one line and an exit code."""

import os
import signal
import sys
import threading

import click

from ..cypher.address_limit import address_limit
from ..ontology.errors import OnomastError
from . import commands
from .discovery import PackageGroup
from .options import store_options


@click.group(cls=PackageGroup, package=commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="onomast")
@store_options
def onomast() -> None:
    """Link libraries' authority records for persons, and publish each person at a lasting URI."""


def main() -> None:
    # Exports are UTF-8 whatever the locale of the terminal or of cron.
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(encoding="utf-8", errors="replace")
    if address_limit():
        # Arrow's own allocator reserves a gigabyte at once.
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, _terminate)
    try:
        onomast(prog_name="onomast")
    except OnomastError as error:
        _fail(str(error))
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _fail(f"{place}{error.strerror or error}. Check the path, its permissions and the free space, and run again.")
    except MemoryError:
        _fail("Out of memory. Free some, or raise `ulimit -v` if that is set, and run again.")
    except Exception as error:
        if os.environ.get("ONOMAST_TRACEBACK"):
            raise
        _fail(f"Internal fault ({error!r}). Please report it, with the output under ONOMAST_TRACEBACK=1.")


def _terminate(number: int, _frame: object) -> None:
    """Unwind as Ctrl-C does, so that partial files go and workers end. A second signal ends the process at once."""
    signal.signal(number, signal.SIG_DFL)
    sys.exit(128 + number)


def _fail(message: str) -> None:
    click.echo(f"Error: {' '.join(message.splitlines())}", err=True)
    sys.exit(1)
