import click

from .. import exports
from ..discovery import PackageGroup
from ..options import store_options


@click.group("export", cls=PackageGroup, package=exports, subcommand_metavar="KIND [-o FILE]")
@store_options
def command() -> None:
    """Write the clusters, links or findings in one of these forms."""
