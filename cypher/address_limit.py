"""The limit that `ulimit -v` sets on the addresses that a process may reserve."""

import sys


def address_limit() -> int:
    """What `ulimit -v` allows, in bytes; 0 without a limit."""
    if sys.platform == "win32":
        return 0
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return 0 if limit == resource.RLIM_INFINITY else limit
