"""The server engine: the graph in a Neo4j database."""
