"""The graph: its queries, its two engines, and the store that holds it."""
