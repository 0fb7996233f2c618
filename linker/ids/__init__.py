"""Which cluster keeps which id, and the history of each."""
