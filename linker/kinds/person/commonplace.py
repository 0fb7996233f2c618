"""Names, titles and words that are known to be common, however small the store."""

import tomllib
from functools import cache
from pathlib import Path


@cache
def listed(which: str) -> frozenset[str]:
    """One list of `commonplace.toml`. Entries are folded, and a hyphen stands for a space."""
    lists = tomllib.loads(Path(__file__).with_name("commonplace.toml").read_text("utf-8"))
    return frozenset(entry.replace("-", " ") for entry in lists[which].split())
