"""Progress and warnings, on standard error."""

import re
import sys
from typing import Self

import click

_MOST_WARNINGS = 20


def printable(text: str) -> str:
    """Records' text must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


class Progress:
    """A bar on a terminal; elsewhere, such as under cron, only the warnings."""

    def __init__(self, task: str, total: int | None = None) -> None:
        from rich import progress
        from rich.console import Console

        self._bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            disable=not sys.stderr.isatty(),
        )
        self._task = self._bar.add_task(task, total=total)
        self._warnings = 0

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()
        if self._warnings > _MOST_WARNINGS:
            click.echo(f"... and {self._warnings - _MOST_WARNINGS:,} more such messages.", err=True)

    def advance(self, amount: int) -> None:
        self._bar.advance(self._task, amount)

    def show(self, task: str, done: int, total: int) -> None:
        self._bar.update(self._task, description=task, completed=done, total=total)

    def warn(self, message: str) -> None:
        self._warnings += 1
        if self._warnings <= _MOST_WARNINGS:
            self._bar.console.out(printable(message), highlight=False)
