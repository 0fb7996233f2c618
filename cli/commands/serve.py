import click

from ..options import open_store, store_options, workers_option
from ..publishing import base_url_option


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on; 0.0.0.0 is all.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes a free one.")
@base_url_option
@click.option("--rate-limit", type=click.IntRange(0), default=0, metavar="N", help="Requests a minute per address.")
@click.option("--proxy", default="", metavar="ADDRESS", help="Believe X-Forwarded-For from this reverse proxy.")
@click.option(
    "--sparql-seconds",
    type=click.IntRange(1, 3600),
    default=10,
    show_default=True,
    metavar="N",
    help="Stop a SPARQL query after this long.",
)
@click.option(
    "--request-seconds",
    type=click.IntRange(1, 3600),
    default=10,
    show_default=True,
    metavar="N",
    help="Stop any other request after this much processor time.",
)
@click.option("--no-sparql", is_flag=True, help="Build no SPARQL store, which for a large file takes longest.")
@click.option("--no-dumps", is_flag=True, help="Make no daily dump; offer only those of `onomast dump`.")
@workers_option
@store_options
def command(
    host: str,
    port: int,
    base_url: str,
    rate_limit: int,
    proxy: str,
    sparql_seconds: int,
    request_seconds: int,
    no_sparql: bool,
    no_dumps: bool,
    workers: int,
) -> None:
    """Publish the clusters: web pages, linked data, VIAF's API, SPARQL and dumps.

    The server answers while `load` and `link` run, and picks up their results. The port opens once search and SPARQL
    are ready.
    """
    from ..serving import serve

    serve(
        open_store(),
        host,
        port,
        base_url,
        rate_limit=rate_limit,
        proxy=proxy,
        sparql=not no_sparql,
        sparql_seconds=sparql_seconds,
        request_seconds=request_seconds,
        dumps=not no_dumps,
        workers=workers,
    )
