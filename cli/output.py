"""Where a command's data goes."""

import gzip
import os
import sys
from collections.abc import Generator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, cast

import click
import msgspec

if TYPE_CHECKING:
    from ..cypher.graph import Graph


@contextmanager
def destination(path: Path | None) -> Generator[BinaryIO]:
    """Standard output, or a file that appears only once it is whole. A name ending in `.gz` is compressed."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if path.exists() and not path.is_file():
        with path.open("wb") as device:
            yield device
        return
    path = path.resolve()
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with gzip.open(partial, "wb", compresslevel=6) if path.suffix == ".gz" else partial.open("wb") as file:
            yield cast(BinaryIO, file)
        partial.replace(path)
    except OSError as error:
        if error.filename == str(partial):
            error.filename = str(path)
        raise
    finally:
        partial.unlink(missing_ok=True)


def print_json(report: object) -> None:
    click.echo(msgspec.json.format(msgspec.json.encode(report), indent=2).decode())


def warn_if_behind(graph: "Graph") -> None:
    from ..cypher.state import LoadState, read_state
    from ..linker.core.run import LinkState

    if read_state(graph, LinkState).serial != read_state(graph, LoadState).serial:
        click.echo("Records loaded since the last run of `onomast link` are not in this export.", err=True)
