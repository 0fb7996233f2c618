import sys

import click

from ..options import json_option, open_store, store_options
from ..output import destination, print_json


@click.group("accounts")
@store_options
def command() -> None:
    """Manage the accounts with which cataloguers decide on the site.

    A password is asked for at the terminal, or else read from the first line of standard input.
    """


def _password() -> str:
    if sys.stdin.isatty():
        return click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    return sys.stdin.readline().rstrip("\r\n")


@command.command("add")
@click.argument("name")
@store_options
def add_command(name: str) -> None:
    """Make an account. Its name is published with its decisions."""
    from ...publish.site.access.accounts import add_account, check_name

    store = open_store()
    check_name(store, name, "new")
    click.echo(f"Added the account {add_account(store, name, _password()).name}.")


@command.command("password")
@click.argument("name")
@store_options
def password_command(name: str) -> None:
    """Give an account a new password, and end its sessions."""
    from ...publish.site.access.accounts import change_password, check_name

    store = open_store()
    check_name(store, name, "known")
    click.echo(f"Changed the password of {change_password(store, name, _password()).name}.")


@command.command("remove")
@click.argument("name")
@store_options
def remove_command(name: str) -> None:
    """Remove an account, and end its sessions. Its decisions stay."""
    from ...publish.site.access.accounts import remove_account

    click.echo(f"Removed the account {remove_account(open_store(), name).name}.")


@command.command("list")
@json_option
@store_options
def list_command(as_json: bool) -> None:
    """List the accounts, and when each password was set."""
    from ...publish.site.access.accounts import accounts
    from ...writers.tables import write_table

    rows = [{"name": each.name, "password_set": each.time} for each in accounts(open_store()).values()]
    if as_json:
        print_json(rows)
        return
    with destination(None) as file:
        write_table(file, ("name", "password_set"), (list(row.values()) for row in rows))
