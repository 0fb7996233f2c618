"""The read-only SPARQL endpoint, and its triple store, which is updated from the log of changes."""
