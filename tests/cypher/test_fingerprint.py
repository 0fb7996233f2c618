import ast
import shutil
from pathlib import Path

import pytest
from onomast.cypher import Store
from onomast.cypher import fingerprint as module
from onomast.cypher.fingerprint import fingerprint, without_comments
from onomast.linker import link
from onomast.linker.pseudonyms.steps import update_pseudonyms
from onomast.linker.status import status
from onomast.linker.titles.steps import link_titles
from onomast.publish.indexes.fingerprints import published_rules
from onomast.workers.pool import Workers
from records import load_records, members, person, title

ROOT = Path(__file__).parents[2]
PACKAGES = "ontology", "cypher", "loader", "linker", "publish", "writers"


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Fingerprints are taken of a copy of the code. The function adds a line to a file of that copy."""
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / "code" / package, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(module, "_location", (tmp_path / "code").joinpath)

    def forget():
        fingerprint.cache_clear()
        module._digest.cache_clear()

    def add(pattern, line):
        path = min((tmp_path / "code").glob(pattern))
        path.write_text(path.read_text(encoding="utf-8") + line + "\n", encoding="utf-8")
        forget()

    forget()
    yield add
    forget()


def test_only_comments_and_docstrings_are_left_out_of_a_module():
    def code(text):
        tree = ast.parse(text)
        for node in ast.walk(tree):
            if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node) is not None:
                del node.body[0]
        return "".join(ast.unparse(tree).replace("\\n", "").split())

    # These are full of patterns with quotation marks and number signs.
    for path in (*(ROOT / "ontology/dates").glob("*.py"), *(ROOT / "loader/dialects").rglob("*.py")):
        text = path.read_text(encoding="utf-8")
        assert code(without_comments(text, ".py")) == code(text), path


@pytest.mark.parametrize(
    ("suffix", "text", "left"),
    [
        (
            ".py",
            '"""Doc."""\nclass A:  # x\n    """It\'s\n    # doc."""\n    b = "#"  # "c',
            'class A:\n    b = "#"',
        ),
        (".py", 'f(\n    """a # b"""\n)', 'f(\n    """a # b"""\n)'),
        (".toml", '# Why.\na = "#1"  # it\'s so\n', 'a = "#1"'),
        (".cypher", "// It's so.\nRETURN 'http://a'\n", "RETURN 'http://a'"),
    ],
)
def test_a_comment_is_told_from_text(suffix, text, left):
    assert without_comments(text, suffix) == left


def test_a_folder_that_has_moved_is_noticed():
    with pytest.raises(FileNotFoundError):
        fingerprint("linker/nowhere")


@pytest.mark.slow
def test_changed_rules_are_applied_to_everything_and_a_changed_comment_to_nothing(tmp_path, edit):
    def runs():
        behind, examined = not status(store).up_to_date, link(store).examined
        judged = link_titles(store, "A").judged
        with store.writing("test") as writer, Workers(1) as pool:
            return behind, examined, judged, update_pseudonyms(store, writer, pool).identities

    with Store(tmp_path / "store", create=True) as store:
        ida = person("1", "Marlow, Ida", "500  1\\$iAlternate identity$aVane, Hugo$0(A)2")
        load_records(store, "A", ida, person("2", "Vane, Hugo"), title("t", "Salt roads", "Marlow, Ida"))
        assert runs() == (True, 2, 1, 2)
        ids, published = members(store), published_rules()
        edit("linker/**/weights.toml", "# A remark.")
        edit("ontology/records.py", "# A remark.")
        assert (runs(), published_rules()) == ((False, 0, 0, 0), published)
        edit("linker/titles/weights.toml", "novelty = 1")
        assert runs() == (True, 2, 1, 2)
        edit("ontology/records.py", "NOVELTY = 1")
        assert runs() == (True, 2, 1, 2)
        assert published_rules() != published
        assert members(store) == ids
