"""Parts that a test needs and a machine may lack."""

import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def lacking(how_to_get_it):
    """Skip the test, or in CI fail it."""
    __tracebackhide__ = True  # so that the list of skips names the test
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(how_to_get_it, pytrace=False)
    pytest.skip(how_to_get_it)


def shared(relative):
    """A file or folder of the real records beside the checkout."""
    __tracebackhide__ = True
    path = SHARED / relative
    if not path.exists():
        lacking(f"needs ../shared/{relative}: put the folder of real records beside the checkout")
    return path
