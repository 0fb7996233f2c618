"""Writes that survive a kill or a power cut."""

import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path


def sync(path: Path) -> None:
    """Force a file, or a folder's list of files, to the disk."""
    if os.name == "nt" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def replace_text(path: Path, text: str) -> None:
    """Replace a file atomically: it holds its old text or the new one, never a part."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_text(text, encoding="utf-8")
        sync(partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    sync(path.parent)


def copy_file(source: Path, target: Path) -> None:
    """Copy a file. That takes no time on a file system that can share blocks, such as XFS or Btrfs."""
    if sys.platform == "linux":
        with suppress(OSError), source.open("rb") as original, target.open("wb") as copy:
            while os.copy_file_range(original.fileno(), copy.fileno(), 1 << 30):
                pass
            if target.stat().st_size == source.stat().st_size:
                return
    shutil.copyfile(source, target)
