"""docs/commands.md, made from the commands themselves. Run this file to write it again."""

from pathlib import Path
from statistics import mode

import click
from onomast.cli.main import onomast

PAGE = Path(__file__).parents[1] / "docs/commands.md"
STORE = ("--store", "--neo4j", "--wait")
DECISION = ("--who", "--why", "--dry-run", "--state", "--yes")
COMMON = (*STORE, "--json", "--output", "--sheet", "--workers", "--scheduler", "--base-url", *DECISION)
HEAD = """# Commands

This page is made by `python tests/command_reference.py`. `onomast COMMAND --help` says more.

Data goes to standard output and progress to standard error. The exit code is 0 on success, 1 when the work could not
be done, and 2 for wrong usage. A record is written `SOURCE:ID`. Every command that uses a store takes `--store`,
`--neo4j` and `--wait`, before or after its name.
"""


def commands(group, path=()):
    for name in group.list_commands(click.Context(group)):
        command = group.get_command(click.Context(group), name)
        yield from commands(command, (*path, name)) if isinstance(command, click.Group) else [((*path, name), command)]


def row(*cells):
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def options_of(command):
    """Each option's longest flag, with its usage and help."""
    context = click.Context(command)
    options = (each for each in command.params if isinstance(each, click.Option))
    return {max(each.opts, key=len): record for each in options if (record := each.get_help_record(context))}


def reference():
    found = [(path, command, options_of(command)) for path, command in commands(onomast)]
    # A command in which a common flag means something else explains it in its own row.
    common = {flag: mode(options[flag] for _, _, options in found if flag in options) for flag in COMMON}
    rows = []
    for path, command, options in found:
        arguments = (each for each in command.params if isinstance(each, click.Argument))
        usage = [*path, *(piece for each in arguments for piece in each.get_usage_pieces(click.Context(command)))]
        own = [f"`{record[0]}` {record[1]}" for flag, record in options.items() if record != common.get(flag)]
        named = [f"`{flag}`" for flag, record in options.items() if record == common.get(flag) and flag not in STORE]
        cell = "<br>".join(filter(None, (*own, ", ".join(named))))
        rows.append(row(f"`{' '.join(usage)}`", command.get_short_help_str(200), cell))
    shared = [row(f"`{common[flag][0]}`", common[flag][1]) for flag in COMMON]
    tables = ["| Common option | Meaning |", "|---|---|", *shared, "", "| Command | Does | Options |", "|---|---|---|"]
    return "\n".join([HEAD, *tables, *rows, ""])


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
