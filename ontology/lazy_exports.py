"""Lazy exports: a package's public names are imported on first use, which keeps commands quick to start."""

import importlib
from collections.abc import Callable


def on_demand(package: str, **modules: str) -> Callable[[str], object]:
    """Make a package's `__getattr__`. Each keyword is a public name, and its value the module that defines it."""

    def find(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{package}.{modules[name]}"), name)

    return find
