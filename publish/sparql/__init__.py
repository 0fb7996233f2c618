"""The read-only SPARQL endpoint, and the triple store that follows the log."""
