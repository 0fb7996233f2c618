"""The rules for each kind of name: its blocking keys, comparisons, conflicts and weights."""
