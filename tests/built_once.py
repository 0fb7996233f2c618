"""Folders that are slow to build, such as stores. Each is built once in a run, for all of pytest's processes."""

import shutil

from filelock import FileLock

# The run's temporary folder. conftest.py sets it.
run_folder = None


def built_once(name, build):
    """The folder that `build(folder)` filled. Other tests get the same one, so copy it before you change it."""
    folder = run_folder / "built-once" / name
    folder.parent.mkdir(exist_ok=True)
    done = folder.with_name(f"{name}.done")
    with FileLock(folder.with_name(f"{name}.lock")):
        if not done.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            build(folder)
            done.touch()
    return folder
