"""Keeping the search index, the SPARQL store and the dumps level with the graph."""
