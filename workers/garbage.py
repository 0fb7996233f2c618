"""Python's garbage collector, set for a process that does a run's work."""

import gc


def collect_rarely() -> None:
    """A run makes millions of objects and few cycles. At Python's own pace, looking for cycles takes much of it."""
    gc.set_threshold(200_000, 50, 50)
