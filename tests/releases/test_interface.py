"""A program that was written for the first release keeps working. Additions pass."""

import ast
from pathlib import Path

import pytest
from releases.interface import declared, observed
from releases.user import kept_store, read_json

# Statements that were true of the first release only because its result was wrong, each with the reason.
CORRECTED = {
    "onomast link --json: .created = 3": "One of the three ids is not new, but returns with its record.",
}


def broken(today, kind):
    promised = read_json("interface.json.xz")[kind]
    assert len(promised) > 500
    return "\n".join(f"no longer true: {each}" for each in promised if each not in today and each not in CORRECTED)


def test_every_command_option_and_parameter_is_still_there():
    lost = broken(declared(), "declared")
    assert not lost, lost


@pytest.mark.slow
def test_commands_routes_settings_and_functions_answer_as_they_did(tmp_path):
    lost = broken(observed(kept_store(tmp_path).folder), "observed")
    assert not lost, lost


def test_the_guard_imports_only_public_names():
    modules = {
        node.module
        for path in Path(__file__).parent.glob("*.py")
        if path.name != "test_upgrade.py"  # it stops an upgrade from the inside
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("onomast")
    }
    assert {module.count(".") for module in modules} == {1}
