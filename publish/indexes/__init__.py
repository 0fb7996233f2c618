"""Keep the search index, the SPARQL store and the dumps up to date with the graph."""
