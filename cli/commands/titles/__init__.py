import sys

import click

from ...discovery import PackageGroup
from ...options import store_options


@click.group("titles", cls=PackageGroup, package=sys.modules[__name__])
@store_options
def command() -> None:
    """Link the names in title records to authorities, and write the records back."""
