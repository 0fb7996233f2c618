"""Neo4j, the engine on a server."""
