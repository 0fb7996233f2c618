"""Fingerprints of Onomast's own code and weights.

Whatever is derived keeps the fingerprint of the rules that made it, and is derived anew when that differs. So nobody
has to remember to raise a version number.
"""

import hashlib
import re
from functools import cache
from importlib.resources import files
from pathlib import Path

_STRING = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"' + r"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'"
_LONG_STRING = r'"""(?s:.*?)"""' + r"|'''(?s:.*?)'''"
# Strings are matched and kept, so that a comment's mark inside one is not taken for a comment. Parsing the modules
# would be exact, but takes far longer, and its result differs between versions of Python.
_COMMENTS = {
    ".py": re.compile(rf'(:)(?: +#.*)?\n +"""(?s:.*?)"""(?=\n)|({_LONG_STRING}|{_STRING})|#.*'),
    ".toml": re.compile(rf"()({_LONG_STRING}|{_STRING})|#.*"),
    ".cypher": re.compile(rf"()({_STRING})|//.*"),
}
_MODULE_DOCSTRING = re.compile(r'\A""".*?"""', re.DOTALL)
_RULES = (*_COMMENTS, ".txt", ".tsv", ".json", ".gz")


@cache
def fingerprint(*folders: str, without: tuple[str, ...] = ()) -> str:
    """Hash the code, queries and tables in these folders of the package, such as `publish/search`.

    Comments, docstrings and blank lines do not count. Name too much and not too little: a needless change costs one
    full run, but a missed one leaves results that a fresh store would not give.
    """
    left_out = [_location(folder) for folder in without]
    digest = hashlib.sha256()
    for folder in map(_location, folders):
        if not folder.is_dir():
            raise FileNotFoundError(2, "A part of Onomast is missing", str(folder))
        for path in sorted(path for path in folder.rglob("*") if path.suffix in _RULES):
            if not any(map(path.is_relative_to, left_out)):
                digest.update(_digest(path))
    return digest.hexdigest()[:12]


def _location(folder: str) -> Path:
    package, _, rest = folder.partition("/")
    return Path(str(files(f"onomast.{package}"))) / rest


@cache
def _digest(path: Path) -> bytes:
    if path.suffix == ".gz":
        return hashlib.sha256(path.read_bytes()).digest()
    return hashlib.sha256(without_comments(path.read_text(encoding="utf-8"), path.suffix).encode()).digest()


def without_comments(text: str, suffix: str) -> str:
    if suffix == ".py":
        text = _MODULE_DOCSTRING.sub("", text)
    if comments := _COMMENTS.get(suffix):
        text = comments.sub(r"\1\2", text)
    return "\n".join(filter(None, map(str.rstrip, text.splitlines())))
