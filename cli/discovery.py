"""A group whose commands are the modules of a package."""

import importlib
import pkgutil
from types import ModuleType
from typing import Any

import click


class PackageGroup(click.Group):
    def __init__(self, *args: Any, package: ModuleType, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._package = package

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name.replace("_", "-") for module in pkgutil.iter_modules(self._package.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"{self._package.__name__}.{cmd_name.replace('-', '_')}").command
