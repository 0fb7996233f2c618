"""What the commands that mint URIs share."""

import click

from ..ontology.errors import OnomastError


def _base_url(_context: click.Context, _parameter: click.Parameter, text: str | None) -> str:
    from ..publish.uris import checked_base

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
