"""The manual against the product."""

import importlib
import re
import shlex
import shutil
from pathlib import Path

import pytest
from command_reference import PAGE, reference
from sample_store import SAMPLE

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_reference_has_every_command_and_option():
    assert PAGE.read_text(encoding="utf-8") == reference(), "run python tests/command_reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    text = re.sub(r"```.*?```|`.*?`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.one_engine
@pytest.mark.slow
def test_the_readmes_commands_link_two_files(onomast, tmp_path):
    for name, source in ("first.mrc", "ELM"), ("second.xml.gz", "LINDE"):
        shutil.copy(SAMPLE / f"{source}-authorities.mrk", tmp_path / name)
    lines = re.findall(r"(?m)^onomast (?!serve|explain)(.*)", PAGES[0].read_text(encoding="utf-8"))
    for line in lines:
        onomast(*shlex.split(line, comments=True))
    clusters = [row.split("\t")[0] for row in (tmp_path / "members.tsv").read_text(encoding="utf-8").splitlines()]
    assert len(set(clusters)) < len(clusters)


@pytest.mark.slow
def test_the_python_page_runs_and_names_all_that_is_public(tmp_path, monkeypatch, capsys):
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    monkeypatch.chdir(shutil.copytree(SAMPLE, tmp_path / "sample"))
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], {})
    assert "Pride and prejudice" in capsys.readouterr().out
    folders = [
        importlib.import_module(f"onomast.{name}") for name in ("cypher", "linker", "loader", "ontology", "publish")
    ]
    public = {f"{folder.__name__}.{name}" for folder in folders for name in folder.__all__ if getattr(folder, name)}
    assert set(re.findall(r"\| `(onomast\.[\w.]+)", page)) == public
