"""Bitmaps that select nodes, for queries that follow edges from many nodes at once.

Joined to a list of keys, Ladybug reads the whole table of edges into memory. It plans well only for a condition on the
node itself. So the nodes are looked up first, and their places become the bits of a list that a condition tests.
"""

import re
from collections.abc import Iterable
from functools import cache

from ..graph import query_text, statement

_BITS = 62
_START = re.compile(r"MATCH \((\w+):(\w+) \{key: \$key\}\)(.*(?:\n .*)*)\n(?:WHERE (.*)\n)?")


def bitmap(places: Iterable[int], count: int) -> list[int]:
    """Make a bitmap, as a list of integers, with these offsets set. `count` is the size of the table."""
    words = [0] * (count // _BITS + 1)
    for place in places:
        words[place // _BITS] |= 1 << place % _BITS
    return words


def in_bitmap(node: str) -> str:
    """Return the Cypher condition that the bit of the node with this variable name is set in `$bitmap`."""
    return statement("embedded", "in_bitmap", node=node, bits=str(_BITS)).strip()


@cache
def bitmap_query(query: str) -> tuple[str, str]:
    """Rewrite a query on one `$key` into one on the nodes in `$bitmap`. Also return those nodes' table."""
    text = query_text(query)
    start = _START.match(text)
    assert start, f"{query} must begin with the node that has the key"
    node, table, pattern, condition = start.groups()
    conditions = f"{in_bitmap(node)} AND ({condition})" if condition else in_bitmap(node)
    return f"MATCH ({node}:{table}){pattern}\nWHERE {conditions}\n{text[start.end() :]}", table
