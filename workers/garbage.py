"""Python's garbage collector, set for a process that does a run's work."""

import gc


def collect_rarely() -> None:
    """Make garbage collection rare. A run makes millions of objects and few cycles, so the default costs much time."""
    gc.set_threshold(200_000, 50, 50)
