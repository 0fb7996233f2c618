"""Returning freed memory to the operating system."""

import ctypes
import sys

import pyarrow


def give_back_memory() -> None:
    """Release unused heap memory.

    Python, Arrow and the engine each have a heap, and none can use what another has freed.
    """
    pyarrow.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
