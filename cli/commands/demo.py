import tempfile
from importlib.resources import as_file, files
from pathlib import Path

import click

from ..options import given, store_options
from ..reports import link_summary, load_summary


@click.command("demo")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="On this machine only.")
@click.option("--no-serve", is_flag=True, help="Load and link, and keep the store for other commands.")
@store_options
def command(port: int, no_serve: bool) -> None:
    """Load the bundled sample into a store of its own, link it and serve it.

    The store is a new temporary folder, unless --store names an empty one. The environment's store is never used.
    """
    from ...cypher.store import Store
    from ...linker.pipeline.steps import link
    from ...linker.pseudonyms.steps import move_titles
    from ...linker.titles.steps import link_titles
    from ...loader.ingest.steps import load
    from ...ontology.errors import StoreError

    if given("neo4j"):
        raise click.UsageError("The demo keeps its made-up records off your server: leave out --neo4j.")
    context = click.get_current_context()
    if named := given("store"):
        folder = Path(named)
    elif no_serve:
        folder = Path(tempfile.mkdtemp(prefix="onomast-demo-"))
    else:
        folder = Path(context.with_resource(tempfile.TemporaryDirectory(prefix="onomast-demo-")))
    with as_file(files("onomast.cli") / "sample" / "onomast.toml") as settings:
        own = folder / settings.name
        earlier_demo = own.exists() and own.read_bytes() == settings.read_bytes()
        if folder.exists() and any(folder.iterdir()) and not earlier_demo:
            raise StoreError(f"{folder}: not empty, and the sample must not mix with real records. Name a new folder.")
        folder.mkdir(parents=True, exist_ok=True)
        own.write_bytes(settings.read_bytes())
        store = context.with_resource(Store(folder, create=True))
        paths = sorted(settings.parent.glob("*-*.mrk"))
        sources = sorted({path.name.partition("-")[0] for path in paths})
        for source in sources:
            click.echo(load_summary(load(store, source, [p for p in paths if p.name.startswith(f"{source}-")])))
    click.echo(link_summary(link(store)))
    for source in sources:
        link_titles(store, source)
    move_titles(store)
    if no_serve:
        click.echo(f"The sample's store is {folder}. Try: onomast status --store {folder}")
        return
    from ..serving import serve_demo

    serve_demo(store, port)
