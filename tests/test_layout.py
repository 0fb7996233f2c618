"""Imports point one way and form no circle, and only `cypher/` knows the engines."""

import ast
import re
import tomllib
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
MAY_IMPORT = {
    "ontology": set(),
    "cypher": {"ontology"},
    "workers": {"cypher", "ontology"},
    "writers": {"ontology"},
    "loader": {"cypher", "ontology", "workers", "writers"},
    "linker": {"cypher", "ontology", "workers", "writers"},
    "publish": {"linker", "cypher", "ontology", "workers", "writers"},
    "cli": {"publish", "linker", "loader", "cypher", "ontology", "workers", "writers"},
}
DRIVERS = {"neo4j", "ladybug", "real_ladybug", "kuzu"}
CYPHER = re.compile(r"\b(MATCH|MERGE|CREATE) +(\w+ *= *)?\(\w*[:){ ]|\bUNWIND +[$\[]|\bDETACH DELETE\b")


def imports(source, package):
    """The absolute names that a module imports, inside its functions too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)


def faults(source, path):
    folder = path.parts[0]
    for name in imports(source, ".".join(("onomast", *path.parent.parts))):
        top, *below = name.split(".")
        if top == "onomast" and below and below[0] not in {folder, *MAY_IMPORT[folder]}:
            yield f"{path} imports {name}, against the layers"
        elif top in MAY_IMPORT:
            yield f"{path} imports {name}, which is found only in a checkout"
        elif top in DRIVERS and folder != "cypher":
            yield f"{path} imports the driver {top}"
    for node in ast.walk(ast.parse(source)):
        if folder != "cypher" and isinstance(node, ast.Constant) and CYPHER.search(str(node.value)):
            yield f"{path}, line {node.lineno}, holds Cypher"


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_keeps_to_its_layer(folder):
    modules = sorted((ROOT / folder).rglob("*.py"))
    assert modules
    assert [fault for path in modules for fault in faults(path.read_text("utf-8"), path.relative_to(ROOT))] == []


@pytest.mark.parametrize(
    ("path", "source"),
    [
        ("ontology/a.py", "from ..cypher.store import Store"),
        ("loader/formats/a.py", "def f():\n    from ... import linker"),
        ("publish/a.py", "import onomast.loader.load"),
        ("cli/a.py", "from ontology import records"),
        ("linker/a.py", "from neo4j.exceptions import AuthError"),
        ("publish/a.py", "query = f'MATCH (a:{label}) RETURN a'"),
    ],
)
def test_a_breach_is_noticed(path, source):
    assert len(list(faults(source, Path(path)))) == 1


def circle(sources):
    """Modules that import each other, or nothing. Imports inside functions and those for type checking count too."""
    modules = {".".join(("onomast", *path.with_suffix("").parts)).removesuffix(".__init__"): path for path in sources}
    graph = {}
    for module, path in modules.items():
        names = imports(sources[path], ".".join(("onomast", *path.parent.parts)))
        graph[module] = {name if name in modules else name.rpartition(".")[0] for name in names} - {module}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_no_modules_import_each_other_in_a_circle():
    paths = [path for folder in MAY_IMPORT for path in (ROOT / folder).rglob("*.py")]
    assert circle({path.relative_to(ROOT): path.read_text("utf-8") for path in paths}) == []
    assert circle({Path("cli/a.py"): "from .b import f", Path("cli/b.py"): "def f():\n    from . import a"})


def test_queries_lie_only_in_the_cypher_folder():
    holders = {folder for folder in MAY_IMPORT if any((ROOT / folder).rglob("*.cypher"))}
    assert holders - {"cypher"} == set()


def test_every_installed_folder_has_a_layer():
    folders = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-dir"]
    assert folders == {f"onomast.{folder}": folder for folder in MAY_IMPORT}
