"""What the commands that mint URIs share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..ontology.errors import OnomastError
from .options import open_store
from .output import destination, warn_if_behind
from .progress import printable

if TYPE_CHECKING:
    from ..cypher.graph import Graph
    from ..cypher.store import Store
    from ..publish.dumps.entries import DumpKind
    from ..publish.web.uris import Uris


def _base_url(_context: click.Context, _parameter: click.Parameter, text: str | None) -> str:
    from ..publish.web.uris import checked_base

    try:
        return checked_base(text) if text else ""
    except OnomastError as error:
        raise click.BadParameter(str(error)) from error


base_url_option = click.option(
    "--base-url",
    metavar="URL",
    envvar="ONOMAST_BASE_URL",
    callback=_base_url,
    help="The public address, which begins every URI [ONOMAST_BASE_URL; default: base_url in onomast.toml].",
)


def public_uris(store: "Store", base_url: str) -> "Uris":
    from ..publish.web.uris import DEFAULT_BASE, Uris, checked_base

    if not (base_url := base_url or store.settings.base_url):
        click.echo(f"URIs begin with {DEFAULT_BASE}. For another, give --base-url or set it in onomast.toml.", err=True)
    return Uris(checked_base(base_url or DEFAULT_BASE), store.settings.sources)


def warn(message: str) -> None:
    click.echo(printable(message), err=True)


def export(output: Path | None, base_url: str, workers: int, kind: "Callable[[Store, Graph, Uris], DumpKind]") -> None:
    """Stream one state of the clusters."""
    from ..publish.dumps.entries import write_kind

    store = open_store()
    uris = public_uris(store, base_url)
    with destination(output) as file, store.reading(steady=True) as graph:
        warn_if_behind(graph)
        write_kind(file, graph, uris, kind(store, graph, uris), warn, workers)


def export_titles(output: Path | None, base_url: str, workers: int) -> None:
    """Stream one state of the title records."""
    from ..linker.core.run import has_unlinked_load
    from ..publish.dumps.titles import title_triples
    from ..workers.pool import Workers

    store = open_store()
    uris = public_uris(store, base_url)
    with destination(output) as file, store.reading(steady=True) as graph, Workers(workers) as pool:
        if has_unlinked_load(graph):
            warn("Title records loaded since the last run of `onomast link` may lack their persons in this export.")
        file.writelines(title_triples(graph, uris, pool))
