"""A folder's public names, imported only when asked for, so that a command pays only for what it uses."""

import importlib
from collections.abc import Callable


def on_demand(package: str, **modules: str) -> Callable[[str], object]:
    """A `__getattr__` for a package, from the module that holds each name."""

    def find(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{package}.{modules[name]}"), name)

    return find
