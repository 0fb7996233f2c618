"""docs/commands.md, made from the commands themselves. Run this file to write it again."""

from pathlib import Path

import click
from onomast.cli.main import onomast

PAGE = Path(__file__).parents[1] / "docs/commands.md"
COMMON = ("--store", "--neo4j", "--wait", "--json", "--output", "--workers", "--base-url", "--who", "--why")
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


def reference():
    common, rows = {}, []
    for path, command in commands(onomast):
        context = click.Context(command)
        usage, options = list(path), []
        for parameter in command.params:
            if isinstance(parameter, click.Argument):
                usage += parameter.get_usage_pieces(context)
            elif record := parameter.get_help_record(context):
                flag = max(parameter.opts, key=len)
                if flag in COMMON and (path, flag) != (("dump",), "--output"):
                    common.setdefault(flag, record)
                    options += [] if flag in COMMON[:3] else [f"`{flag}`"]
                else:
                    options.append(f"`{record[0]}` {record[1]}")
        rows.append(row(f"`{' '.join(usage)}`", command.get_short_help_str(200), "<br>".join(options)))
    shared = [row(f"`{common[flag][0]}`", common[flag][1]) for flag in COMMON]
    tables = ["| Common option | Meaning |", "|---|---|", *shared, "", "| Command | Does | Options |", "|---|---|---|"]
    return "\n".join([HEAD, *tables, *rows, ""])


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
