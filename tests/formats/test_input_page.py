"""docs/input.md keeps up with the readers."""

import re
from pathlib import Path

from onomast.loader.formats import limits
from onomast.loader.formats.tabular.spreadsheet import HEADERS

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs/input.md").read_text(encoding="utf-8")


def test_every_kind_of_warning_is_explained():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "loader/formats").rglob("*.py"))
    kinds = set(re.findall(r'(?:warnings\.append|Notice)\(\s*"([^"]+)"', source))
    assert len(kinds) > 15
    assert [kind for kind in kinds if f"`{kind}`" not in PAGE] == []


def test_every_header_is_listed():
    for column, headers in HEADERS.items():
        assert f"| `{column}` | {headers.removeprefix(f'{column}, ')} |" in PAGE


def test_the_limits_are_stated():
    for text in (
        f"| {limits.RECORD_BYTES // limits.MEGABYTE} MB |",
        f"| {limits.FIELDS:,} and {limits.SUBFIELDS:,} |",
        f"| {limits.COLUMNS:,} |",
        f"| {limits.NESTING} levels |",
        f"| {limits.EXPANSION} times its size, plus {limits.EXPANSION_ALLOWANCE // limits.MEGABYTE} MB",
        f"| {limits.ARCHIVE_NESTING} |",
    ):
        assert text in PAGE
